import { spawnSync } from 'node:child_process';
import { expect } from 'chai';
import { createResolver } from '../../src/index.ts';
import {
  autowired,
  Box,
  box,
  boxWith,
  fails,
  gate,
  hot,
  loose,
  rejectionOf,
  rejects,
  settled,
  thrownBy,
  tick,
} from '../support/helpers.js';

describe('a dependency cycle', () => {
  for (const lifetime of ['withConstructor', 'asSingleton', 'asScoped']) {
    it(`throws ERR_CYCLE with the whole loop as its path (${lifetime})`, async () => {
      const app = box(createResolver(), 'top', 'a');
      for (const [name, next] of ['ab', 'bc', 'ca']) box(app, name, next)[lifetime]();
      const details = { path: ['top', 'a', 'b', 'c', 'a'], message: 'top -> a -> b -> c -> a' };
      fails(() => app.resolve('top'), 'ERR_CYCLE', details);
      await rejects(app.resolveAsync('top'), 'ERR_CYCLE', details);
    });
  }

  it('is printed in full in the message, even with 50 services', () => {
    const app = createResolver();
    for (let n = 0; n < 50; n++) box(app, `n${n}`, `n${(n + 1) % 50}`);
    fails(() => app.resolve('n0'), 'ERR_CYCLE', { message: 'n24 -> n25' });
  });

  it('through a transient throws before that transient is built twice', () => {
    const app = box(box(createResolver(), 't', 's'), 's').asSingleton();
    app.withProperties().prop('args').ref('t');
    fails(() => app.resolve('t'), 'ERR_CYCLE', { path: ['t', 's', 't'] });
  });

  it('of aliases throws ERR_CYCLE', () => {
    const app = createResolver().register('a').asAlias('b').register('b').asAlias('a');
    for (const method of ['resolve', 'resolveAll', 'build']) {
      fails(() => app[method]('a'), 'ERR_CYCLE', { path: ['a', 'b', 'a'] });
    }
  });

  it('can be broken with refLazy()', () => {
    const app = box(boxWith(createResolver(), 'a', 'refLazy', 'b').asSingleton(), 'b', 'a');
    expect(app.resolve('a').args[0]().args[0]).to.equal(app.resolve('a'));
  });

  it('is not reported when a child and its parent each build the same transient', () => {
    const app = box(box(box(createResolver(), 'x'), 't', 'x'), 'shared', 't').asSingleton();
    expect(box(app.create(), 'x', 'shared').resolve('t')).to.be.instanceOf(Box);
  });
});

describe('a cycle through properties', () => {
  /** `edges` such as 'ab' give `a` a property `b`. */
  function ring(edges, { lifetime = 'asSingleton', slow = '', app = createResolver() } = {}) {
    const log = [];
    for (const name of new Set(edges.join(''))) {
      const make = () => {
        log.push('build');
        return new Proxy(
          { name },
          { set: (...args) => log.push('wire') && Reflect.set(...args.slice(0, 3)) },
        );
      };
      app.register(name).asFunction(slow.includes(name) ? () => tick().then(make) : make);
      app[lifetime]()
        .onInit(() => log.push('init'))
        .withProperties();
      for (const [from, to] of edges) if (from === name) app.prop(to).ref(to);
    }
    return { app, log };
  }
  const phases = (log) => log.filter((each, index) => each !== log[index - 1]);
  const shapes = [
    ['aa'],
    ['ab', 'ba'],
    ['ab', 'bc', 'ca'],
    ['ab', 'ac', 'ba', 'ca'],
    ['ab', 'ac', 'bc', 'ca', 'cb'],
  ];

  for (const edges of shapes) {
    const names = [...new Set(edges.join(''))];
    const check = (app, log) => {
      for (const [from, to] of edges) expect(app.resolve(from)[to]).to.equal(app.resolve(to));
      expect(phases(log)).to.deep.equal(['build', 'wire', 'init']);
      expect(log).to.have.length(names.length * 2 + edges.length);
    };
    for (const lifetime of ['asSingleton', 'asScoped']) {
      it(`constructs, wires and then initialises ${edges}, whichever is resolved first (${lifetime})`, () => {
        for (const first of names) {
          const { app, log } = ring(edges, { lifetime });
          app.resolve(first);
          check(app, log);
        }
      });
    }
    it(`constructs, wires and then initialises ${edges} with async factories and concurrent callers`, async () => {
      for (const slow of ['a', 'b', 'bc', 'abc']) {
        for (const asked of [names, names.toReversed(), ['a']]) {
          const { app, log } = ring(edges, { slow });
          const ready = async (name) => [await app.resolveAsync(name), log.at(-1)][1];
          expect(await Promise.all(asked.map(ready))).to.deep.equal(asked.map(() => 'init'));
          check(app, log);
        }
      }
    });
  }

  it('merges with a second cycle that has a member which is already wired', async () => {
    const [app, last] = [createResolver(), gate()];
    for (const [name, ...needs] of ['abc', 'ba', 'cd', 'dcb']) {
      const make = async () => (name === 'd' ? last.promise : {});
      app.register(name).asFunction(make).asSingleton().withProperties();
      for (const need of needs) app.prop(need).ref(need);
    }
    const all = Promise.all([...'abc'].map((name) => app.resolveAsync(name)));
    await tick();
    last.open({});
    const [a, b, c] = await settled(all, 1000);
    expect([a.b === b, b.a === a, a.c === c, c.d.c === c, c.d.b === b]).not.to.include(false);
  });

  it('may lead through aliases, tags and method calls', () => {
    const app = createResolver().register('alias').asAlias('a');
    app.register('a').as(Set).asSingleton().withProperties().func('add').param().refTagged('t');
    app.register('b').as(Box).asSingleton().tag('t').withProperties().prop('a').ref('alias');
    const [[b]] = app.resolve('alias');
    expect(b.a).to.equal(app.resolve('a'));
  });

  it('throws ERR_CYCLE if it has a transient or a constructor argument, whichever is resolved first', () => {
    for (const first of 'abc') {
      const { app } = ring(['ab', 'ac', 'ba']);
      fails(
        () =>
          box(
            app.use((r) => void r.unregister('c')),
            'c',
            'b',
          )
            .asSingleton()
            .resolve(first),
        'ERR_CYCLE',
      );
      app.replace('c').as(Box).withProperties().prop('b').ref('b');
      fails(() => app.resolve(first), 'ERR_CYCLE');
    }
  });

  it('caches no member if one fails, and disposes the members that were initialised', () => {
    const closed = [];
    const failure = new Error('once');
    let failing = true;
    const app = createResolver();
    for (const [name, other] of ['ab', 'ba']) {
      app.register(name).as(Box).asSingleton().withProperties().prop('other').ref(other);
      app
        .onDispose(() => closed.push(name))
        .onInit(() => {
          if (name === 'a' && failing) throw failure;
        });
    }
    expect(thrownBy(() => app.resolve('a'))).to.equal(failure);
    expect(['a', 'b'].map((name) => app.getRegistration(name).instance)).to.deep.equal([
      null,
      null,
    ]);
    failing = false;
    expect(app.resolve('b').other.other).to.equal(app.resolve('b'));
    app.dispose();
    expect(closed.sort()).to.deep.equal(['a', 'b', 'b']);
  });

  it('rejects every caller if an async member fails', async () => {
    const { app } = ring(['ab', 'ba', 'ac'], { slow: 'b' });
    const failure = new Error('late');
    app.replace('c').asFunction(() =>
      tick()
        .then(tick)
        .then(() => Promise.reject(failure)),
    );
    const errors = await Promise.all([...'ab'].map((name) => rejectionOf(app.resolveAsync(name))));
    expect(errors).to.have.members([failure, failure]);
    expect(app.getRegistration('b').instance).to.equal(null);
  });

  for (const lifetime of ['asSingleton', 'asScoped']) {
    it(`rejects every caller when one member fails, without waiting for slow dependencies (${lifetime})`, async () => {
      const [root, slow, broken] = [createResolver(), gate(), gate()];
      root.register('slow').asFunction(() => slow.promise);
      root.register('broken').asFunction(() => broken.promise);
      for (const [name, ...needs] of [
        ['a', 'b', 'slow'],
        ['b', 'a', 'broken'],
      ]) {
        root
          .register(name)
          .asFunction(async () => ({}))
          [lifetime]()
          .withProperties();
        for (const need of needs) root.prop(need).ref(need);
      }
      const app = root.create();
      const failures = Promise.all([...'ab'].map((name) => rejectionOf(app.resolveAsync(name))));
      await tick();
      const error = new Error('broken');
      broken.fail(error);
      expect(await settled(failures, 1000)).to.have.members([error, error]);
      slow.open();
      await settled(app.disposeAsync());
    });
  }

  it('initialises no further member once one has failed', async () => {
    const { app, log } = ring(['ab', 'ba', 'bc'], { slow: 'c' });
    app.intercept('a', (_, next) => next() && 'swapped');
    await rejects(app.resolveAsync('a'), 'ERR_CYCLE');
    await app.disposeAsync();
    await tick();
    expect(log.filter((event) => event === 'init')).to.have.length(1);
  });

  it('throws ERR_CYCLE if an interceptor replaces a member, but not if it passes the member on', () => {
    for (const name of 'ab') {
      const { app } = ring(['ab', 'ba']);
      app.intercept(name, (_, next) => ({ ...next() }));
      fails(() => app.resolve('a'), 'ERR_CYCLE', { message: 'interceptor' });
    }
    const { app } = ring(['ab', 'ba'], { app: createResolver().intercept((_, next) => next()) });
    expect(app.resolve('a').b.a.name).to.equal('a');
  });
});

describe('a factory that calls the resolver', () => {
  for (const lifetime of ['asSingleton', 'asScoped']) {
    it(`gets ERR_CYCLE for a cached service that depends on the factory (${lifetime})`, () => {
      const app = box(createResolver(), 'a', 'b')[lifetime]();
      app.register('b').asFunction(() => app.resolve('a'));
      hot(() => fails(() => app.resolve('a'), 'ERR_CYCLE'));
      fails(() => app.resolve('a'), 'ERR_CYCLE', { message: '-> a' });
    });
  }

  it('gets ERR_CYCLE even if it first calls the resolver after it was compiled', () => {
    let asking;
    const app = createResolver()
      .register('a')
      .asFunction(() => asking?.resolve('a'))
      .asScoped();
    hot(() => app.create().resolve('a'));
    asking = app.create();
    fails(() => asking.resolve('a'), 'ERR_CYCLE');
  });

  it('gets ERR_CYCLE instead of hanging when it uses $resolver after an await', async () => {
    const asks = (name) => async ($resolver) => {
      await tick();
      return $resolver.resolveAsync(name);
    };
    const app = autowired().register('a').asFunction(asks('b')).asSingleton();
    app.register('b').asFunction(asks('a')).asSingleton();
    await rejects(app.resolveAsync('a'), 'ERR_CYCLE', { path: ['a', 'b', 'a'] });
    const both = [...'ab'].map((name) =>
      rejects(app.resolveAsync(name), 'ERR_CYCLE', { path: ['b', 'a', 'b'] }),
    );
    await Promise.all(both);
  });

  it('gets ERR_CYCLE when it uses the $resolver of a transient dependency', async () => {
    const app = box(autowired(), 'locator', '$resolver').register('a');
    app.asFunction((locator) => tick().then(() => locator.args[0].resolveAsync('a'))).asSingleton();
    await rejects(app.resolveAsync('a'), 'ERR_CYCLE');
  });

  it('may resolve its own service through $resolver once that is built', async () => {
    const app = box(createResolver(), 'a', '$resolver').asSingleton();
    expect(await app.resolve('a').args[0].resolveAsync('a')).to.equal(app.resolve('a'));
  });

  it('may resolve its own name if it is transient, or if it asks the parent', () => {
    let left = 3;
    const app = autowired().register('node');
    app.asFunction(($resolver) => (left-- ? [$resolver.resolve('node')] : []));
    expect(app.resolve('node')).to.deep.equal([[[[]]]]);
    app
      .register('db')
      .asFunction(() => 'db')
      .asSingleton();
    const child = app
      .create()
      .register('db')
      .asFunction(() => `logged ${app.resolve('db')}`);
    expect(child.asSingleton().resolve('db')).to.equal('logged db');
  });
});

describe('the depth of a dependency chain', () => {
  function chain(length, lifetime, app = createResolver()) {
    box(app, 'n1')[lifetime]();
    for (let index = 2; index <= length; index++)
      box(app, `n${index}`, `n${index - 1}`)[lifetime]();
    return app;
  }

  for (const lifetime of ['withConstructor', 'asSingleton', 'asScoped']) {
    it(`may be 600, and throws ERR_TOO_DEEP at 601 (${lifetime})`, async () => {
      const app = chain(601, lifetime);
      const error = fails(() => app.resolve('n601'), 'ERR_TOO_DEEP', { message: '600' });
      expect([error.path.length, error.message.length < 400]).to.deep.equal([601, true]);
      await rejects(app.resolveAsync('n601'), 'ERR_TOO_DEEP');
      expect(app.resolve('n600')).to.be.instanceOf(Box);
    });
  }

  it('may be 500 through properties, or with an interceptor and a listener', () => {
    const observed = createResolver().intercept((_, next) => next());
    observed.trace(() => {});
    expect(chain(500, 'asSingleton', observed).resolve('n500')).to.be.instanceOf(Box);
    const app = box(createResolver(), 'n0');
    for (let n = 1; n < 500; n++)
      box(app, `n${n}`)
        .withProperties()
        .prop('args')
        .ref(`n${n - 1}`);
    expect(app.resolve('n499')).to.be.instanceOf(Box);
  });

  it('may be 500 with async services, or in a cycle through properties', async () => {
    const slow = chain(500, 'asSingleton');
    slow.replace('n1').asFunction(tick);
    expect(await slow.resolveAsync('n500')).to.be.instanceOf(Box);
    const ring = createResolver();
    for (let n = 0; n < 500; n++)
      box(ring, `n${n}`)
        .asSingleton()
        .withProperties()
        .prop('next')
        .ref(`n${(n + 1) % 500}`);
    expect(ring.resolve('n0').next).to.equal(ring.resolve('n1'));
    expect(ring.resolve('n499').next).to.equal(ring.resolve('n0'));
  });

  it('may be 500 through every kind of reference, in a fresh process', () => {
    const steps = [
      ".withProperties().func('add').param().ref(previous)",
      '.withConstructor().param().compose(({ ref }) => [[ref(previous)]])',
      '.withConstructor().param().refTagged(previous)',
      ".asSingleton().withProperties().prop('next').ref(n > 1 ? previous : 'n500')",
    ];
    for (const step of steps) {
      const script = `const app = require('fluent-di').createResolver().register('n0').instance([]).tag('n0');
        for (let n = 1, previous = 'n0'; n <= 500; previous = 'n' + n++) app.register('n' + n).as(Set).tag('n' + n)${step};
        console.log(app.resolve('n500') instanceof Set);`;
      expect(
        spawnSync(process.execPath, ['-e', script], { encoding: 'utf8' }).stdout,
        step,
      ).to.equal('true\n');
    }
  });

  it('may be 600 with an interceptor and a listener, under --jitless', () => {
    const script = `const app = require('fluent-di').createResolver().intercept((_, next) => next());
      app.register('n1').instance([]).trace(() => {});
      for (let n = 2; n <= 600; n++) app.register('n' + n).as(Set, ['n' + (n - 1)]).asSingleton();
      console.log(app.resolve('n600') instanceof Set);`;
    const { stdout } = spawnSync(process.execPath, ['--jitless', '-e', script], {
      encoding: 'utf8',
    });
    expect(stdout).to.equal('true\n');
  });

  it('gives ERR_TOO_DEEP instead of a RangeError when interceptors use up the stack', () => {
    const app = loose();
    for (let count = 0; count < 50; count++) app.intercept((_, next) => next());
    fails(() => chain(590, 'asSingleton', app).resolve('n590'), 'ERR_TOO_DEEP');
    for (let index = 10; index <= 590; index += 10)
      expect(app.resolve(`n${index}`)).to.be.instanceOf(Box);
  });

  it('gives ERR_TOO_DEEP for a factory that resolves itself for ever, sync or async', async () => {
    let runaway = false;
    const app = autowired()
      .register('sync')
      .asFunction(() => runaway && app.resolve('sync'));
    app.register('async').asFunction(async ($resolver) => $resolver.resolveAsync(await 'async'));
    hot(() => app.resolve('sync'));
    runaway = true;
    fails(() => app.resolve('sync'), 'ERR_TOO_DEEP');
    await rejects(app.resolveAsync('async'), 'ERR_TOO_DEEP');
  });

  it("is not blamed for a stack overflow in the user's own code", () => {
    const endless = () => endless() + 1;
    expect(() => createResolver().register('x').asFunction(endless).resolve('x')).to.throw(
      RangeError,
    );
  });
});
