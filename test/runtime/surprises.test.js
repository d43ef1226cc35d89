import { spawnSync } from 'node:child_process';
import { expect } from 'chai';
import { reactive } from 'vue';
import { createResolver } from '../../src/index.ts';
import {
  autowired,
  Box,
  box,
  boxWith,
  fails,
  gate,
  hot,
  rejects,
  settled,
  tick,
  withHotAfter,
} from '../support/helpers.js';

for (const codegen of [false, true]) {
  describe(`a compiled service whose run takes an unexpected turn (codegen: ${codegen})`, () => {
    const create = () => createResolver({ codegen });

    for (const kind of ['a value', 'a class']) {
      it(`injects the db that an earlier factory of the same resolve() registers as ${kind}`, () => {
        let scope;
        const app = create().register('db').instance(new Box('shared')).register('id').fromScope();
        const enter = (id) => {
          if (kind === 'a value') scope.register('db').instance(new Box(id));
          else box(scope, 'db', 'id');
          return id;
        };
        app.register('tenant').asFunction(enter).asScoped().withParameters().param().ref('id');
        box(app, 'handler', 'tenant', 'db');
        for (let id = 0; id < 200; id++) {
          scope = app.create().register('id').instance(id);
          expect(scope.resolve('handler').args[1].args).to.deep.equal([id]);
        }
      });
    }

    it('injects a replacement that an earlier constructor of the same resolve() makes', () => {
      let act;
      class First {
        constructor() {
          act?.();
        }
      }
      const app = box(
        create().register('first').as(First).register('v').instance(1),
        'top',
        'first',
        'v',
      );
      hot(() => app.resolve('top'));
      act = () => app.replace('v').instance(2);
      expect(app.resolve('top').args[1]).to.equal(2);
    });

    for (const lifetime of ['asScoped', 'withParameters']) {
      it(`calls a factory only once when that begins to return promises (${lifetime})`, async () => {
        let runs;
        const app = create()
          .register('x')
          .asFunction(() => (runs === undefined ? 0 : Promise.resolve(++runs)));
        box(app[lifetime](), 'top', 'x').asScoped();
        hot(() => app.create().resolve('top'));
        runs = 0;
        const child = app.create();
        fails(() => child.resolve('top'), 'ERR_ASYNC', { path: ['top', 'x'] });
        expect([(await child.resolveAsync('top')).args[0], runs]).to.deep.equal([1, 1]);
      });
    }

    it('shares an async scoped dependency between concurrent calls', async () => {
      let builds = 0;
      const app = box(
        create()
          .register('tx')
          .asFunction(async () => ++builds)
          .asScoped(),
        'repo',
        'tx',
      );
      for (let request = 1; request <= 200; request++) {
        const child = app.create();
        const repos = await Promise.all([child.resolveAsync('repo'), child.resolveAsync('repo')]);
        expect(repos.flatMap(({ args }) => args)).to.deep.equal([request, request]);
      }
    });

    for (const lifetime of ['asScoped', 'withParameters']) {
      it(`reports the error path that was taken when a child overrides a dependency (${lifetime})`, () => {
        const app = box(box(box(create(), 'x', 'missing')[lifetime](), 'a', 'x'), 'b', 'x');
        box(app, 'top', 'a', 'b');
        hot(() =>
          fails(() => app.create().register('a').instance(1).resolve('top'), 'ERR_NOT_REGISTERED', {
            path: ['top', 'b', 'x', 'missing'],
          }),
        );
      });
    }

    it('reports the whole error path when a constructor calls the resolver for the first time', () => {
      let act;
      class Leaf {
        constructor() {
          act?.();
        }
      }
      const app = box(box(create().register('leaf').as(Leaf), 'mid', 'leaf'), 'top', 'mid');
      hot(() => app.resolve('top'));
      act = () =>
        fails(() => app.resolve('nope'), 'ERR_NOT_REGISTERED', {
          path: ['top', 'mid', 'leaf', 'nope'],
        });
      expect(app.resolve('top').args[0].args[0]).to.be.instanceOf(Leaf);
    });

    it('injects a tag of 150,000 services', () => {
      const app = boxWith(create(), 'all', 'refTagged', 't');
      for (let n = 0; n < 150_000; n++) app.register(`n${n}`).instance(n).tag('t');
      withHotAfter(1, () => {
        for (const _ of [1, 2, 3]) expect(app.resolve('all').args[0]).to.have.length(150_000);
      });
    });
  });
}

describe('waiting for an async service', () => {
  it('rejects with ERR_CYCLE when an init hook resolves a dependent of its service after an await', async () => {
    const app = box(createResolver(), 'db').asSingleton();
    box(
      app.onInit((_, resolver) => tick().then(() => resolver.resolveAsync('repo'))),
      'repo',
      'db',
    );
    await rejects(settled(app.resolveAsync('db')), 'ERR_CYCLE', { path: ['db', 'repo', 'db'] });
    await settled(app.disposeAsync());
  });

  it('rejects with ERR_CYCLE when an async interceptor resolves a dependent of its service', async () => {
    const app = box(box(createResolver(), 'db').asSingleton(), 'repo', 'db');
    app.intercept('db', async ({ resolver }) => resolver.resolveAsync(await 'repo'));
    await rejects(settled(app.resolveAsync('db')), 'ERR_CYCLE');
  });

  it("is no cycle when a finished transient's timer resolves the singleton that it was built for", async () => {
    const slow = gate();
    let asked;
    const app = autowired()
      .register('slow')
      .asFunction(() => slow.promise);
    app.register('timer').asFunction(($resolver) =>
      setImmediate(() => {
        asked = $resolver.resolveAsync('top');
        slow.open();
      }),
    );
    const top = await box(app, 'top', 'timer', 'slow').asSingleton().resolveAsync('top');
    expect(await asked).to.equal(top);
  });

  it('works when zone.js has replaced the global Promise', () => {
    const script = `require('zone.js/node');
      const app = require('fluent-di').createResolver({ autowired: true });
      app.register('a').asFunction(async () => 1).register('b').asFunction(() => Promise.resolve(2));
      app.invokeAsync((a, b) => console.log(a, b));`;
    expect(spawnSync(process.execPath, ['-e', script], { encoding: 'utf8' }).stdout).to.equal(
      '1 2\n',
    );
  });
});

describe('proxies and wrappers', () => {
  it("leave a resolver usable when they wrap it, as Vue's reactive() does", () => {
    const service = {};
    const app = createResolver().register('n').instance(service);
    for (const wrapped of [reactive({ app }).app, new Proxy(app, {})]) {
      expect(wrapped.create().resolve('n')).to.equal(service);
    }
  });

  it('may be returned by a factory or a hook even if they throw on unknown keys', async () => {
    for (const target of [{}, Object.create(null)]) {
      const guarded = new Proxy(target, { get: (_, key) => expect.fail(`no ${String(key)}`) });
      const app = createResolver()
        .register('env')
        .asFunction(() => guarded);
      app
        .register('other')
        .instance(1)
        .onDispose(() => guarded);
      expect(hot(() => app.resolve('env') === guarded)).to.equal(true);
      await app.disposeAsync();
    }
  });

  class Repo extends Box {
    static $inject = ['db'];
  }
  function wrapper(...args) {
    return new Repo(...args);
  }
  wrapper.prototype = Repo.prototype;
  for (const [title, type] of Object.entries({
    proxy: new Proxy(class extends Repo {}, {}),
    wrapper,
  })) {
    it(`inject the $inject list of the class behind a ${title}`, () => {
      for (const app of [createResolver(), autowired()]) {
        expect(
          app.register('db').instance(1).register('x').as(type).resolve('x').args,
        ).to.deep.equal([1]);
      }
    });
  }
});

describe('a computed key in a destructured parameter', () => {
  const KEY = 'db';

  it('throws ERR_INVALID_ARGUMENT in strict mode, unless it has a default', () => {
    const app = autowired().register('db').instance(1);
    fails(() => app.invoke(({ [KEY]: x }) => x), 'ERR_INVALID_ARGUMENT', {
      message: 'computed key',
    });
    expect(app.invoke(({ [KEY]: x = 5 }) => x)).to.equal(5);
  });
});

describe('child resolvers', () => {
  it('may be nested 10,000 deep', () => {
    let child = box(createResolver().register('v').instance(1), 'x', 'v');
    for (let level = 0; level < 10_000; level++) child = child.create();
    expect(hot(() => child.resolve('x')).args).to.deep.equal([1]);
  });
});
