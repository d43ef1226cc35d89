import { asFunction, asValue } from 'awilix';
import { scenario } from './peer.js';
import { make, pair, shared } from './scenarios.js';

export default (library) => {
  const cradled = (fn) =>
    scenario(library, (app) =>
      app.register({ shared: asValue(shared), extra: asFunction(fn).proxy() }),
    );
  return {
    autowired: scenario(library, () => {}),
    factory: scenario(library, (app, { name, type }) =>
      app.register(
        name,
        asFunction(() => new type()),
      ),
    ),
    destructured: cradled(({ shared }) => make(shared)),
    services: cradled((services) => make(services.shared)),
    invoke() {
      const app = library.wire([]).register({ first: asValue(shared), second: asValue(shared) });
      const resolver = asFunction(pair);
      return () => app.build(resolver);
    },
  };
};
