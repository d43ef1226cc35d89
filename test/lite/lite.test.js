import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import * as built from 'fluent-di/lite';
import { configure } from '../../src/config/index.ts';
import { currentScope, fetchScope, runInScope, scopeOf } from '../../src/http/index.ts';
import { graph, profile, toTree, validate, warnings } from '../../src/inspect/index.ts';
import { createResolver, lazy, tagged, value } from '../../src/lite/index.ts';
import { shutdown } from '../../src/node/index.ts';
import { fork } from '../../src/testing/index.ts';
import { projectWith } from '../support/files.js';
import { Box, fails, gate, rejects, settled, tick } from '../support/helpers.js';
import { TOOLS } from '../support/tools.js';

describe('fluent-di/lite', () => {
  let log;
  beforeEach(() => {
    log = [];
  });
  const note = (text) => () => void log.push(text);
  const boxed = (...list) => createResolver().register('x').as(Box, list);

  it('is built as one file that neither generates code nor reads function source', () => {
    expect(
      built
        .createResolver()
        .register(Box, [built.value(1)])
        .resolve(Box).args,
    ).to.deep.equal([1]);
    for (const file of ['dist/lite.js', 'dist/lite.cjs'])
      expect(readFileSync(file, 'utf8')).not.to.match(
        /\bimport\b.* from|require\(|new Function|prototype\.toString/,
      );
  });

  for (const [code, wire] of [
    ['ERR_INVALID_ARGUMENT', (app) => app.register('x')],
    ['ERR_INVALID_ARGUMENT', (app) => app.register('$resolver')],
    ['ERR_INVALID_ARGUMENT', (app) => app.register('y').instance(undefined)],
    [
      'ERR_INVALID_ARGUMENT',
      (app) =>
        app
          .register('y')
          .asFunction((db) => db)
          .resolve('y'),
    ],
    [
      'ERR_INVALID_ARGUMENT',
      (app) =>
        app
          .register('y')
          .as(Object.assign(class {}, { $inject: ['x'] }))
          .resolve('y'),
    ],
    ['ERR_CHAIN_ORDER', (app) => app.register('y').resolve('y')],
    ['ERR_CHAIN_ORDER', (app) => app.register('y').instance(1).asScoped()],
    ['ERR_CHAIN_ORDER', (app) => app.eager().asScoped()],
    ['ERR_CHAIN_ORDER', (app) => app.val(1)],
    ['ERR_CHAIN_ORDER', (app) => app.withConstructor().param(0)],
    ['ERR_CHAIN_ORDER', (app) => app.withConstructor().param().resolve('x')],
    ['ERR_UNKNOWN_MEMBER', (app) => app.onInit('nope').resolve('x')],
    ['ERR_CYCLE', (app) => app.asSingleton().withProperties().prop('self').ref('x').resolve('x')],
    [
      'ERR_TOO_DEEP',
      (app) =>
        app
          .replace('x')
          .asFunction(() => app.resolve('x'))
          .resolve('x'),
    ],
  ]) {
    it(`refuses ${`${wire}`.replace(/\s+/g, '').slice(7)}`, () => fails(() => wire(boxed()), code));
  }

  it('injects a promise given to instance() and a thenable service without awaiting them', async () => {
    const [promise, query] = [Promise.resolve(1), { then: expect.fail }];
    const app = boxed('promise', 'query').register('promise').instance(promise);
    app
      .register('query')
      .asFunction(() => query, ['slow'])
      .eager()
      .register('slow')
      .asFunction(tick);
    await app.start();
    expect(app.use((it) => it.resolve('x')).args).to.have.ordered.members([promise, query]);
  });

  it('rejects with ERR_CYCLE when two concurrent factories resolve each other through a child', async () => {
    const app = createResolver();
    for (const [name, other] of ['ab', 'ba'])
      app
        .register(name)
        .asFunction((view) => tick().then(() => view.create().resolveAsync(other)), ['$resolver'])
        .asSingleton();
    await settled(
      Promise.all(['a', 'b'].map((name) => rejects(app.resolveAsync(name), 'ERR_CYCLE'))),
    );
  });

  it('shares one disposeAsync() between callers, and does not hang when a disposer calls it again', async () => {
    const app = boxed()
      .asSingleton()
      .onDispose(async (_, view) => {
        await view.disposeAsync(await tick());
        await rejects(app.disposeAsync(), 'ERR_ASYNC');
        view.resolve('audit');
      });
    app.register('audit').as(Box).asSingleton().onDispose(note('audit')).resolve('x');
    const done = Promise.all([app[Symbol.asyncDispose](), app.disposeAsync()]);
    fails(() => app.resolve('audit'), 'ERR_NOT_REGISTERED');
    fails(() => app.dispose(), 'ERR_ASYNC');
    await settled(done);
    expect([log, app.contains('x')]).to.deep.equal([['audit'], false]);
  });

  it('disposes services that become ready after dispose(), dependents first', async () => {
    const pool = gate();
    const app = boxed('pool').asSingleton().onDispose(note('x'));
    app
      .register('pool')
      .asFunction(() => pool.promise)
      .asSingleton()
      .onDispose(note('pool'))
      .resolveAsync('x');
    fails(() => app[Symbol.dispose](), 'ERR_ASYNC');
    pool.open({});
    await app.disposeAsync();
    expect(log).to.deep.equal(['x', 'pool']);
  });

  it("works with fetchScope(), and builds a singleton outside the request's scope", async () => {
    const app = boxed('request', 'outside').asScoped().onDispose(note('closed'));
    app
      .register('outside')
      .asFunction(() => [currentScope()])
      .asSingleton();
    const request = new Request('http://localhost/');
    const { args } = await fetchScope(app, (it) => scopeOf(it).resolve('x'))(request);
    await runInScope(app, tick);
    expect([args, log]).to.deep.equal([[request, [undefined]], ['closed']]);
  });

  it('works with validate(), warnings(), graph() and fork()', () => {
    const app = boxed('alias', lazy('gone'), tagged('none'), value(1))
      .eager()
      .onInit(note('init'))
      .onDispose(false);
    app
      .withProperties()
      .prop('p')
      .ref('db')
      .register('alias')
      .asAlias('db')
      .register('db')
      .instance('real')
      .tag('t');
    app
      .register('user')
      .fromScope()
      .register('chained')
      .as(Box)
      .asScoped()
      .withConstructor()
      .param();
    const child = app
      .create()
      .register('own')
      .asFunction(Array.of, [tagged('t')]);
    expect([...validate(child), ...warnings(child)].map(({ code }) => code)).to.deep.equal([
      'ERR_NOT_REGISTERED',
      'ERR_CHAIN_ORDER',
      'WARN_EMPTY_TAG',
    ]);
    expect(toTree(graph(child, 'own'))).to.include('db');
    const { args, p } = fork(child).mock('db', 'mock').resolve('x');
    expect([args[0], p, app.resolve('x').p, log]).to.deep.equal([
      'mock',
      'mock',
      'real',
      ['init', 'init'],
    ]);
  });

  it('injects the new service after replace(), or after a child overrides the name', () => {
    const app = boxed('db').register('db').instance('old');
    const child = app.create();
    const got = () => [app, child].map((each) => each.resolve('x').args[0]);
    expect(got()).to.deep.equal(['old', 'old']);
    child.register('db').instance('own');
    app.replace('db').instance('new');
    expect(got()).to.deep.equal(['new', 'own']);
  });

  it('can be checked by `fluent-di check`', () => {
    const cwd = projectWith({
      'app.js':
        "import { createResolver } from 'fluent-di/lite'; export const app = createResolver().register('a').asAlias('b');",
    });
    const { status, stdout } = spawnSync(
      process.execPath,
      [TOOLS['fluent-di'], 'check', 'app.js'],
      { cwd, encoding: 'utf8' },
    );
    expect([status, stdout.includes("a -> b: 'b' is not registered")]).to.deep.equal([1, true]);
  });

  it('is refused by shutdown(), profile() and configure(), with an error that names it', async () => {
    for (const use of [shutdown, profile, async (app) => configure(app, {})])
      await rejects(use(boxed()), 'ERR_INVALID_ARGUMENT', { message: 'fluent-di/lite' });
  });
});
