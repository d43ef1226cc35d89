import { expect } from 'chai';
import { createResolver, lazy, optional, tagged, token, value } from '../../src/index.ts';
import { graph, toTree, validate } from '../../src/inspect/index.ts';
import { Box, fails, hot, MODES } from '../support/helpers.js';

class Db {}
const URL_ = token('db url');

for (const [mode, create] of Object.entries(MODES)) {
  describe(`dependency lists (${mode})`, () => {
    it('pass names, values, optional, lazy and tagged services', () => {
      const app = create().register('a').instance(1).tag(URL_).register(Db).asSingleton();
      const list = ['a', Db, value('a'), optional('no'), optional(Db), tagged(URL_), lazy('a')];
      app
        .register('class')
        .as(Box, list)
        .register('fn')
        .asFunction((...args) => ({ args }), list);
      const db = app.resolve(Db);
      for (const name of ['class', 'fn']) {
        const { args } = hot(() => app.resolve(name));
        expect([args.pop()(), ...args]).to.deep.equal([1, 1, db, 'a', undefined, db, [1]]);
      }
    });

    it('produce the same registration as withConstructor().param()', () => {
      const app = create()
        .register('short')
        .as(Box, ['a', value(2)]);
      app.register('long').as(Box).withConstructor().param(0).ref('a').param(1).val(2);
      expect(app.getRegistration('short').dependencies).to.deep.equal(
        app.getRegistration('long').dependencies,
      );
    });

    it('turn off $inject and autowiring for the registration', () => {
      class Greedy extends Box {
        static $inject = ['a', 'a'];
        b = null;
        constructor(a, b) {
          super(a, b);
        }
      }
      const app = create().autowired().register('a').instance(1).register('b').instance(2);
      app.register('one').as(Greedy, ['b']).register(Greedy, []);
      expect({ ...app.resolve('one') }).to.deep.equal({ args: [2, undefined], b: null });
      expect(app.resolve(Greedy).args).to.deep.equal([undefined, undefined]);
    });

    it('can be overridden and extended with param()', () => {
      const app = create()
        .register(Box, [value(1), value(2)])
        .withConstructor()
        .param(0)
        .val(3)
        .param()
        .val(4);
      expect(app.resolve(Box).args).to.deep.equal([3, 2, 4]);
    });

    it('can be an array that ends in the function, or a static inject property', () => {
      class Listed extends Box {
        static inject = [Db, value(1)];
      }
      const app = create().register(Db).asSingleton().register(Listed);
      app.register('fn').asFunction([Db, 5, value('x'), (...args) => args]);
      expect(app.resolve('fn')).to.deep.equal([new Db(), 5, 'x']);
      expect(app.resolve(Listed).args).to.deep.equal([new Db(), 1]);
    });

    it('throw and register nothing if an item is invalid', () => {
      const app = create().register('x').as(Db);
      for (const item of [25, {}, undefined, () => {}]) {
        const details = { message: ['value()', 'index 1'] };
        fails(() => app.as(Box, ['a', item]), 'ERR_INVALID_ARGUMENT', details);
        fails(() => app.register(Box, ['a', item]), 'ERR_INVALID_ARGUMENT', details);
      }
      fails(() => app.as(Box, 'a'), 'ERR_INVALID_ARGUMENT', { message: 'an array' });
      fails(() => app.register('y', []), 'ERR_INVALID_ARGUMENT', { message: 'only with a class' });
      expect([app.names(), app.resolve('x')]).to.deep.equal([['x'], new Db()]);
      for (const make of [optional, lazy, tagged, token]) {
        fails(() => make(undefined), 'ERR_INVALID_ARGUMENT', { message: `${make.name}()` });
      }
    });
  });

  describe(`classes and tokens as names (${mode})`, () => {
    it('work wherever a name does', async () => {
      class Base {}
      class Settings {}
      const app = create()
        .register(Base)
        .as(Db)
        .asSingleton()
        .tag(Base)
        .register(URL_)
        .asAlias(Base);
      const db = app.resolve(URL_);
      app
        .register('x')
        .as(Box)
        .withConstructor()
        .param()
        .ref(Base)
        .withProperties()
        .prop('args')
        .refOptional(Base);
      const found = [
        ...[hot(() => app.resolve(Base)), app.tryResolve(Base), await app.resolveAsync(Base)],
        ...[
          ...app.resolveAll(Base),
          ...app.resolveTagged(Base),
          ...(await app.resolveTaggedAsync(Base)),
        ],
        ...[
          app.resolve('x').args,
          app.invoke([Base, (it) => it]),
          app.getRegistration(Base).instance,
        ],
      ];
      expect(new Set(found)).to.have.keys([db]);
      expect(app.build(Base)).to.be.instanceOf(Db).and.not.equal(db);
      expect(
        app.register(Settings).instance({ a: 1 }).merge(Settings, { b: 2 }).resolve(Settings),
      ).to.deep.equal({ a: 1, b: 2 });
      expect(
        app
          .replace(Box, [])
          .intercept(Box, () => 'swapped')
          .resolve(Box),
      ).to.equal('swapped');
      expect([app.unregister(Base), app.contains(Base)]).to.deep.equal([true, false]);
    });

    it('are matched by identity, and the error mentions a different class or token with the same name', () => {
      const app = create().register(Db).register(URL_).instance(1);
      expect(app.contains(class extends Db {})).to.equal(false);
      for (const [name, label] of [
        [class Db {}, 'Db'],
        [token('db url'), 'db url'],
      ]) {
        fails(() => app.resolve(name), 'ERR_NOT_REGISTERED', {
          message: `'${label}' is not registered. A different class`,
        });
      }
    });

    it('appear in names() as symbols that can be resolved, and in messages by their labels', () => {
      const app = create().register(Box, [Db]).register(Db, [URL_]);
      const names = app.names();
      expect(names.map(({ description }) => description)).to.deep.equal(['Box', 'Db']);
      fails(() => app.resolve(names[0]), 'ERR_NOT_REGISTERED', {
        path: [...names, URL_],
        message: 'Box -> Db -> db url',
      });
      expect(validate(app).map(({ path }) => path)).to.deep.equal([[names[1], URL_]]);
      expect(toTree(graph(app, Db))).to.equal('Db (transient)\n└─ db url (missing)\n');
    });

    it('are passed as plain values if a class in an invoke() array is not registered', () => {
      const target = [Db, (given) => given];
      expect([
        create().invoke(target),
        create().canInvoke(target),
        create().dependenciesOf(target),
      ]).to.deep.equal([Db, true, []]);
    });

    it('need no registration for invoke() to construct a class', async () => {
      class Job {
        constructor(a) {
          this.a = a;
        }
      }
      const app = create().register('a').instance(1);
      expect([app.invoke(Job), await app.invokeAsync([value(1), Job])]).to.deep.equal([
        new Job(1),
        new Job(1),
      ]);
    });
  });
}

describe('the exhaustive option', () => {
  it('changes nothing at run time, and cannot be combined with autowired', () => {
    expect(createResolver({ exhaustive: true }).register(Box).resolve(Box).args).to.deep.equal([]);
    fails(() => createResolver({ exhaustive: true, autowired: true }), 'ERR_INVALID_ARGUMENT');
  });
});
