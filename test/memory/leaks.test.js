import { expect } from 'chai';
import { Box, box, boxWith, loose, tick } from '../support/helpers.js';
import { createResolver } from '../support/subject.js';

async function heap() {
  await tick();
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

/** A million leaked pointers alone would take four times this. */
const TOLERANCE = 2_000_000;

function application() {
  const app = box(createResolver(), 'db')
    .asSingleton()
    .onDispose(() => {});
  return box(box(app, 'repo', 'db'), 'session', 'repo', 'request')
    .asScoped()
    .onDispose(() => {});
}

const serve = (app, request) => {
  const child = app.create().register('request').instance(request);
  child.resolve('session');
  return child;
};

describe('the heap stays flat @slow', function () {
  this.timeout(300_000);
  const workloads = {
    'a million disposed children': (app, n) => serve(app, n).dispose(),
    'a million dropped children': serve,
    'a million transients': (app) => app.resolve('repo'),
    'a million children that each register a different name': (app, n) =>
      app.create().register(`n${n}`).instance(n).resolve(`n${n}`),
    'a million children that each register a scoped class': (app, n) =>
      box(app.create(), `n${n}`, 'db').asScoped().resolve(`n${n}`),
  };
  for (const [title, work] of Object.entries(workloads)) {
    it(`over ${title}`, async () => {
      const app = application();
      for (let n = 0; n < 10_000; n++) work(app, n);
      const before = await heap();
      for (let n = 0; n < 1_000_000; n++) work(app, n);
      await heap();
      expect((await heap()) - before).to.be.below(TOLERANCE);
      expect(app.resolve('db')).to.be.instanceOf(Box);
    });
  }
});

describe('a child that is dropped without dispose() is garbage-collected', () => {
  const shared = { dispose() {} };
  const uses = {
    "after building a parent's singleton that keeps $resolver": (app, child) =>
      box(app, 'x', '$resolver').asSingleton() && child.resolve('x'),
    "after building a parent's singleton that keeps a lazy reference": (app, child) =>
      boxWith(app, 'x', 'refLazy', 'y').asSingleton() && child.resolve('x'),
    "after waiting for a parent's async singleton": (app, child) => {
      app
        .register('x')
        .asFunction(async (resolver) => resolver)
        .asSingleton()
        .withParameters()
        .param()
        .ref('$resolver');
      return box(child, 'y', 'x').resolveAsync('y');
    },
    'although an object that it owns lives on': (_, child) => child.register('x').instance(shared),
  };
  for (const [title, use] of Object.entries(uses)) {
    it(`${title} @full`, async () => {
      const app = loose();
      const reference = await (async () => {
        const child = app.create();
        await use(app, child);
        return new WeakRef(child);
      })();
      await heap();
      expect([reference.deref(), app.contains('$resolver')]).to.deep.equal([undefined, true]);
    });
  }
});
