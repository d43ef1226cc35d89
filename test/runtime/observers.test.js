import { expect } from 'chai';
import { createResolver } from '../../src/index.ts';
import { Box, box, fails, hot, tick } from '../support/helpers.js';

describe('interceptors', () => {
  it('wrap construction, wiring and init, the first added outermost', () => {
    const log = [];
    const around = (label) => (_, next) => [log.push(`${label}(`), next(), log.push(')')][1];
    const app = box(createResolver(), 'x').onInit(() => log.push('init'));
    app.intercept('x', around('named')).intercept('other', around('never'));
    const child = app.create().intercept(around('child'));
    app.intercept(around('global'));
    child.resolve('x');
    expect(log.join(' ')).to.equal('named( child( global( init ) ) )');
  });

  it('are told the name, type, dependencies and resolver', () => {
    const contexts = [];
    const app = box(createResolver().register('v').instance(1), 'x', 'v')
      .register('alias')
      .asAlias('x');
    const child = app.intercept((context, next) => contexts.push(context) && next()).create();
    child.resolve('alias');
    expect(contexts.map(({ resolver, ...rest }) => rest)).to.deep.equal([
      { name: 'x', type: Box, dependencies: ['v'] },
      { name: 'v', type: null, dependencies: [] },
    ]);
    expect(contexts.map(({ resolver }) => resolver)).to.have.ordered.members([child, app]);
  });

  it('run for each build of a transient, and once for a singleton, a scoped service or a value', () => {
    const app = box(box(box(createResolver(), 'many'), 'one').asSingleton(), 'scoped').asScoped();
    let runs = 0;
    app.register('value').instance(0);
    hot(() => app.resolve('many'));
    app.intercept(() => ++runs);
    const twice = ['many', 'one', 'scoped', 'value'].flatMap((name) => [
      app.resolve(name),
      app.resolve(name),
    ]);
    expect(twice).to.deep.equal([1, 2, 3, 3, 4, 4, 5, 5]);
  });

  it("of a parent apply to a child's values, but a child's do not apply to a parent's singleton", () => {
    const app = box(box(createResolver(), 'many'), 'one', 'many').asSingleton();
    const child = app.create().intercept(() => 'swapped');
    expect([child.resolve('one').args[0], child.resolve('many')]).to.deep.equal([
      new Box(),
      'swapped',
    ]);
    box(
      app.intercept('user', (_, next) => next() + 1),
      'handler',
      'user',
    );
    expect(
      hot(() => app.create().register('user').instance(1).resolve('handler')).args,
    ).to.deep.equal([2]);
  });

  it('pass their result to every caller that waits for a cached async service', async () => {
    for (const lifetime of ['asSingleton', 'asScoped']) {
      const app = createResolver().intercept('db', async (_, next) => `wrapped ${await next()}`);
      app
        .register('db')
        .asFunction(async () => 'db')
        [lifetime]();
      const both = await Promise.all([app.resolveAsync('db'), app.resolveAsync('db')]);
      expect(both, lifetime).to.deep.equal(['wrapped db', 'wrapped db']);
    }
  });

  it('get a promise from next() in an async build, and may return one', async () => {
    const app = createResolver()
      .register('db')
      .asFunction(async () => 1);
    app
      .intercept('db', (_, next) => next())
      .intercept('db', (_, next) => next().then((value) => value + 1));
    box(
      app.intercept('late', async (_, next) => [await tick(), next()][1]),
      'late',
      'db',
    );
    expect((await app.resolveAsync('late')).args).to.deep.equal([2]);
    fails(() => app.resolve('late'), 'ERR_ASYNC');
  });

  it('leave a promise that was given to instance() unawaited', () => {
    const promise = Promise.resolve();
    const app = createResolver()
      .register('p')
      .instance(promise)
      .intercept((_, next) => next());
    expect(app.resolve('p')).to.equal(promise);
  });
});

describe('tracing', () => {
  it('reports every look-up, including cache hits, until it is stopped', () => {
    const app = box(box(createResolver(), 'db').asSingleton(), 'repo', 'db', 'db');
    const events = [];
    const stop = app.trace((event) => events.push(event));
    const repo = app.create().resolve('repo');
    expect(
      events.map(({ phase, name, depth, cached }) => `${phase} ${name} ${depth} ${cached}`),
    ).to.deep.equal([
      ...['before repo 0 false', 'before db 1 false', 'after db 1 false'],
      ...['before db 1 true', 'after db 1 true', 'after repo 0 false'],
    ]);
    expect(['instance' in events[0], events[5].instance]).to.have.ordered.members([false, repo]);
    hot(() => app.resolve('db'));
    expect(events).to.have.length(6 + 1201 * 2);
    stop();
    app.resolve('repo');
    expect(events).to.have.length(6 + 1201 * 2);
  });

  it("reports a compiled service at once, and does not report a parent's look-ups to a child's listener", async () => {
    const app = createResolver()
      .register('v')
      .instance(1)
      .register('slow')
      .asFunction(async () => 2);
    const child = app.create();
    hot(() => child.resolve('v'));
    const seen = [];
    const listener = ({ phase, instance, cached }) =>
      phase === 'after' && seen.push([instance, cached]);
    child.trace(listener);
    child.trace(listener)();
    app.resolve('v');
    child.resolve('v');
    await child.resolveAsync('slow');
    expect(seen).to.deep.equal([
      [1, true],
      [2, false],
    ]);
  });
});

describe('listeners, factories and interceptors', () => {
  it("run a parent's listeners before a child's, and use the nearest default factory", () => {
    const log = [];
    const app = box(createResolver(), 'x').setDefaultFactory(() => 'inherited');
    const child = app.create();
    child.trace(({ phase }) => log.push(`child ${phase}`));
    app.trace(({ phase }) => log.push(`parent ${phase}`));
    expect(child.resolve('x')).to.equal('inherited');
    expect(log).to.deep.equal(['parent before', 'child before', 'parent after', 'child after']);
  });

  it('leave no rejection unhandled when an interceptor ignores the promise of next()', async () => {
    const app = createResolver()
      .register('x')
      .asFunction(() => Promise.reject(new Error('unseen')));
    expect(app.intercept((_, next) => next() && 'instead').resolve('x')).to.equal('instead');
    await tick();
  });
});
