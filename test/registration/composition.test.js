import { inspect } from 'node:util';
import { expect } from 'chai';
import { createResolver } from '../../src/index.ts';
import { autowired, Box, box, boxWith, fails, hot, loose, MODES } from '../support/helpers.js';

describe('function factories and aliases', () => {
  for (const value of [0, '', false, null, undefined, Number.NaN]) {
    for (const lifetime of ['asSingleton', 'asScoped']) {
      it(`builds a service whose value is ${inspect(value)} only once with ${lifetime}`, () => {
        let builds = 0;
        const app = createResolver().register('x');
        app.asFunction(() => [builds++, value][1]);
        box(app[lifetime](), 'user', 'x');
        expect(hot(() => app.resolve('user').args)).to.deep.equal([value]);
        expect([hot(() => app.resolve('x')), builds]).to.deep.equal([value, 1]);
      });
    }
  }

  for (const value of [0, '', false, null]) {
    it(`does not mistake ${inspect(value)} for a missing value in a child's override or in locals`, () => {
      const app = box(createResolver().register('x').instance('parent'), 'user', 'x');
      const child = app.create().register('x').instance(value);
      expect(hot(() => child.resolve('user').args)).to.deep.equal([value]);
      expect([child.contains('x'), child.tryResolve('x')]).to.deep.equal([true, value]);
      expect(child.invoke((x = 1) => x)).to.equal(value);
      expect(app.invoke((x) => x, { locals: { x: value } })).to.equal(value);
    });
  }

  it("resolves an alias with its target's lifetime, and follows a child's override of the target", () => {
    const app = box(createResolver(), 'one').asSingleton();
    box(app, 'many').register('a').asAlias('one').register('b').asAlias('many');
    expect(app.resolve('a')).to.equal(app.resolve('one'));
    expect(app.resolve('b')).to.not.equal(app.resolve('b'));
    expect(app.create().register('one').instance(1).resolve('a')).to.equal(1);
  });

  it('injects $resolver as an argument, through an alias, and in resolve() and invoke()', () => {
    const app = box(createResolver(), 'shared', '$resolver').asSingleton();
    box(app, 'fresh', 'container').register('container').asAlias('$resolver');
    const child = app.create().register('mine').instance(1);
    expect(child.resolve('$resolver')).to.equal(child);
    expect(child.resolve('fresh').args[0].resolve('mine')).to.equal(1);
    expect(child.resolve('shared').args[0].contains('mine')).to.equal(false);
    expect(child.invoke(($resolver) => $resolver)).to.equal(child);
    expect([app.contains('$resolver'), app.names().includes('$resolver')]).to.deep.equal([
      true,
      false,
    ]);
  });
});

describe('service names', () => {
  const names = ['__proto__', 'toString', 'constructor', 'then', 'a', 'a.b', '0', Symbol('s')];
  for (const [mode, create] of Object.entries(MODES)) {
    it(`get no special treatment, even __proto__, toString or then (${mode})`, async () => {
      const app = create();
      for (const name of names) {
        expect(app.contains(name)).to.equal(false);
        fails(() => app.resolve(name), 'ERR_NOT_REGISTERED', { path: [name] });
        app.register(name).instance({ name }).tag(name);
      }
      box(app, 'all', ...names);
      expect(hot(() => app.resolve('all')).args.map(({ name }) => name)).to.deep.equal(names);
      for (const name of names) {
        expect(hot(() => app.resolve(name))).to.deep.equal({ name });
        expect(app.resolveTagged(name)).to.deep.equal([{ name }]);
      }
      fails(() => app.resolve(0), 'ERR_INVALID_ARGUMENT');
      fails(() => app.resolve(['a']), 'ERR_INVALID_ARGUMENT');
      expect(await app).to.equal(app);
      expect([inspect(app), JSON.stringify(app), `${app}`]).to.deep.equal([
        'DependencyResolver {}',
        '{}',
        '[object DependencyResolver]',
      ]);
    });
  }

  it("are listed by names() once each, the parent's first", () => {
    const app = createResolver().register('a').instance(1).register('b').instance(1);
    app.register('request').fromScope();
    const child = app.create().register('c').instance(1).register('a').instance(2);
    expect(child.names()).to.deep.equal(['b', 'c', 'a']);
  });
});

describe('references', () => {
  it('refOptional passes undefined for a missing name, but throws for a missing dependency of that name', () => {
    const app = boxWith(createResolver(), 'user', 'refOptional', 'cache');
    expect(app.resolve('user').args).to.deep.equal([undefined]);
    expect(app.create().register('cache').instance(1).resolve('user').args).to.deep.equal([1]);
    box(app, 'cache', 'missing');
    fails(() => app.resolve('user'), 'ERR_NOT_REGISTERED', { path: ['user', 'cache', 'missing'] });
  });

  it('refLazy resolves on each call, from the resolver that built the dependent', () => {
    const app = boxWith(createResolver(), 'greeter', 'refLazy', 'user');
    const [first, second] = ['a', 'b'].map((user) => {
      const child = app.create().register('user').instance(user);
      return hot(() => child.resolve('greeter')).args[0];
    });
    expect([first(), second()]).to.deep.equal(['a', 'b']);
    const [late] = app.resolve('greeter').args;
    fails(late, 'ERR_NOT_REGISTERED');
    box(app, 'user');
    expect(late()).to.be.instanceOf(Box).and.not.equal(late());
  });

  it("refTagged lists the parent's services first, in order of registration, except those a child overrides", () => {
    const app = boxWith(loose(), 'host', 'refTagged', 'plugin');
    const child = app.create().register('z').instance('z').tag('plugin');
    for (const [name, value] of ['a1', 'b1', 'a2', 'c1']) {
      app
        .register(name)
        .instance(name + value)
        .tag('plugin', 'plugin');
    }
    expect(hot(() => app.resolve('host').args[0])).to.deep.equal(['a1', 'b1', 'a2', 'c1']);
    expect(child.resolve('host').args[0]).to.deep.equal(['a1', 'b1', 'a2', 'c1', 'z']);
    const hiding = app.create().register('a').instance('hidden');
    expect(hiding.resolve('host').args[0]).to.deep.equal(['b1', 'c1']);
    expect(app.resolveTagged('none')).to.deep.equal([]);
  });

  it('compose makes new plain objects and arrays for each build, and shares all other values', () => {
    const date = new Date(0);
    const key = Symbol('key');
    const app = createResolver().register('a').instance(1).tag('t');
    boxWith(app, 'user', 'compose', ({ ref, refOptional, refLazy, refTagged }) => ({
      list: [{ deep: ref('a') }, refOptional('no'), refTagged('t')],
      lookalike: { kind: 'ref', name: 'a' },
      lazy: refLazy('a'),
      ['__proto__']: ref('a'),
      [key]: date,
    }));
    const [first, second] = [1, 2].map(() => app.resolve('user').args[0]);
    expect(first.list).to.deep.equal([{ deep: 1 }, undefined, [1]]);
    expect(first.lookalike).to.deep.equal({ kind: 'ref', name: 'a' });
    expect(first.lookalike).to.not.equal(second.lookalike);
    expect([first.lazy(), first[key]]).to.have.ordered.members([1, date]);
    expect(Object.getOwnPropertyDescriptor(first, '__proto__').value).to.equal(1);
  });
});

describe('changing registrations', () => {
  it('replace takes effect in children made earlier, and leaves built instances alone', () => {
    const closed = [];
    const app = createResolver().register('db');
    app.asFunction(() => ({ dispose: () => closed.push('old') })).asSingleton();
    box(box(app, 'repo', 'db').asSingleton(), 'handler', 'db');
    const child = app.create();
    const old = child.resolve('repo').args[0];
    hot(() => [child.resolve('db'), child.resolve('handler')]);
    app.replace('db').instance('new');
    expect([child.resolve('db'), child.resolve('handler').args[0]]).to.deep.equal(['new', 'new']);
    expect(child.resolve('repo').args[0]).to.equal(old);
    app.dispose();
    expect(closed).to.deep.equal(['old']);
  });

  for (const others of [0, 20]) {
    it(`unregister removes only this resolver's registration, among ${others} others`, () => {
      const child = loose().register('a').instance('parent').create();
      for (let index = 0; index < others; index++) child.register(`n${index}`).instance(index);
      child.register('a').instance(1).register('a').instance(2);
      expect([child.unregister('a'), child.unregister('a')]).to.deep.equal([true, false]);
      expect([child.resolve('a'), child.names().length]).to.deep.equal(['parent', others + 1]);
    });
  }

  it("merge changes a copy, keeps the prototype and tags, and leaves the parent's object unchanged", () => {
    const original = Object.assign(new Box(), { a: 1, deep: { x: 1 } });
    const app = createResolver().merge('settings', original);
    app.replace('settings').instance(original).tag('t');
    const child = app.create().merge('settings', JSON.parse('{"deep":{},"__proto__":{"p":1}}'));
    const merged = child.resolve('settings');
    expect(merged).to.be.instanceOf(Box);
    expect([merged.a, merged.deep, merged.p]).to.deep.equal([1, {}, undefined]);
    expect(child.resolveTagged('t')).to.have.members([merged]);
    expect(app.resolve('settings').deep).to.deep.equal({ x: 1 });
  });

  it('merge throws unless the name is registered once, with an object as its value', () => {
    const app = box(loose(), 'made').register('number').instance(1).register('list').instance([]);
    app.register('two').instance({}).register('two').instance({});
    for (const name of ['made', 'number', 'list', 'two']) {
      fails(() => app.merge(name, {}), 'ERR_INVALID_ARGUMENT', { message: 'replace()' });
    }
  });

  it('use returns what the module returns, or else the resolver', () => {
    const app = createResolver();
    expect([app.use(() => {}), app.use(() => 0)]).to.have.ordered.members([app, 0]);
  });

  it('a second as() discards the earlier arguments and the cached instance', () => {
    const app = box(loose(), 'x', 'missing').asScoped().as(Box).asSingleton();
    const first = app.resolve('x');
    expect(app.as(Box).asSingleton().resolve('x')).to.be.instanceOf(Box).and.not.equal(first);
  });
});

describe('resolving and invoking', () => {
  it('tryResolve returns undefined for a missing name, but throws for a missing dependency', () => {
    const app = box(createResolver(), 'a', 'missing');
    expect(app.tryResolve('missing')).to.equal(undefined);
    fails(() => app.tryResolve('a'), 'ERR_NOT_REGISTERED');
  });

  it('resolveAll always gives one item for each registration', () => {
    const app = loose().register('list').instance([1]).register('alias').asAlias('two');
    app.register('two').instance(1).register('two').instance(2);
    const results = ['none', 'list', 'two', 'alias'].map((name) => app.resolveAll(name));
    expect(results).to.deep.equal([[], [[1]], [1, 2], [1, 2]]);
  });

  it('build returns a new instance, and passes its arguments to the parameters that no service fills', () => {
    class Report {
      constructor(title, db, pages = 1, { locale } = {}) {
        this.got = [title, db, pages, locale];
      }
    }
    const app = autowired()
      .register('db')
      .instance('DB')
      .register('report')
      .as(Report)
      .asSingleton();
    app.register('alias').asAlias('report');
    expect(app.build('report', 'T').got).to.deep.equal(['T', 'DB', 1, undefined]);
    expect(app.build('alias', 'T', 2, { locale: 'fi' }).got).to.deep.equal(['T', 'DB', 2, 'fi']);
    expect(app.getRegistration('report').instance).to.equal(null);

    const explicit = createResolver()
      .register('x')
      .as(Box)
      .withConstructor()
      .param(1)
      .val(undefined);
    expect(explicit.build('x', 'a', 'b').args).to.deep.equal(['a', undefined, 'b']);
    expect(explicit.register('r').as(Report).build('r', 'T').got[0]).to.equal('T');
    expect(explicit.register('type').instance(Box).build('type', 1)).to.deep.equal(new Box(1));
  });

  it('build refuses values, several registrations and missing names', () => {
    const app = box(box(loose(), 'two'), 'two').register('value').instance({});
    app.register('dangling').asAlias('missing');
    for (const name of ['two', 'value']) fails(() => app.build(name), 'ERR_INVALID_ARGUMENT');
    for (const name of ['missing', 'dangling']) fails(() => app.build(name), 'ERR_NOT_REGISTERED');
  });

  it("invoke prefers locals for the function's own parameters, but not for their dependencies", () => {
    const app = box(createResolver().register('a').instance('A'), 'user', 'a');
    const locals = { a: 'local', extra: 1 };
    expect(app.invoke((a, user, { extra }) => [a, user.args[0], extra], { locals })).to.deep.equal([
      'local',
      'A',
      1,
    ]);
    expect(app.invoke(['a', (x) => x], { locals })).to.equal('local');
    fails(() => app.invoke(['valueOf', () => 0], { locals }), 'ERR_NOT_REGISTERED');
    app.setNameTransformer((name) => name.toUpperCase());
    expect(app.invoke((a, b) => [a, b], { locals: { a: 1, B: 2 } })).to.deep.equal([1, 2]);
  });

  it('partial resolves dependencies again on each call, and keeps `this`', () => {
    const app = createResolver().register('a').instance(1);
    const fn = app.partial(function (x, a, y) {
      return [this, x, a, y];
    });
    expect(fn.call('self', 'x', 'y')).to.deep.equal(['self', 'x', 1, 'y']);
    app.replace('a').instance(2);
    expect(fn('x', 'y')[2]).to.equal(2);
    expect(app.partial(['a', (...args) => args])('x')).to.deep.equal([2, 'x']);
  });

  it('canInvoke checks only the required parameters', () => {
    for (const create of Object.values(MODES)) {
      const app = create().register('a').instance(1);
      const answers = [
        (a, b = 1) => 0,
        (a, b) => 0,
        ({ b }) => 0,
        ['a', 5, () => 0],
        ['b', () => 0],
      ];
      expect(answers.map((fn) => app.canInvoke(fn))).to.deep.equal([
        true,
        false,
        false,
        true,
        false,
      ]);
    }
    expect(createResolver().canInvoke(((a) => a).bind(null))).to.equal(false);
  });
});

describe('the registration in progress', () => {
  it('can be continued after another name is unregistered', () => {
    const app = box(box(loose(), 'other'), 'open');
    app.unregister('other');
    expect(app.param().val(1).resolve('open').args).to.deep.equal([1]);
  });

  it("lets a repeated param() overwrite the argument, and keeps each method's arguments separate", () => {
    const app = loose()
      .autowired()
      .register('x')
      .as(Set)
      .withConstructor()
      .param(0)
      .ref('missing')
      .param(0)
      .val([1]);
    app.withProperties().func('add').param().val(2).func('delete').param().val(1);
    expect([...app.resolve('x')]).to.deep.equal([2]);
  });

  it('drops scoped instances and eager() when its provider is replaced, and keeps setFactory() for a class', async () => {
    const app = box(loose(), 'x').asScoped();
    const first = app.resolve('x');
    expect(app.as(Box).asScoped().resolve('x')).to.not.equal(first);
    await app
      .as(Box)
      .eager()
      .asFunction(() => expect.fail('was built'))
      .start();
    expect(
      app
        .as(Box)
        .setFactory(() => 1)
        .as(Box)
        .resolve('x'),
    ).to.equal(1);
    expect(app.asFunction(() => 2).resolve('x')).to.equal(2);
  });
});

describe('extra arguments to build() and partial()', () => {
  it('never replace a compose() argument, and fill parameters whose names cannot be read', () => {
    const app = boxWith(autowired(), 'composed', 'compose', () => []);
    expect(app.build('composed', 1).args).to.deep.equal([[], 1]);
    expect(app.partial(((a, b) => a + b).bind(null))(1, 2)).to.equal(3);
    expect(app.partial(([a]) => a)([1])).to.equal(1);
    app
      .register('typo')
      .asFunction((a) => a)
      .withParameters()
      .param('b')
      .val(1);
    fails(() => app.build('typo', 1), 'ERR_UNKNOWN_MEMBER');
  });
});
