// What a person would write without a container: nested `new`, and singletons in constants.

import { scatter } from '../graphs.js';

function compile(graph, toBody) {
  const byName = new Map(graph.map((each) => [each.name, each]));
  const use = (name) => (byName.get(name)?.lifetime === 'transient' ? make(name) : name);
  function make(name) {
    const { needs, properties } = byName.get(name);
    const created = `new ${name}_(${needs.map(use)})`;
    const stores = properties.map((key) => `it.${key} = ${use(key)};`).join('');
    return stores ? `((it) => { ${stores} return it; })(${created})` : created;
  }
  const singletons = graph
    .filter(({ lifetime }) => lifetime === 'singleton')
    .map(({ name }) => `const ${name} = ${make(name)};`)
    .join('');
  const types = `const [${graph.map(({ name }) => `${name}_`)}] = types;`;
  const body = toBody({ singletons, make, last: use(graph.at(-1).name) });
  return new Function('types', types + body)(graph.map(({ type }) => type));
}

export default () => ({
  hasProperties: true,
  direct: {
    resolve: (graph) =>
      compile(graph, ({ singletons, last }) => `${singletons} return () => ${last}`),
    scattered: (graph) => scatter(graph.map(({ type }) => new type())),
    request: (graph) =>
      compile(graph, ({ make }) => `return (request) => [${graph.map(({ name }) => make(name))}]`),
    startup: (graph) =>
      compile(graph, ({ singletons, last }) => `return () => { ${singletons} return ${last}; }`),
    async:
      ([{ type }], connect) =>
      async () =>
        new type(await connect()),
  },
});
