import { runInNewContext } from 'node:vm';
import { expect } from 'chai';
import {
  Box,
  box,
  boxWith,
  fails,
  gate,
  hot,
  rejectionOf,
  rejects,
  thrownBy,
  tick,
} from '../support/helpers.js';
import { createResolver } from '../support/subject.js';

describe('async services', () => {
  it('are awaited in arguments, properties, aliases, tags and compose() before the dependent is built @full', async () => {
    const app = createResolver()
      .register('db')
      .asFunction(async () => 'DB')
      .tag('t');
    app.register('alias').asAlias('db');
    boxWith(app, 'user', 'compose', (m) => ({ a: [m.ref('alias')], b: m.refTagged('t') }));
    app.withProperties().prop('db').refOptional('db');
    expect({ ...(await app.resolveAsync('user')) }).to.deep.equal({
      args: [{ a: ['DB'], b: ['DB'] }],
      db: 'DB',
    });
    expect(await app.resolveTaggedAsync('t')).to.deep.equal(['DB']);
    expect(await app.invokeAsync(async (db, x) => db + x, { locals: { x: 1 } })).to.equal('DB1');
  });

  it('wait for an async init hook, which runs after properties and methods @full', async () => {
    const app = createResolver()
      .register('x')
      .as(Set)
      .onInit(async (set, resolver) => {
        await tick();
        set.add(set.label).add(resolver === app);
      });
    app.withProperties().prop('label').val('prop').func('add').param().val('call');
    expect([...(await app.resolveAsync('x'))]).to.deep.equal(['call', 'prop', true]);
  });

  it('do not include thenables or promises given as values, which are injected as they are', async () => {
    const thenable = { then: () => expect.fail('then was called') };
    const promise = Promise.resolve(1);
    const app = createResolver()
      .register('made')
      .asFunction(() => thenable)
      .asSingleton()
      .onInit(tick);
    app
      .register('given')
      .instance(promise)
      .register('array')
      .asFunction(async () => [[1]]);
    box(app, 'user', 'made', 'given', 'array').param().val(promise);
    const [made, given, array, value] = (await app.resolveAsync('user')).args;
    expect([made, given, value]).to.have.ordered.members([thenable, promise, promise]);
    expect(array).to.deep.equal([[1]]);
  });

  it('are recognised when the promise comes from another realm @evaluates @full', async () => {
    const app = createResolver({ autowired: true })
      .register('db')
      .asFunction(runInNewContext('async () => 1'));
    box(app.register('plain').as(runInNewContext('(class {})')), 'user', 'db', 'plain');
    expect((await app.resolveAsync('user')).args[0]).to.equal(1);
  });

  it('are built concurrently when they do not depend on each other', async () => {
    const started = [];
    const { promise, open } = gate();
    const app = createResolver();
    for (const name of 'abc') app.register(name).asFunction(() => started.push(name) && promise);
    const result = box(box(app, 'mid', 'b', 'c'), 'top', 'a', 'mid').resolveAsync('top');
    expect(started).to.deep.equal(['a', 'b', 'c']);
    open(1);
    expect((await result).args[0]).to.equal(1);
  });

  for (const lifetime of ['asSingleton', 'asScoped']) {
    it(`are built once for 100 concurrent callers of a diamond (${lifetime})`, async () => {
      let builds = 0;
      const app = createResolver()
        .register('db')
        .asFunction(() => tick().then(() => ++builds))
        [lifetime]();
      box(box(box(app, 'left', 'db'), 'right', 'db')[lifetime](), 'top', 'left', 'right');
      const tops = await Promise.all(Array.from({ length: 100 }, () => app.resolveAsync('top')));
      expect([builds, new Set(tops).size, app.resolve('db')]).to.deep.equal([1, 100, 1]);
    });

    it(`are built again on the next resolveAsync() after a rejection (${lifetime})`, async () => {
      const failure = new Error('once');
      let attempts = 0;
      const app = createResolver()
        .register('db')
        .asFunction(async () => (attempts++ ? 'DB' : Promise.reject(failure)))
        [lifetime]();
      const errors = await Promise.all([1, 2].map(() => rejectionOf(app.resolveAsync('db'))));
      expect(errors).to.have.members([failure, failure]);
      expect([await app.resolveAsync('db'), attempts]).to.deep.equal(['DB', 2]);
    });

    it(`are not built twice when resolve() has thrown ERR_ASYNC before resolveAsync() (${lifetime})`, async () => {
      let builds = 0;
      const app = createResolver()
        .register('db')
        .asFunction(async () => ++builds)
        [lifetime]();
      box(app, 'repo', 'db');
      for (const _ of [1, 2]) {
        fails(() => app.resolve('repo'), 'ERR_ASYNC', {
          path: ['repo', 'db'],
          message: 'resolveAsync()',
        });
      }
      expect([(await app.resolveAsync('repo')).args[0], builds]).to.deep.equal([1, 1]);
    });
  }

  it('throw ERR_ASYNC from every sync method, and leave no rejection unhandled @full', async () => {
    const app = createResolver()
      .register('db')
      .asFunction(() => Promise.reject(new Error('unseen')))
      .tag('t');
    const [lazy] = boxWith(app, 'holder', 'refLazy', 'db').resolve('holder').args;
    const never = (db) => expect.fail('was called');
    const ways = [
      ...['resolve', 'tryResolve', 'resolveAll', 'build'].map((method) => () => app[method]('db')),
      ...[() => app.resolveTagged('t'), () => app.invoke(never), () => app.inject(never)],
      ...[() => app.inject({ db: null }), app.partial(never), lazy],
    ];
    for (const way of ways) fails(way, 'ERR_ASYNC', { path: ['db'] });
    await tick();
  });

  it('are awaited when a compiled factory begins to return promises', async () => {
    let slow = false;
    let builds = 0;
    const app = createResolver()
      .register('x')
      .asFunction(() => (slow ? Promise.resolve({ n: ++builds }) : {}));
    app.asScoped().withProperties().prop('wired').val(true);
    hot(() => app.create().resolve('x'));
    slow = true;
    expect(await app.create().resolveAsync('x')).to.deep.equal({ n: 1, wired: true });
    const child = app.create();
    fails(() => child.resolve('x'), 'ERR_ASYNC', { path: ['x'] });
    expect(await child.resolveAsync('x')).to.deep.equal({ n: 2, wired: true });
  });

  it('reject with the first error when several dependencies fail', async () => {
    const app = createResolver();
    for (const name of 'ab') app.register(name).asFunction(() => Promise.reject(name));
    box(app, 'both', 'a', 'b').onInit(() => expect.fail('was built'));
    expect(await rejectionOf(app.resolveAsync('both'))).to.equal('a');
  });

  it('keep the error paths of concurrent resolveAsync() calls apart', async () => {
    const app = createResolver().register('slow').asFunction(tick);
    for (const name of 'ab') box(app, name, 'slow').withProperties().prop('x').ref('missing');
    await Promise.all(
      [...'ab'].map((name) =>
        rejects(app.resolveAsync(name), 'ERR_NOT_REGISTERED', { path: [name, 'missing'] }),
      ),
    );
  });

  it('make the async methods reject, not throw, on an invalid argument @full', async () => {
    for (const method of ['resolveAsync', 'resolveTaggedAsync', 'invokeAsync']) {
      await rejects(createResolver()[method](1), 'ERR_INVALID_ARGUMENT', {
        message: `${method}()`,
      });
    }
  });

  it('are named in the path of ERR_ASYNC when a singleton is already waiting for them', () => {
    const app = box(createResolver().register('db').asFunction(tick), 'repo', 'db').asSingleton();
    for (const name of 'ab') box(app, name, 'repo');
    for (const name of 'ab')
      fails(() => app.resolve(name), 'ERR_ASYNC', { path: [name, 'repo', 'db'] });
  });

  it('leave resolveAsync() of a sync service correct once that is compiled', async () => {
    const app = box(box(createResolver(), 'one').asSingleton(), 'user', 'one');
    for (let round = 0; round < 100; round++) {
      expect((await app.resolveAsync('user')).args[0]).to.equal(await app.resolveAsync('one'));
    }
  });
});

describe("errors from the user's code", () => {
  const failure = { not: 'even an Error' };
  const sites = {
    constructor: (r, act) =>
      r.as(
        class {
          constructor() {
            act();
          }
        },
      ),
    factory: (r, act) => r.as(Box).setFactory(() => [act()]),
    function: (r, act) => r.asFunction(() => [act()]),
    'init hook': (r, act) => r.as(Box).onInit(act),
    method: (r, act) =>
      r
        .asFunction(() => ({ act }))
        .withProperties()
        .func('act'),
  };
  for (const [site, wire] of Object.entries(sites)) {
    const tag = site === 'factory' || site === 'method' ? ' @full' : '';
    for (const lifetime of ['asSingleton', 'asScoped']) {
      it(`are rethrown unchanged from a ${site}, and leave nothing cached (${lifetime})${tag}`, () => {
        let runs = 0;
        const app = wire(createResolver().register('x'), () => {
          if (!runs++) throw failure;
        })[lifetime]();
        box(app, 'top', 'x')[lifetime]();
        expect(thrownBy(() => app.resolve('top'))).to.equal(failure);
        expect(app.resolve('top').args[0]).to.equal(app.resolve('x'));
        expect(runs).to.equal(2);
      });
    }
  }
});

describe('start, pause and resume', () => {
  it('start() builds the eager services and no others', async () => {
    const built = [];
    const app = createResolver();
    app
      .register('a')
      .asFunction(async () => built.push('a'))
      .eager()
      .asSingleton();
    app
      .register('b')
      .asFunction(() => built.push('b'))
      .asSingleton();
    await app.create().start();
    await app.start();
    expect([built, app.resolve('a')]).to.deep.equal([['a'], 1]);
  });

  it('start() rejects only after the other builds have settled, and those can be disposed', async () => {
    const failure = new Error('no');
    const log = [];
    const app = createResolver()
      .register('bad')
      .asFunction(() => {
        throw failure;
      })
      .eager();
    app
      .register('slow')
      .asFunction(() => tick().then(() => log.push('built')))
      .eager()
      .onDispose(() => log.push('closed'));
    expect(await rejectionOf(app.start())).to.equal(failure);
    expect(log).to.deep.equal(['built']);
    app.dispose();
    expect(log).to.deep.equal(['built', 'closed']);
  });

  it("pause() runs dependents first and resume() runs them last, for the resolver's own instances @full", async () => {
    const log = [];
    const app = createResolver();
    const hooks = (name) =>
      app
        .onPause(() => tick().then(() => log.push(`-${name}`)))
        .onResume(() => log.push(`+${name}`));
    box(app, 'top', 'mid').asSingleton() && hooks('top');
    box(app, 'mid', 'base') && hooks('mid');
    box(app, 'base').asSingleton() && hooks('base');
    box(app, 'unused').asSingleton() && hooks('unused');
    const child = app.create();
    child.resolve('top');
    await child.pause();
    await app.pause();
    await app.resume();
    expect(log).to.deep.equal(['-top', '-mid', '-base', '+base', '+mid', '+top']);
  });

  it('an init hook that names a missing method throws ERR_UNKNOWN_MEMBER', () => {
    const app = createResolver().register('x').as(Set).onInit('claer');
    fails(() => app.resolve('x'), 'ERR_UNKNOWN_MEMBER', { path: ['x'], message: "mean 'clear'" });
  });

  it('an init hook on a value runs once, on first use', () => {
    const list = [];
    const app = createResolver()
      .register('x')
      .instance(list)
      .onInit((value) => value.push(1));
    expect([list.length, hot(() => app.resolve('x')).length]).to.deep.equal([0, 1]);
  });
});
