import { createResolver, token } from '../../dist/index.node.js';
import { close, connect, Logger, make, pair, prepare, shared } from './scenarios.js';

export default (library, options) => {
  /** The tree, with `add` applied while the leaf's registration is open. */
  const wired = ({ others, leaf }, add) => {
    const app = library.wire([...others, leaf]);
    add(app, leaf);
    return app.register('shared').instance(shared);
  };
  const resolving = (add) => (graph) => {
    const [app, { root }] = [wired(graph, add), graph];
    return () => app.resolve(root);
  };
  const awaiting = (add) => (graph) => {
    const [app, { root }] = [wired(graph, add), graph];
    return () => app.resolveAsync(root);
  };
  const extra = (fn, list) => (app) => app.register('extra').asFunction(fn, list);
  const listed =
    (toName) =>
    ({ tree, root }) => {
      const names = new Map(tree.map((service) => [service.name, toName(service)]));
      const app = createResolver(options);
      for (const { name, type, needs } of tree) {
        app.register(names.get(name)).as(
          type,
          needs.map((need) => names.get(need)),
        );
      }
      const name = names.get(root);
      return () => app.resolve(name);
    };
  const withPair = () =>
    createResolver(options).register('first').instance(shared).register('second').instance(shared);

  return {
    autowired({ tree, root }) {
      const app = createResolver({ ...options, strict: false, autowired: true });
      for (const { name, type } of tree) app.register(name).as(type);
      return () => app.resolve(root);
    },
    factory: resolving((app) => app.setFactory(({ type }) => new type())),
    init: resolving((app) => app.onInit(prepare)),
    lazy: resolving((app) => app.refLazy('shared')),
    intercepted: resolving((app, leaf) => app.intercept(leaf.name, (_, next) => prepare(next()))),
    locator: resolving(extra((resolver) => make(resolver.resolve('shared')), ['$resolver'])),
    sync: awaiting(extra(make, ['shared'])),
    awaited: awaiting(extra(connect, ['shared'])),
    transaction(graph) {
      const app = wired(graph, (it) => extra(connect, ['request'])(it).asScoped().onDispose(close));
      const { root } = graph;
      return async (request) => {
        const scope = app.create().register('request').instance(request);
        try {
          return await scope.resolveAsync(root);
        } finally {
          await scope.disposeAsync();
        }
      };
    },
    invoke() {
      const app = withPair();
      return () => app.invoke(pair);
    },
    inject() {
      const app = withPair();
      return () => {
        const object = { first: null, second: null };
        app.inject(object);
        return object;
      };
    },
    lists: listed(({ name }) => name),
    classes: listed(({ type }) => type),
    tokens: listed(({ name }) => token(name)),
    destructured: resolving(extra(({ shared }) => make(shared), ['$services'])),
    services: resolving(extra((services) => make(services.shared), ['$services'])),
    consumer: resolving((app) => app.register('extra').as(Logger, ['$consumer'])),
    decorated: resolving((app, leaf) => app.decorate(leaf.name, prepare)),
  };
};
