import { expect } from 'chai';
import { createResolver } from '../../src/index.ts';
import { Box, box, fails, hot, MODES, rejects, tick } from '../support/helpers.js';

for (const codegen of [false, true]) {
  describe(`invoke() of a compiled function (codegen: ${codegen})`, () => {
    function fn(one, many) {
      return [this, one, many];
    }
    const wire = () => box(createResolver({ codegen }).register('one').instance(1), 'many');

    it("passes thisArg, fresh transients, locals and a child's overrides", () => {
      const app = wire();
      const [, , first] = hot(() => app.invoke(fn));
      expect(app.invoke(fn, { thisArg: 'self' })).to.deep.equal(['self', 1, new Box()]);
      expect(app.invoke(fn)[2]).to.not.equal(first);
      expect(app.invoke(fn, { locals: { one: 2 } })[1]).to.equal(2);
      expect(hot(() => app.create().register('one').instance(3).invoke(fn))[1]).to.equal(3);
      expect(app.replace('one').instance(4).invoke(fn)[1]).to.equal(4);
    });

    it('does not call the function until its async dependencies are ready', async () => {
      let calls = 0;
      const app = wire()
        .register('slow')
        .asFunction(async () => 5);
      const count = (slow) => slow + calls++;
      hot(() => fails(() => app.invoke(count), 'ERR_ASYNC', { path: ['slow'] }));
      expect(await app.invokeAsync(count)).to.equal(5);
    });
  });

  describe(`compiled transients with an async dependency (codegen: ${codegen})`, () => {
    it('are awaited by resolveAsync() and disposeAsync(), and report the whole error path', async () => {
      const log = [];
      let act = () => {};
      class Top extends Box {
        constructor(...args) {
          super(...args);
          act();
        }
      }
      const app = createResolver({ codegen })
        .register('leaf')
        .asFunction(async () => 1);
      box(app, 'mid', 'leaf', 'leaf').register('top').as(Top, ['mid']);
      for (let round = 0; round < 100; round++) {
        expect((await app.resolveAsync('top')).args[0].args).to.deep.equal([1, 1]);
      }
      fails(() => app.resolve('top'), 'ERR_ASYNC', { path: ['top', 'mid', 'leaf'] });
      await tick();
      act = () => app.resolve('missing');
      await rejects(app.resolveAsync('top'), 'ERR_NOT_REGISTERED', { path: ['top', 'missing'] });
      act = () => log.push('built');
      app.resolveAsync('top');
      await app.disposeAsync();
      expect(log).to.deep.equal(['built']);
    });
  });
}

for (const [mode, create] of Object.entries(MODES)) {
  describe(`inject() into many objects (${mode})`, () => {
    it('fills later objects like the first, also if they are frozen or a setter throws', () => {
      const app = create().register('a').instance(1).register('b').instance(2);
      const filled = (object) => app.inject(object) && object;
      expect(hot(() => filled({ a: null, b: undefined, c: null }))).to.deep.equal({
        a: 1,
        b: 2,
        c: null,
      });
      expect(filled({ a: 0 })).to.deep.equal({ a: mode === 'strict' ? 0 : 1 });
      expect(filled(Object.freeze({ a: null }))).to.deep.equal({ a: null });
      const refusing = {
        set a(_) {
          throw new RangeError('no');
        },
      };
      expect(() => filled(refusing)).to.throw(RangeError);
      app.replace('a').instance(3);
      expect(filled({ a: null })).to.deep.equal({ a: 3 });
    });
  });
}
