import { expect } from 'chai';
import { createPool } from 'generic-pool';
import { validate } from '../../src/inspect/index.ts';
import { runInScope } from '../../src/node/index.ts';
import { autowired, Box, box, boxWith, fails, loose, settled, tick } from '../support/helpers.js';
import { createResolver, needsFull } from '../support/subject.js';

describe('ownership', () => {
  let log;
  beforeEach(() => {
    log = [];
  });
  const note = (text) => () => void log.push(text);

  const ways = {
    'a scoped factory with a hook': (app, pool) =>
      app
        .register('conn')
        .asFunction(() => pool.acquire())
        .asScoped()
        .onDispose((conn) => conn[Symbol.asyncDispose]()),
    'a transient factory with a hook': (app, pool) =>
      app
        .register('conn')
        .asFunction(() => pool.acquire())
        .onDispose(Symbol.asyncDispose),
    "the object's own disposer": (app, pool) =>
      app
        .register('conn')
        .asFunction(() => pool.acquire())
        .asScoped(),
    'a value given to each child': (app) => app.register('conn').fromScope(),
  };
  for (const [way, wire] of Object.entries(ways)) {
    it(`returns a pool's only connection after each scope, through ${way}`, async () => {
      let released = 0;
      const conn = {
        [Symbol.asyncDispose]: () =>
          pool
            .release(conn)
            .then(tick)
            .then(() => released++),
      };
      const pool = createPool({ create: async () => conn, destroy: async () => {} }, { max: 1 });
      const app = wire(createResolver(), pool);
      const serve = async (scope) => {
        if (!scope.contains('conn')) {
          const given = await pool.acquire();
          scope.register('conn').instance(given).onDispose(Symbol.asyncDispose);
        }
        return scope.resolveAsync('conn');
      };
      await settled(Promise.all(Array.from({ length: 100 }, () => runInScope(app, serve))));
      expect([released, pool.borrowed]).to.deep.equal([100, 0]);
    });
  }

  it('runs the dispose hook in each scope whose factory returned the same shared object', () => {
    const shared = { release: note('released') };
    const app = createResolver()
      .register('conn')
      .asFunction(() => shared)
      .asScoped()
      .onDispose('release');
    const child = app.create();
    const all = [app, child, child.create(), app.create()];
    for (const each of all) each.resolve('conn');
    all.reverse().forEach((each, index) => {
      each.dispose();
      expect(log).to.have.length(index + 1);
    });
  });

  it("does not close a parent's object from a child, but runs the child's own hook function @full", () => {
    const app = autowired()
      .register('pool')
      .instance({ end: note('end') })
      .onDispose('end');
    app
      .register('named')
      .asFunction((pool) => pool)
      .asScoped()
      .onDispose('end');
    app
      .register('lease')
      .asFunction((pool) => pool)
      .asScoped()
      .onDispose(note('returned'));
    const child = app.create();
    child.register('again').instance(child.resolve('named')).onDispose(note('given again'));
    child.resolve('lease');
    child.dispose();
    app.dispose();
    expect(log).to.deep.equal(['returned', 'end']);
  });

  it('closes an object with two names once, after the dependents of both names @full', () => {
    const app = autowired();
    app
      .register('db')
      .asFunction(() => ({ dispose: note('own') }))
      .asSingleton();
    app
      .register('repo')
      .asFunction((db) => ({ dispose: note('repo') }))
      .asSingleton();
    app
      .register('same')
      .asFunction((db) => db)
      .asSingleton()
      .onDispose(note('hook'));
    for (const name of ['repo', 'same']) app.resolve(name);
    app.dispose();
    expect(log).to.deep.equal(['repo', 'hook']);
  });

  describe('of an instance() value that several roots share', () => {
    const wirings = {
      'with a hook': (pool) =>
        createResolver().register('pool').instance(pool).onDispose('dispose'),
      'outside strict mode': (pool) => loose().register('pool').instance(pool),
    };
    for (const [title, wire] of Object.entries(wirings)) {
      it(`goes to the first root that resolves the value (${title}) @full`, () => {
        needsFull('handing over of an unused value');
        const pool = { dispose: note('end') };
        const [checked, used, later] = [wire(pool), wire(pool), wire(pool)];
        expect(validate(checked)).to.deep.equal([]);
        for (const app of [used, later]) app.resolve('pool');
        for (const app of [later, checked]) app.dispose();
        expect(log).to.deep.equal([]);
        used.dispose();
        expect(log).to.deep.equal(['end']);
      });
    }

    it('goes to the first root that is disposed, if none has resolved the value @full', () => {
      needsFull('handing over of an unused value');
      const pool = { dispose: note('end') };
      const [first, second] = [1, 2].map(() => wirings['with a hook'](pool));
      second.dispose();
      expect(log).to.deep.equal(['end']);
      first.dispose();
      expect(log).to.deep.equal(['end']);
    });
  });

  describe('of the object of a failed build', () => {
    const boom = () => {
      throw new Error('boom');
    };
    const failures = {
      'a property': (r) => r.withProperties().prop('x').ref('missing'),
      'an async property': (r) =>
        r
          .withProperties()
          .prop('x')
          .ref('bad')
          .register('bad')
          .asFunction(() => tick().then(boom)),
      'a method': (r) => r.withProperties().func('boom'),
      'an init hook': (r) => r.onInit(boom),
      'an async init hook': (r) => r.onInit(() => tick().then(boom)),
      'an interceptor': (r) => r.intercept('conn', (_, next) => boom(next())),
    };
    for (const [title, addFault] of Object.entries(failures)) {
      for (const lifetime of ['asSingleton', 'asScoped', 'withParameters']) {
        const tag =
          /method|interceptor/.test(title) || lifetime === 'withParameters' ? ' @full' : '';
        it(`disposes the object at once when ${title} fails (${lifetime})${tag}`, async () => {
          const app = createResolver()
            .register('conn')
            .asFunction(() => ({ boom }));
          addFault(app[lifetime]().onDispose(note('closed')));
          const child = app.create();
          for (let tries = 1; tries <= 100; tries++) {
            await child.resolveAsync('conn').then(expect.fail, () => {});
            expect(log).to.have.length(tries);
          }
          for (const each of [child, app]) await each.disposeAsync();
          expect(log).to.have.length(100);
        });
      }
    }

    it('disposes the object of each attempt when an interceptor retries @full', () => {
      let tries = 0;
      const app = createResolver()
        .register('conn')
        .asFunction(() => ({ n: ++tries }))
        .asSingleton();
      app.onInit(({ n }) => n < 2 && boom()).onDispose(({ n }) => log.push(n));
      app.intercept((_, next) => {
        try {
          return next();
        } catch {
          return next();
        }
      });
      app.resolve('conn');
      app.dispose();
      expect(log).to.deep.equal([1, 2]);
    });

    it('disposes an object that arrives after an interceptor has stopped waiting for it @full', async () => {
      const app = createResolver()
        .register('conn')
        .asFunction(() => tick().then(() => ({})));
      app.asSingleton().onDispose(note('closed'));
      app.intercept((_, next) => Promise.race([next(), Promise.reject(new Error('slow'))]));
      await app.resolveAsync('conn').then(expect.fail, () => {});
      await tick();
      expect(log).to.deep.equal(['closed']);
    });

    it('does not dispose a class instance whose own init hook has failed', () => {
      const app = box(createResolver(), 'db').asSingleton().onInit('nope').onDispose(note('db'));
      fails(() => app.resolve('db'), 'ERR_UNKNOWN_MEMBER');
      app.dispose();
      expect(log).to.deep.equal([]);
    });
  });

  it('disposes the result of a factory that has disposed its own resolver', () => {
    const app = createResolver().register('conn');
    app.asFunction(() => app.dispose() ?? { dispose: note('closed') }).asSingleton();
    app.resolve('conn');
    expect(log).to.deep.equal(['closed']);
  });

  it('does not keep replaced values in memory unless they have a disposer @full', async () => {
    const app = loose();
    const references = Array.from({ length: 10 }, (_, index) => {
      const value = index === 3 ? { dispose: note('kept') } : {};
      app.replace('x').instance(value).resolve('x');
      return new WeakRef(value);
    });
    app.resolve('x').dispose = note('added later');
    await tick();
    globalThis.gc();
    expect(references.flatMap((each, index) => (each.deref() ? index : []))).to.deep.equal([3, 9]);
    app.dispose();
    expect(log).to.deep.equal(['added later', 'kept']);
  });

  describe('the order of disposal', () => {
    const single = (app, name) => app.asSingleton().onDispose(note(name));

    it('includes a service that a lazy dependency resolved through $resolver @full', () => {
      const app = single(boxWith(autowired(), 'ui', 'refLazy', 'repo'), 'ui');
      single(
        app.register('repo').asFunction(($resolver) => [$resolver.resolve('db')]),
        'repo',
      );
      single(box(app, 'db'), 'db').resolve('ui').args[0]();
      app.dispose();
      expect(log).to.deep.equal(['ui', 'repo', 'db']);
    });

    it('includes a service that was resolved later through $resolver, even a compiled one', () => {
      const app = single(box(createResolver(), 'server', '$resolver'), 'server');
      single(box(app, 'top', 'server'), 'top');
      box(single(box(app, 'pool'), 'pool'), 'query', 'pool');
      const [view] = app.resolve('top').args[0].args;
      for (let round = 0; round < 100; round++) app.resolve('query');
      view.resolve('query');
      app.dispose();
      expect(log).to.deep.equal(['top', 'server', 'pool']);
    });

    it('follows the instances that were injected, despite a later replace() or unregister() @full', () => {
      const app = single(boxWith(createResolver(), 'ui', 'refLazy', 'repo'), 'ui');
      single(box(single(box(app, 'repo', 'db'), 'repo'), 'db'), 'db')
        .resolve('ui')
        .args[0]();
      app.replace('db').as(Box).unregister('repo');
      app.dispose();
      expect(log).to.deep.equal(['ui', 'repo', 'db']);
    });

    it('keeps the dependencies of an uncalled lazy reference open for the disposer @full', () => {
      const app = boxWith(createResolver(), 'ui', 'refLazy', 'query').asSingleton();
      app.onDispose((ui) => log.push('ui') && ui.args[0]());
      box(single(box(app, 'db'), 'db'), 'query', 'db');
      for (const name of ['ui', 'db']) app.resolve(name);
      app.dispose();
      expect(log).to.deep.equal(['ui', 'db']);
    });
  });
});
