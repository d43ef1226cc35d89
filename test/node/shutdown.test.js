import { expect } from 'chai';
import fastify from 'fastify';
import { createResolver } from '../../src/index.ts';
import { currentScope, requestScope, runApp, runInScope, shutdown } from '../../src/node/index.ts';
import { gate, rejectionOf, rejects, settled, tick, until } from '../support/helpers.js';

const never = () => new Promise(() => {});
let log;
let app;
const note = (text) => () => void log.push(text);

function wire() {
  log = [];
  app = createResolver().register('pool').as(Object, []).asSingleton().onDispose(note('pool'));
  app
    .register('tx')
    .asFunction((pool) => ({ pool }), ['pool'])
    .asScoped()
    .onDispose(() => tick().then(note('tx')));
  app.register('server').instance({}).onStart(note('listening')).onPause(note('paused'));
}

describe('shutdown', () => {
  beforeEach(wire);

  it('runs the pause hooks, waits for open scopes, which can still build services, and then disposes', async () => {
    const { promise, open } = gate();
    const job = runInScope(app.create(), (scope) => promise.then(() => scope.resolve('tx')));
    const done = Promise.all([shutdown(app), shutdown(app)]);
    await tick();
    expect(log).to.deep.equal(['paused']);
    open();
    await Promise.all([job, done]);
    expect(log).to.deep.equal(['paused', 'tx', 'pool']);
  });

  it('does not deadlock when it is awaited inside scopes, even by two callers', async () => {
    const late = gate();
    const inside = (ready) =>
      runInScope(
        app,
        (outer) => outer.resolve('tx') && runInScope(app, () => ready.then(() => shutdown(app))),
      );
    const jobs = [inside(tick()), inside(late.promise)];
    await until(() => log.length);
    late.open();
    await settled(Promise.all(jobs));
    expect(log).to.deep.equal(['paused', 'tx', 'tx', 'pool']);
  });

  for (const caller of ['nobody', 'a handler', 'its onClose hook']) {
    it(`disposes Fastify's transactions before the pool, when ${caller} also calls shutdown() @evaluates`, async () => {
      const server = fastify({ forceCloseConnections: 'idle' }).addHook(
        'onRequest',
        requestScope(app),
      );
      server.get('/', async (_, reply) => {
        currentScope().resolve('tx');
        if (caller === 'a handler') await shutdown(app);
        return reply.header('connection', 'close').send('done');
      });
      if (caller === 'its onClose hook') server.addHook('onClose', () => shutdown(app));
      app.onPause(() => server.close());
      const url = await server.listen({ host: '127.0.0.1', port: 0 });
      expect(await (await settled(fetch(url))).text()).to.equal('done');
      await settled(shutdown(app));
      expect(log).to.deep.equal(['tx', 'pool']);
    });
  }

  it('continues after an error or a timeout in each step, and reports all of them', async () => {
    const failure = new Error('pause');
    app
      .onPause(() => Promise.reject(failure))
      .register('queue')
      .instance(1)
      .onDispose(never);
    runInScope(app, (scope) => never(scope.resolve('tx')));
    const { errors } = await rejects(settled(shutdown(app, { timeout: 20 })), 'ERR_DISPOSE', {
      message: ['pause', 'open scopes (1 left)', "'queue'"],
    });
    expect([errors.map((error) => error.code ?? error), log]).to.deep.equal([
      [failure, 'ERR_TIMEOUT', 'ERR_TIMEOUT'],
      ['tx', 'pool'],
    ]);
    await settled(shutdown(app));
  });

  it('names the service whose pause hook hangs, and still disposes the others', async () => {
    app.onPause(never).resolve('pool');
    await rejects(settled(shutdown(app, { timeout: 20 })), 'ERR_DISPOSE', { path: ['server'] });
    expect(log).to.deep.equal(['pool']);
  });

  it('refuses bad options', async () => {
    await rejects(shutdown(app, { timeOut: 1 }), 'ERR_INVALID_ARGUMENT');
    await rejects(runApp(app, { signals: ['TERM'] }), 'ERR_INVALID_ARGUMENT', {
      message: 'SIGTERM',
    });
  });
});

describe('runApp', () => {
  beforeEach(wire);
  const signals = ['SIGUSR2', 'SIGHUP'];
  const listeners = () => signals.map((signal) => process.listenerCount(signal));

  it('runs until the first signal, and removes its signal listeners only after the shutdown', async () => {
    const before = listeners();
    const running = runApp(app, { signals });
    await tick();
    process.emit('SIGUSR2');
    process.emit('SIGHUP');
    expect(listeners()).to.deep.equal(before.map((count) => count + 1));
    await running;
    expect(listeners()).to.deep.equal(before);
    expect(log).to.deep.equal(['listening', 'paused']);
  });

  it('lets start() finish before shutting down if a signal arrives during startup', async () => {
    app.register('slow').asFunction(tick).eager().onDispose(note('slow'));
    const running = runApp(app, { signals });
    process.emit('SIGUSR2');
    await running;
    expect(log).to.deep.equal(['listening', 'paused', 'slow']);
  });

  it('shuts down and rejects if starting fails', async () => {
    const failure = new Error('start');
    app
      .register('bad')
      .asFunction((_pool) => Promise.reject(failure), ['pool'])
      .eager();
    const before = listeners();
    expect(await rejectionOf(runApp(app, { signals }))).to.equal(failure);
    expect([log, listeners()]).to.deep.equal([['paused', 'pool'], before]);
  });
});
