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
  describe(`a hot name that meets something new (codegen: ${codegen})`, () => {
    const create = () => createResolver({ codegen });

    for (const kind of ['a value', 'a class']) {
      it(`gives each request the tenant's own db, which a factory registers as ${kind}`, () => {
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

    it('sees a replacement that a constructor makes half way', () => {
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
      it(`runs a factory that turns async only once (${lifetime})`, async () => {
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

    it('shares a scoped build that is in flight', async () => {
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
      it(`reports the path that was really taken (${lifetime})`, () => {
        const app = box(box(box(create(), 'x', 'missing')[lifetime](), 'a', 'x'), 'b', 'x');
        box(app, 'top', 'a', 'b');
        hot(() =>
          fails(() => app.create().register('a').instance(1).resolve('top'), 'ERR_NOT_REGISTERED', {
            path: ['top', 'b', 'x', 'missing'],
          }),
        );
      });
    }

    it('reports the whole path when a constructor first calls the resolver', () => {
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

    it('copes with a tag of 150,000', () => {
      const app = boxWith(create(), 'all', 'refTagged', 't');
      for (let n = 0; n < 150_000; n++) app.register(`n${n}`).instance(n).tag('t');
      withHotAfter(1, () => {
        for (const _ of [1, 2, 3]) expect(app.resolve('all').args[0]).to.have.length(150_000);
      });
    });
  });
}

describe('waiting', () => {
  it('is ERR_CYCLE when an init hook asks, after an await, for what needs its service', async () => {
    const app = box(createResolver(), 'db').asSingleton();
    box(
      app.onInit((_, resolver) => tick().then(() => resolver.resolveAsync('repo'))),
      'repo',
      'db',
    );
    await rejects(settled(app.resolveAsync('db')), 'ERR_CYCLE', { path: ['db', 'repo', 'db'] });
    await settled(app.disposeAsync());
  });

  it('is ERR_CYCLE when an async interceptor does', async () => {
    const app = box(box(createResolver(), 'db').asSingleton(), 'repo', 'db');
    app.intercept('db', async ({ resolver }) => resolver.resolveAsync(await 'repo'));
    await rejects(settled(app.resolveAsync('db')), 'ERR_CYCLE');
  });

  it("lets a finished transient's timer wait for the singleton that it was built for", async () => {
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

  it('awaits an async factory whatever the global Promise is', () => {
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
  it("work around a resolver, Vue's included", () => {
    const service = {};
    const app = createResolver().register('n').instance(service);
    for (const wrapped of [reactive({ app }).app, new Proxy(app, {})]) {
      expect(wrapped.create().resolve('n')).to.equal(service);
    }
  });

  it('that throw on any unknown key can come from a factory or a hook', async () => {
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
    it(`get the dependencies of the class behind a ${title}`, () => {
      for (const app of [createResolver(), autowired()]) {
        expect(
          app.register('db').instance(1).register('x').as(type).resolve('x').args,
        ).to.deep.equal([1]);
      }
    });
  }
});

describe('a computed key', () => {
  const KEY = 'db';

  it('is an error in strict mode, unless it has a default', () => {
    const app = autowired().register('db').instance(1);
    fails(() => app.invoke(({ [KEY]: x }) => x), 'ERR_INVALID_ARGUMENT', {
      message: 'computed key',
    });
    expect(app.invoke(({ [KEY]: x = 5 }) => x)).to.equal(5);
  });
});

describe('children', () => {
  it('may be nested 10,000 deep', () => {
    let child = box(createResolver().register('v').instance(1), 'x', 'v');
    for (let level = 0; level < 10_000; level++) child = child.create();
    expect(hot(() => child.resolve('x')).args).to.deep.equal([1]);
  });
});
