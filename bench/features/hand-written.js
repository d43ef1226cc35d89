import * as code from './scenarios.js';

/** A function of nested `new`, in which `toLeaf` writes the leaf, given the name of its class. */
const written =
  (toLeaf = (type) => `new ${type}()`, toFunction = (tree) => `() => ${tree}`) =>
  ({ tree, leaf, root }) => {
    const byName = new Map(tree.map((each) => [each.name, each]));
    const make = (name) =>
      name === leaf.name ? toLeaf(`${name}_`) : `new ${name}_(${byName.get(name).needs.map(make)})`;
    const source = `const [${tree.map(({ name }) => `${name}_`)}] = types, { ${Object.keys(code)} } = code;
      const create = (type) => new type();
      return ${toFunction(make(root))}`;
    return new Function('types', 'code', source)(
      tree.map(({ type }) => type),
      code,
    );
  };

const given = (extra, toFunction) => written((type) => `new ${type}(${extra})`, toFunction);
const prepared = written((type) => `prepare(new ${type}())`);
const { pair, shared } = code;

export default () => ({
  autowired: written(),
  factory: written((type) => `create(${type})`),
  init: prepared,
  lazy: given('() => shared'),
  intercepted: prepared,
  locator: given('make(shared)'),
  sync: given('make(shared)', (tree) => `async () => ${tree}`),
  awaited: given(
    'extra',
    (tree) => `async () => { const extra = await connect(shared); return ${tree}; }`,
  ),
  transaction: given(
    'extra',
    (tree) => `async (request) => {
      const extra = await connect(request);
      try { return ${tree}; } finally { await close(extra); }
    }`,
  ),
  invoke: () => () => pair(shared, shared),
  inject: () => () => {
    const object = { first: null, second: null };
    object.first = shared;
    object.second = shared;
    return object;
  },
  lists: written(),
  classes: written(),
  tokens: written(),
  destructured: given('make(shared)'),
  services: given('make(shared)'),
  consumer: given("new Logger('consumer30')"),
  decorated: prepared,
});
