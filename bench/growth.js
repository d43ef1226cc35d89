// Jobs whose cost could outgrow their size. Each is given a count, and returns what it has built.

import { configure } from '../dist/config.node.js';
import { createResolver } from '../dist/index.node.js';

class Service {}

const range = (length) => Array.from({ length }, (_, index) => index);
const later = async () => ({});

/** Ten layers of eager async services, each of which needs four of the layer below. */
function layers(count, order, wire) {
  const app = createResolver();
  const width = count / 10;
  for (const n of order(range(count))) {
    const below = n - (n % width) - width;
    const needs = below < 0 ? [] : range(4).map((k) => `s${below + ((n * 7 + k * 13) % width)}`);
    wire(app.register(`s${n}`), needs).eager();
  }
  return app.start().then(() => app);
}

const dependentsFirst = (list) => list.reverse();
const shuffled = (list) => list.map((n) => (n * 7919) % list.length);

function byProperties(app, needs) {
  app.asFunction(later).withProperties();
  for (const need of needs) app.prop(need).ref(need);
  return app;
}

const byResolver = (app, needs) =>
  app
    .asFunction(async (resolver) => Promise.all((await needs).map((n) => resolver.resolveAsync(n))))
    .withParameters()
    .param()
    .ref('$resolver');

const needing = (app, name, step, need) =>
  app.register(name).as(Service).withConstructor().param()[step](need);

export const JOBS = {
  'start(), 10 async layers joined by properties, dependents first': (count) =>
    layers(count, dependentsFirst, byProperties),
  'the same, asking through $resolver': (count) => layers(count, dependentsFirst, byResolver),
  'the same, in mixed order': (count) => layers(count, shuffled, byResolver),
  'start(), a chain on one async service'(count) {
    const app = createResolver().register('s0').asFunction(later).eager();
    for (let n = 1; n < count; n++) needing(app, `s${n}`, 'ref', `s${n - 1}`).eager();
    return app.start().then(() => app);
  },
  'an async hub and its members, which hold each other'(count) {
    const app = createResolver();
    for (const n of range(count)) {
      app
        .register(`s${n}`)
        .as(Service)
        .eager()
        .tag('member')
        .withProperties()
        .prop('hub')
        .ref('hub');
    }
    app.register('hub').asFunction(later).eager().withProperties().prop('all').refTagged('member');
    return app.start().then(() => app);
  },
  'tag() and resolveTagged() in turn'(count) {
    const app = createResolver();
    for (const n of range(count))
      app.register(`s${n}`).instance(n).tag(`t${n}`).resolveTagged(`t${n}`);
    return app;
  },
  'register() and resolve() in turn, in a child'(count) {
    const child = createResolver().create();
    for (const n of range(count)) child.register(`s${n}`).instance(n).resolve(`s${n}`);
    return child;
  },
  'singletons with refLazy() to one graph of as many transients'(count) {
    const app = createResolver();
    for (const n of range(count)) {
      app.register(`t${n}`).as(Service).withConstructor();
      for (const k of [2 * n + 1, 2 * n + 2]) if (k < count) app.param().ref(`t${k}`);
      needing(app, `s${n}`, 'refLazy', 't0').asSingleton();
    }
    for (const n of range(count)) app.resolve(`s${n}`);
    return app;
  },
  'an interceptor for each service'(count) {
    const app = createResolver();
    for (const n of range(count))
      app
        .register(`s${n}`)
        .as(Service)
        .intercept(`s${n}`, (_, next) => next());
    for (const n of range(count)) app.resolve(`s${n}`);
    return app;
  },
  'a config with every class name wrong'(count) {
    const types = Object.fromEntries(range(count).map((n) => [`Service${n}`, Service]));
    const services = Object.fromEntries(
      range(count).map((n) => [`s${n}`, { class: `Servise${n}` }]),
    );
    try {
      configure(createResolver(), { services }, { types });
    } catch (error) {
      if (error.code === 'ERR_CONFIG') return error;
    }
    throw new Error('The config was not refused.');
  },
  'children nested in each other'(count) {
    let child = createResolver().register('s').as(Service);
    for (const _ of range(count)) child = child.create();
    for (const _ of range(100)) child.resolve('s');
    return child;
  },
  'one tag on every service, until it is hot'(count) {
    const app = needing(createResolver(), 'all', 'refTagged', 't');
    for (const n of range(count)) app.register(`s${n}`).instance(n).tag('t');
    for (const _ of range(100)) app.resolve('all');
    return app;
  },
};
