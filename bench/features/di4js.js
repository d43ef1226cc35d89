import di from 'di4js';
import { scenario } from './peer.js';
import { pair, shared } from './scenarios.js';

const autowired = () => new di.DependencyResolver().autowired(true);
const withPair = () =>
  autowired().register('first').instance(shared).register('second').instance(shared);

export default (library) => ({
  autowired({ tree, root }) {
    const app = autowired();
    for (const { name, type } of tree) app.register(name).as(type);
    return () => app.resolve(root);
  },
  // It wants a dependency registered first, but its records can be edited afterwards.
  factory: scenario(library, (app, { name, type }) => {
    app.getRegistration(name).factory = { create: () => new type() };
  }),
  invoke() {
    const app = withPair();
    let result;
    function fn(first, second) {
      result = pair(first, second);
    }
    return () => app.inject(fn) && result;
  },
  inject() {
    const app = withPair();
    return () => {
      const object = { first: null, second: null };
      app.inject(object);
      return object;
    };
  },
});
