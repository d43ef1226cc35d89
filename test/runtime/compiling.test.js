import { spawnSync } from 'node:child_process';
import { expect } from 'chai';
import { createResolver } from '../../src/index.ts';
import { Box, box, boxWith, fails, hot, withHotAfter } from '../support/helpers.js';

/** The sources that `action` hands to `new Function`, under the threshold that ships. */
function generatedBy(action) {
  const sources = [];
  const original = Function;
  globalThis.Function = new Proxy(original, {
    construct: (_, args) => sources.push(args.at(-1)) && new original(...args),
  });
  try {
    withHotAfter(64, action);
  } finally {
    globalThis.Function = original;
  }
  return sources;
}

const generating = () => createResolver({ codegen: true });

describe('code generation @evaluates', () => {
  it('happens once for a service that is resolved often, and never with codegen off', () => {
    const app = box(box(generating(), 'leaf'), 'top', 'leaf');
    expect(generatedBy(() => Array.from({ length: 50 }, () => app.resolve('top')))).to.have.length(
      0,
    );
    expect(generatedBy(() => hot(() => app.resolve('top')))).to.have.length(1);
    const child = box(createResolver({ codegen: false }), 'top').create();
    expect(generatedBy(() => hot(() => child.resolve('top')))).to.have.length(0);
  });

  it('is on by default under Node', () => {
    const script = `const seen = [];
      globalThis.Function = new Proxy(Function, { construct: (target, args) => seen.push(1) && new target(...args) });
      const app = require('fluent-di').register('x').as(class {});
      for (let round = 0; round < 100; round++) app.resolve('x');
      console.log(seen.join());`;
    expect(spawnSync(process.execPath, ['-e', script], { encoding: 'utf8' }).stdout).to.equal(
      '1\n',
    );
  });

  for (const declared of ['fromScope', 'not at all', 'as a default']) {
    it(`is done once for all children that register a value which is declared ${declared}`, () => {
      let plans = 0;
      class Handler extends Box {
        static get $inject() {
          plans++;
          return ['request'];
        }
      }
      const app = generating().register('handler').as(Handler).asScoped();
      if (declared === 'fromScope') app.register('request').fromScope();
      if (declared === 'as a default') app.register('request').instance('default');
      let id = 0;
      function serve() {
        const child = app
          .create()
          .register('request')
          .instance(++id)
          .register(`only${id}`)
          .instance(1);
        expect(child.create().resolve('handler').args).to.deep.equal([id]);
        if (id % 2) child.dispose();
      }
      expect(generatedBy(() => hot(serve))).to.have.length(1);
      const planned = plans;
      expect(generatedBy(() => hot(serve))).to.have.length(0);
      expect([plans, planned <= 2]).to.deep.equal([planned, true]);
    });
  }

  it("puts no name or key of the user's into the generated source", () => {
    const text = "USER'];throw 1;//";
    class USER {}
    const app = generating().register(text).instance(text).register('USER').as(USER).asScoped();
    app
      .withProperties()
      .prop(text)
      .compose(({ ref }) => ({ [text]: ref(text) }));
    const [source] = generatedBy(() => hot(() => app.create().resolve('USER')));
    expect(source).to.not.include('USER');
    expect({ ...app.resolve('USER') }).to.deep.equal({ [text]: { [text]: text } });
  });

  it('keeps the generated source small for a deep diamond of dependencies', () => {
    const sizeFor = (levels, lifetime) => {
      const app = box(generating(), 'n0');
      for (let n = 1; n <= levels; n++) box(app, `n${n}`, `n${n - 1}`, `n${n - 1}`)[lifetime]();
      return generatedBy(() =>
        Array.from({ length: 66 }, () => app.create().resolve(`n${levels}`)),
      )[0].length;
    };
    expect(sizeFor(13, 'withConstructor')).to.be.below(10_000);
    expect(sizeFor(60, 'asScoped')).to.be.below(30_000);
  });
});

describe('compiled services', () => {
  it('pass any number of arguments, constant or not', () => {
    for (const codegen of [false, true]) {
      for (let count = 0; count <= 12; count++) {
        const app = createResolver({ codegen });
        const indexes = [...Array(count).keys()];
        for (const n of indexes)
          app
            .register(`v${n}`)
            .instance(n)
            .register(`f${n}`)
            .asFunction(() => n);
        for (const kind of 'vf') {
          box(app, kind, ...indexes.map((n) => kind + n));
          expect(hot(() => app.resolve(kind)).args).to.deep.equal(indexes);
        }
      }
    }
  });

  const changes = {
    'a replacement': (r) => r.replace('leaf').instance('changed'),
    'an interceptor': (r) => r.intercept('top', () => new Box('changed')),
    'a default factory': (r) => r.setDefaultFactory(() => new Box('changed')),
  };
  for (const [title, change] of Object.entries(changes)) {
    it(`pick up ${title} in the resolver or any ancestor`, () => {
      for (const level of [0, 1, 2, 3]) {
        const line = [box(createResolver().register('leaf').instance('old'), 'top', 'leaf')];
        line.push(line[0].create().register('value').instance(1));
        line.push(box(line[1].create(), 'own'));
        line.push(line[2].create());
        expect(hot(() => line[3].resolve('top')).args).to.deep.equal(['old']);
        change(line[level]);
        expect(line[3].resolve('top').args).to.deep.equal(['changed']);
      }
    });
  }

  it("pick up a child's autowired(), and a name that is registered later", () => {
    const app = createResolver({ strict: false })
      .register('top')
      .asFunction((leaf) => leaf);
    const child = app.create();
    expect(hot(() => child.resolve('top'))).to.equal(undefined);
    expect(hot(() => child.autowired().resolve('top'))).to.equal(null);
    hot(() => child.resolve('top'));
    app.register('leaf').instance(1);
    expect([child.resolve('top'), app.resolve('top')]).to.deep.equal([1, undefined]);
  });
});

for (const codegen of [false, true]) {
  describe(`compiled services behave like interpreted ones (codegen: ${codegen})`, () => {
    const create = (options) => createResolver({ codegen, ...options });

    it('when they run init hooks and dispose transients', () => {
      const counts = { init: 0, dispose: 0 };
      const app = box(create(), 'a').onInit(() => counts.init++);
      box(app, 'b').onDispose(() => counts.dispose++);
      hot(() => [app.resolve('a'), app.resolve('b')]);
      app.dispose();
      expect(counts).to.deep.equal({ init: 1201, dispose: 1201 });
    });

    it('with setFactory(), and with properties that are autowired, unfilled or missing', () => {
      class Holder {
        value = 'own';
      }
      const app = create({ strict: false }).register('value').instance('given');
      app
        .register('made')
        .as(Holder)
        .setFactory(() => 'made');
      app.register('unfilled').as(Holder).withProperties().prop('value');
      app.register('set').as(Holder).withProperties().prop('value').ref('value');
      app.register('missing').as(Holder).withProperties().prop('value').val(1).prop('other').val(1);
      const child = app.create().autowired().register('auto').as(Holder);
      const results = hot(() => [
        app.resolve('made'),
        app.resolve('unfilled').value,
        app.resolve('set').value,
        child.resolve('auto').value,
      ]);
      expect(results).to.deep.equal(['made', 'own', 'given', 'given']);
      hot(() => fails(() => app.resolve('missing'), 'ERR_UNKNOWN_MEMBER', { path: ['missing'] }));
    });

    it('when a scoped service is cached, fails or is disposed', () => {
      let failing = false;
      let closed = 0;
      const app = create()
        .register('x')
        .asFunction(() => (failing ? JSON.parse('') : { dispose: () => closed++ }))
        .asScoped();
      hot(() => app.create().resolve('x'));
      const child = app.create();
      failing = true;
      expect(() => child.resolve('x')).to.throw(SyntaxError);
      failing = false;
      expect(child.resolve('x')).to.equal(child.resolve('x'));
      child.dispose();
      expect(closed).to.equal(1);
    });

    it('when a child overrides one of several tagged services', () => {
      const app = create().register('a').instance(1).tag('t').register('b').instance(2).tag('t');
      boxWith(app, 'all', 'refTagged', 't');
      expect(hot(() => app.create().register('a').instance(0).resolve('all')).args).to.deep.equal([
        [2],
      ]);
    });

    // A factory that calls the resolver is noticed while it warms up, so these two need a warm-up.
    it('in the error path of a resolve() inside a factory', () =>
      withHotAfter(64, () => {
        const app = create()
          .register('outer')
          .asFunction(() => app.resolve('missing'));
        hot(() =>
          fails(() => app.resolve('outer'), 'ERR_NOT_REGISTERED', { path: ['outer', 'missing'] }),
        );
      }));

    it('when a factory resolves them during another build', () =>
      withHotAfter(64, () => {
        const app = create().register('request').fromScope();
        box(app, 'handler', 'request')
          .register('outer')
          .asFunction(() => app.resolve('handler'));
        hot(() => app.create().register('request').instance(1).resolve('handler'));
        fails(() => app.resolve('outer'), 'ERR_NOT_REGISTERED', {
          path: ['outer', 'handler', 'request'],
        });
      }));
  });
}
