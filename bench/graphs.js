// The graphs that every library wires. Each service has a class of its own, as in a real program.

/** Gives the string that a literal would: engines look those up faster than concatenated ones. */
const literal = (text) => Object.keys({ [text]: 0 })[0];

const range = (length) => Array.from({ length }, (_, index) => index);

/** With `es5`, the constructor is a plain function, as di4js cannot pass arguments to a class. */
function createService(es5, name, lifetime, needs = [], properties = []) {
  const body = [
    ...needs.map((need) => `this.${need} = ${need};`),
    ...properties.map((key) => `this.${key} = null;`),
  ].join(' ');
  const source = es5
    ? `function ${name}_(${needs}) { ${body} }`
    : `class ${name}_ { constructor(${needs}) { ${body} } }`;
  const type = new Function(`return ${source}`)();
  return { name: literal(name), lifetime, needs: needs.map(literal), properties, type };
}

/** 31 transients, five levels deep. The first is a leaf, which may need more, and the last the root. */
export const createTree = (prefix, { es5, leafNeeds = [] } = {}) =>
  range(31)
    .map((i) => {
      const below = i < 15 ? [1, 2].map((side) => prefix + (2 * i + side)) : [];
      return createService(es5, prefix + i, 'transient', i === 30 ? leafNeeds : below);
    })
    .reverse();

export function createGraphs({ es5 = false } = {}) {
  const service = (...description) => createService(es5, ...description);
  const shared = (prefix, count) => range(count).map((i) => service(prefix + i, 'singleton'));
  const namesOf = (services) => services.map(({ name }) => name);
  const using = (name, singletons) => [
    ...singletons,
    service(name, 'transient', namesOf(singletons)),
  ];
  const held = shared('held', 3);

  // Dependencies come first, and the last service is the one asked for.
  return {
    singleton: [service('config', 'singleton')],
    scattered: shared('spread', 16),
    two: using('pair', shared('two', 2)),
    ten: using('wide', shared('ten', 10)),
    chain: range(10).map((i) => service(`link${i}`, 'transient', i ? [`link${i - 1}`] : [])),
    tree: createTree('node', { es5 }),
    properties: [...held, service('holder', 'transient', [], namesOf(held))],
    request: ['auth', 'session', 'audit'].map((name) => service(name, 'scoped', ['request'])),
    startup: range(200).map((i) =>
      service(`unit${i}`, 'singleton', i > 2 ? [`unit${i - 1}`, `unit${i >> 1}`] : []),
    ),
    async: [service('client', 'transient', ['connection'])],
  };
}

/** Throws unless `ask` gives the graph's last service, fully wired and with the right lifetimes. */
export function checkGraph(graph, ask) {
  const byName = new Map(graph.map((each) => [each.name, each]));
  (function check(name, first, second) {
    const { type, lifetime, needs, properties } = byName.get(name);
    if (!(first instanceof type) || (first === second) !== (lifetime === 'singleton')) {
      throw new Error(`${name} is not a ${lifetime} ${type.name}`);
    }
    for (const key of [...needs, ...properties]) check(key, first[key], second[key]);
  })(graph.at(-1).name, ask(), ask());
}

/** Gives the items in an irregular order, the same for every library, that repeats after 1,024. */
export function scatter(items) {
  let seed = 1;
  const order = range(1024).map(() => {
    seed = (seed * 48271) % 2147483647;
    return items[seed % items.length];
  });
  let index = 0;
  return () => {
    index = (index + 1) & 1023;
    return order[index];
  };
}
