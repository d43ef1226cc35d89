import { expect } from 'chai';
import fc from 'fast-check';
import { createResolver } from '../../src/index.ts';
import { Box, box, fails, fuzz, hot, rejects, withHotAfter } from '../support/helpers.js';

describe('the look-up of compiled services by name', () => {
  it('gives the right service for any order of resolves, overrides and replacements', () => {
    const names = ['a', 'b', '0', '__proto__', Symbol('a'), Symbol('a')];
    const action = fc.constantFrom('root', 'root', 'child', 'child', 'hide', 'replace');
    const steps = fc.array(fc.tuple(action, fc.constantFrom(...names)), { size: 'large' });
    fc.assert(
      fc.property(steps, (program) =>
        withHotAfter(1, () => {
          const app = createResolver();
          const values = new Map(names.map((name, index) => [name, index]));
          for (const [name, value] of values) app.register(name).instance(value);
          program.forEach(([what, name], step) => {
            if (what === 'replace') {
              values.set(name, `new ${step}`);
              app.replace(name).instance(`new ${step}`);
            }
            const asked = what === 'child' || what === 'hide' ? app.create() : app;
            if (what === 'hide') asked.register(name).instance('hidden');
            expect(asked.resolve(name)).to.equal(what === 'hide' ? 'hidden' : values.get(name));
          });
        }),
      ),
      fuzz(200),
    );
  });

  it('still throws ERR_INVALID_ARGUMENT for a key that is not a name', async () => {
    const app = createResolver().register('0').instance(1).register('undefined').instance(2);
    for (const name of [0, '', undefined, ['0']]) {
      hot(() => [app.resolve('0'), app.resolve('undefined')]);
      fails(() => app.resolve(name), 'ERR_INVALID_ARGUMENT');
      await rejects(app.resolveAsync(name), 'ERR_INVALID_ARGUMENT');
    }
  });

  it("keeps a child's own value after the parent registers the same name", () => {
    const app = box(createResolver(), 'handler', 'user');
    const serve = () => app.create().register('user').instance('own').resolve('handler').args;
    expect(hot(serve)).to.deep.equal(['own']);
    app.register('user').instance('default');
    expect(hot(() => app.resolve('handler').args)).to.deep.equal(['default']);
    expect(serve()).to.deep.equal(['own']);
  });
});

for (const codegen of [false, true]) {
  describe(`a compiled scoped service (codegen: ${codegen})`, () => {
    it('throws ERR_CYCLE if its constructor resolves it, and can be built afterwards', () => {
      let asked;
      let calls = 0;
      class Session {
        constructor() {
          if (asked) calls++;
          asked?.resolve('session');
        }
      }
      const app = createResolver({ codegen }).register('session').as(Session).asScoped();
      hot(() => app.create().resolve('session'));
      const child = app.create();
      asked = child;
      fails(() => child.resolve('session'), 'ERR_CYCLE', { path: ['session', 'session'] });
      expect(calls).to.equal(1);
      asked = undefined;
      expect(child.resolve('session')).to.equal(child.resolve('session'));
    });

    it('shares its instance with the interpreter, whichever builds it first', () => {
      const app = box(createResolver({ codegen }), 'session').asScoped();
      hot(() => app.create().resolve('session'));
      const interpreted = (child) => child.invoke(['session', (session) => session]);
      const [first, second] = [app.create(), app.create()];
      expect(interpreted(first)).to.be.instanceOf(Box).and.equal(first.resolve('session'));
      expect(second.resolve('session')).to.equal(interpreted(second));
    });

    for (const key of ['dispose', Symbol.dispose, Symbol.asyncDispose]) {
      it(`does not dispose a child's instance() value that its factory returns (${String(key)})`, async () => {
        let closed = 0;
        const app = createResolver({ codegen })
          .register('same')
          .asFunction((request) => request)
          .asScoped()
          .withParameters()
          .param()
          .ref('request');
        const serve = (request) => {
          const child = app.create().register('request').instance(request);
          expect(child.resolve('same')).to.equal(request);
          return child;
        };
        hot(() => serve({}));
        await serve({ [key]: () => closed++ }).disposeAsync();
        expect(closed).to.equal(0);
      });
    }
  });
}

describe('an instance() value of a child', () => {
  it('is disposed by its hook even if it throws on unknown keys', () => {
    const guarded = new Proxy({}, { get: (_, key) => expect.fail(`no ${String(key)}`) });
    const closed = [];
    const child = createResolver().create().register('env').instance(guarded);
    child.onDispose((value) => void closed.push(value === guarded));
    expect(child.resolve('env') === guarded).to.equal(true);
    child.dispose();
    expect(closed).to.deep.equal([true]);
  });
});
