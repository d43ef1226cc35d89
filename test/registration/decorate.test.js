import { expect } from 'chai';
import { createResolver } from '../../src/index.ts';
import { graph, toTree, validate } from '../../src/inspect/index.ts';
import { autowired, Box, fails, hot, loose, MODES, tick } from '../support/helpers.js';

class Db {}

describe('decorate', () => {
  it('throws for a fromScope() name in the parent, and works in the child that registers the name', () => {
    const app = createResolver().register('user').fromScope();
    const shout = (user) => user.toUpperCase();
    fails(() => app.decorate('user', shout), 'ERR_NOT_REGISTERED', { message: 'only a child has' });
    const child = app.create().register('user').instance('guest').decorate('user', shout);
    expect(child.resolve('user')).to.equal('GUEST');
  });

  const wrap =
    (label) =>
    (inner, ...more) => ({ [label]: inner, more });

  it('applies when resolving by name, alias or tag, with the first decorator innermost', () => {
    const app = createResolver()
      .register('x')
      .instance(1)
      .tag('t')
      .register('y')
      .instance(2)
      .tag('t');
    app
      .register('alias')
      .asAlias('x')
      .decorate('x', (x) => `a${x}`)
      .decorate('x', (x, y) => `b${x}${y}`, ['y']);
    expect([app.resolve('x'), app.resolve('alias'), app.resolveTagged('t')]).to.deep.equal([
      'ba12',
      'ba12',
      ['ba12', 2],
    ]);
  });

  for (const [lifetime, runs] of Object.entries({
    withParameters: 4,
    asScoped: 2,
    asSingleton: 1,
  })) {
    it(`runs once for each inner instance, after awaiting that instance (${lifetime})`, async () => {
      const seen = [];
      const app = createResolver()
        .register('x')
        .asFunction(async () => ({}))
        [lifetime]();
      app.decorate('x', async (inner) => seen.push(inner));
      for (const each of [app, app.create()])
        await Promise.all([each.resolveAsync('x'), each.resolveAsync('x')]);
      expect([seen.length, new Set(seen).size, seen[0]]).to.deep.equal([runs, runs, {}]);
    });
  }

  it('wraps a singleton that is already built, and each of several registrations of a name', () => {
    const app = loose()
      .register(Db)
      .asSingleton()
      .register('n')
      .instance(1)
      .register('n')
      .instance(2);
    const db = app.resolve(Db);
    expect(app.decorate(Db, wrap('inner')).resolve(Db).inner).to.equal(db);
    expect(app.decorate('n', (n) => -n).resolve('n')).to.deep.equal([-1, -2]);
    fails(() => app.create().decorate('n', (n) => n), 'ERR_INVALID_ARGUMENT', {
      message: 'several',
    });
  });

  for (const [mode, create] of Object.entries(MODES)) {
    it(`runs hooks and disposal on the inner service, and disposes it before the decorator's dependencies (${mode})`, async () => {
      const log = [];
      const closable = (name) => ({ name, dispose: () => log.push(name) });
      const app = create()
        .register('x')
        .asFunction(() => closable('inner'))
        .eager();
      app.onPause(({ name }) => log.push(`${name} paused`));
      app
        .register('metrics')
        .asFunction(() => tick().then(() => closable('metrics')))
        .asSingleton();
      app.decorate('x', (_inner, _metrics) => closable('outer'), ['metrics']);
      await app.intercept((context, next) => log.push(context.name) && next()).start();
      expect(app.resolve('x').name).to.equal('outer');
      await app.pause();
      await app.disposeAsync();
      expect(log).to.deep.equal(['x', 'metrics', 'inner paused', 'inner', 'metrics']);
    });
  }

  it("in a child does not affect the parent, and follows the parent's replace() and unregister()", () => {
    const app = createResolver()
      .register('x')
      .asFunction(() => 1)
      .tag('t')
      .register('y')
      .instance(2)
      .tag('t');
    const child = app.create().decorate('x', (x) => -x);
    expect(hot(() => [child.resolveTagged('t'), app.resolve('x')])).to.deep.equal([[-1, 2], 1]);
    app.replace('x').instance(5);
    expect([child.resolve('x'), child.names()]).to.deep.equal([-5, ['y', 'x']]);
    app.unregister('x');
    fails(() => child.resolve('x'), 'ERR_NOT_REGISTERED', { path: ['x'], message: 'parent' });
  });

  it("appears as one service in errors, validate, graph and trace, including the decorator's dependencies", () => {
    const app = createResolver()
      .register('user')
      .fromScope()
      .register('x')
      .as(Box, ['a'])
      .asSingleton();
    app.decorate('x', wrap('inner'), ['user']);
    fails(() => app.resolve('x'), 'ERR_NOT_REGISTERED', { path: ['x', 'a'] });
    app.register('a').instance(1);
    fails(() => app.resolve('x'), 'ERR_LIFETIME', { path: ['x', 'user'] });
    expect(validate(app).map(({ code, path }) => [code, ...path])).to.deep.equal([
      ['ERR_LIFETIME', 'x', 'user'],
    ]);
    expect(toTree(graph(app))).to.equal('x (singleton)\n├─ user (fromScope)\n└─ a (value)\n');
    const events = [];
    app.trace(({ phase, name, depth }) => phase === 'before' && events.push(name + depth));
    app.replace('x').as(Box, ['a']).decorate('x', wrap('inner')).resolve('x');
    expect(events).to.deep.equal(['x0', 'a1']);
  });

  it("wraps the result of build(), and autowires the decorator's other parameters", () => {
    const app = autowired()
      .register('n')
      .instance(2)
      .register(Box)
      .asSingleton()
      .register('alias')
      .asAlias(Box);
    app.decorate(Box, (inner, n) => [...inner.args, n]).decorate('alias', (inner) => inner.join());
    expect([app.build(Box, 1), app.build('alias', 3), app.getRegistration(Box).type]).to.deep.equal(
      [[1, 2], '3,2', Box],
    );
  });

  it('refuses a name that is not registered', () => {
    const app = createResolver().register('mailer').instance(1).register('user').fromScope();
    fails(() => app.decorate('mailr', (x) => x), 'ERR_NOT_REGISTERED', {
      message: "mean 'mailer'",
    });
    for (const name of ['user', '$resolver'])
      fails(() => app.decorate(name, (x) => x), 'ERR_NOT_REGISTERED');
    fails(() => app.decorate('mailer', 1), 'ERR_INVALID_ARGUMENT');
  });
});
