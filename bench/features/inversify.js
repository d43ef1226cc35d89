import { Container } from 'inversify';
import { scenario } from './peer.js';
import { close, connect, make, prepare, shared } from './scenarios.js';

export default (library, options) => {
  const activated = scenario(
    library,
    (app, { name, type }) =>
      app
        .bind(name)
        .to(type)
        .onActivation((_, leaf) => prepare(leaf)),
    { withoutLeaf: true },
  );
  const awaiting = (fn) =>
    scenario(library, (app) => app.bind('extra').toDynamicValue(() => fn(shared)), {
      get: (app, name) => app.getAsync(name),
    });
  return {
    factory: scenario(
      library,
      (app, { name, type }) => app.bind(name).toDynamicValue(() => new type()),
      { withoutLeaf: true },
    ),
    init: activated,
    intercepted: activated,
    decorated: activated,
    locator: scenario(library, (app) => {
      app.bind('shared').toConstantValue(shared);
      app.bind('extra').toDynamicValue((context) => make(context.get('shared')));
    }),
    sync: awaiting(make),
    awaited: awaiting(connect),
    transaction({ tree, root }) {
      const parent = library.wire(tree);
      return async (request) => {
        const scope = new Container({ ...options, parent });
        scope
          .bind('extra')
          .toDynamicValue(() => connect(request))
          .inSingletonScope()
          .onDeactivation(close);
        try {
          return await scope.getAsync(root);
        } finally {
          await scope.unbindAllAsync();
        }
      };
    },
    classes({ tree }) {
      const types = new Map(tree.map(({ name, type }) => [name, type]));
      const app = new Container(options);
      for (const { type, needs } of tree) {
        app.bind(type).toResolvedValue(
          (a, b) => new type(a, b),
          needs.map((need) => types.get(need)),
        );
      }
      const { type } = tree.at(-1);
      return () => app.get(type);
    },
  };
};
