import { renamed, scenario } from './peer.js';
import { make, shared } from './scenarios.js';

export default (library) => {
  const locator = scenario(library, (app) =>
    app
      .registerValue('shared', shared)
      .registerFactory('extra', (it) => make(it.get('shared')), 'transient'),
  );
  function Shared() {
    return shared;
  }
  return {
    factory: scenario(
      library,
      (app, { name, type }) => app.registerFactory(name, () => new type(), 'transient'),
      { withoutLeaf: true },
    ),
    lazy: scenario(library, (app) => app.registerClass('shared', Shared, [], 'singleton', 'extra')),
    locator,
    lists: scenario(library, () => {}),
    tokens: renamed(library, ({ name }) => Symbol(name)),
  };
};
