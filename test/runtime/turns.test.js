import { expect } from 'chai';
import fastify from 'fastify';
import { autowired, box, fails, gate, rejects, settled, tick } from '../support/helpers.js';
import { createResolver, needsFull } from '../support/subject.js';

const never = () => new Promise(() => {});
const timers = () => process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length;

describe('overlapping calls of start(), pause(), resume() and dispose', () => {
  let log;
  beforeEach(() => {
    log = [];
  });
  const note = (text) => () => void log.push(text);
  const slowly = (text) => () => tick().then(note(text));
  const value = (app, name) => app.register(name).instance({});

  describe("a disposer's error, when a factory or a hook has also called disposeAsync()", () => {
    const broken = () => Promise.reject(new Error('broken'));
    function begunByBuild() {
      const app = value(createResolver(), 'db').onDispose(broken);
      app
        .register('quitter')
        .asFunction(() => void app.disposeAsync())
        .resolve('quitter');
      return app;
    }

    it('rejects each outside disposeAsync() that joins, and no later one', async () => {
      const app = begunByBuild();
      const calls = [app.disposeAsync(), app.disposeAsync()];
      await Promise.all(calls.map((call) => rejects(call, 'ERR_DISPOSE')));
      await app.disposeAsync();
    });

    it('rejects the next disposeAsync() if no outside call has joined', async () => {
      const app = begunByBuild();
      await tick();
      await rejects(app.disposeAsync(), 'ERR_DISPOSE');
    });

    it('rejects the outside disposeAsync() that began the disposal', async () => {
      const app = value(createResolver(), 'db').onDispose(broken);
      value(app, 'quitter').onDispose(() => app.disposeAsync());
      await rejects(app.disposeAsync(), 'ERR_DISPOSE');
    });
  });

  for (const hook of [false, () => {}]) {
    it(`disposeAsync() reaches the disposers while workers keep resolving (tracked: ${!!hook}) @full`, async () => {
      needsFull('builds during disposal');
      let running = true;
      const app = createResolver().register('job').asFunction(tick).onDispose(hook);
      value(app, 'workers').onDispose(() => {
        running = false;
      });
      async function work() {
        for (let jobs = 0; running && jobs < 1000; jobs++) await app.resolveAsync('job');
        expect(running).to.equal(false);
      }
      const workers = [work(), tick().then(work)];
      await tick();
      await settled(Promise.all([app.disposeAsync(), ...workers]));
    });
  }

  it('disposeAsync() waits for a build that began later only if it uses an owned service @full', async () => {
    const [early, holding, free] = [gate(), gate(), gate()];
    const app = value(autowired(), 'db').onDispose(note('db'));
    app.register('early').asFunction(() => early.promise);
    app
      .register('holding')
      .asFunction((db) => holding.promise)
      .asSingleton()
      .onDispose(note('holding'));
    app
      .register('free')
      .asFunction(() => free.promise)
      .asSingleton()
      .onDispose(note('free'));
    app.resolveAsync('early');
    const done = app.disposeAsync();
    for (const name of ['holding', 'free']) app.resolveAsync(name);
    early.open();
    await tick();
    holding.open();
    await settled(done);
    expect(log).to.deep.equal(['holding', 'db']);
    free.open();
    await tick();
    expect(log).to.deep.equal(['holding', 'db', 'free']);
  });

  for (const strict of [true, false]) {
    it(`dispose() disposes nothing while disposeAsync() is running (strict: ${strict}) @full`, async () => {
      const flush = gate();
      const app = value(createResolver({ strict }), 'db').onDispose(note('db'));
      value(app, 'queue').onDispose(() => flush.promise.then(note('queue')));
      const first = app.disposeAsync();
      if (strict) fails(() => app.dispose(), 'ERR_ASYNC', { message: "'queue'" });
      else app.dispose();
      const later = app.disposeAsync().then(note('later'));
      await tick();
      expect(log).to.deep.equal([]);
      flush.open();
      await Promise.all([first, later]);
      expect(log).to.deep.equal(['queue', 'db', 'later']);
    });
  }

  it('run one after the other, in the order of the calls @full', async () => {
    const app = createResolver().register('x').asFunction(slowly('built')).eager();
    app.onPause(slowly('paused')).onResume(note('resumed')).onDispose(note('closed'));
    await Promise.all([app.start(), app.pause(), app.resume(), app.disposeAsync(), app.pause()]);
    expect(log).to.deep.equal(['built', 'paused', 'resumed', 'closed']);
  });

  it('pause() runs no hook on a service that dispose() has disposed meanwhile @full', async () => {
    const app = value(createResolver(), 'a').onPause(note('a paused')).onDispose(note('a closed'));
    const paused = value(app, 'b').onPause(tick).pause();
    app.dispose();
    await paused;
    expect(log).to.deep.equal(['a closed']);
  });

  describe('from a hook or a factory that the resolver is waiting for', () => {
    for (const step of ['onDispose', 'onPause']) {
      it(`do not hang when Fastify closes in ${step} and its onClose calls disposeAsync() @evaluates @full`, async () => {
        const app = value(createResolver(), 'db').onDispose(note('db'));
        const server = fastify().addHook('onClose', () => app.disposeAsync());
        await server.listen({ host: '127.0.0.1', port: 0 });
        // The small resolver lacks a step below, and then nothing closes the server.
        server.server.unref();
        app
          .register('server')
          .instance(server)
          [step](() => server.close().then(note('server')));
        await settled(app.pause().then(() => app.disposeAsync()));
        expect(log).to.deep.equal(['server', 'db']);
      });
    }

    for (const method of ['start', 'pause', 'resume', 'disposeAsync']) {
      const tag = method === 'pause' || method === 'resume' ? ' @full' : '';
      it(`do not hang when a child's disposer awaits ${method}() on its resolver argument${tag}`, async () => {
        const child = value(createResolver().create(), 'db').onDispose(note('db'));
        value(child, 'x').onDispose(async (_, resolver) => {
          await tick();
          await resolver[method]();
          log.push('x');
        });
        await settled(child.disposeAsync());
        expect(log).to.deep.equal(['x', 'db']);
      });
    }

    it("do not hang when a disposer calls disposeAsync() on the service's own $resolver @full", async () => {
      const app = autowired().register('x');
      app.asFunction(($resolver) => ({
        dispose: () => tick().then(() => $resolver.disposeAsync()),
      }));
      const child = app.asScoped().create();
      child.resolve('x');
      await settled(child.disposeAsync());
      expect(child.names()).to.deep.equal([]);
    });

    it('do not hang when a factory awaits disposeAsync() @full', async () => {
      const app = autowired().register('x');
      app.asFunction(async ($resolver) => [await tick(), await $resolver.disposeAsync()]);
      await settled(app.asSingleton().onDispose(note('x')).resolveAsync('x'));
      await app.disposeAsync();
      expect(log).to.deep.equal(['x']);
    });

    it("let a root's disposer resolve a new singleton after an await @full", async () => {
      needsFull('builds during disposal');
      const app = box(createResolver(), 'logger').asSingleton().onDispose(note('logger'));
      await value(app, 'x')
        .onDispose(() => tick().then(() => app.resolve('logger')))
        .disposeAsync();
      expect(log).to.deep.equal(['logger']);
    });
  });

  describe('disposeAsync() with a timeout', () => {
    const timedOut = async (promise) =>
      (await rejects(settled(promise), 'ERR_DISPOSE')).errors.map(
        ({ code, path }) => `${code} ${path}`,
      );

    it('reports a disposer that hangs, and disposes the other services @full', async () => {
      const app = value(value(createResolver(), 'db').onDispose(slowly('db')), 'queue').onDispose(
        never,
      );
      expect(await timedOut(app.disposeAsync({ timeout: 20 }))).to.deep.equal([
        'ERR_TIMEOUT queue',
      ]);
      expect([log, app.names()]).to.deep.equal([['db'], []]);
    });

    it("reports a child's disposer that awaits its own disposal through an outer variable @full", async () => {
      const child = value(createResolver().create(), 'x');
      child
        .onDispose(() => tick().then(() => child.disposeAsync()))
        .disposeAsync()
        .catch(() => {});
      expect(await timedOut(child.disposeAsync({ timeout: 20 }))).to.deep.equal(['ERR_TIMEOUT x']);
    });

    it('reports only the factory that hangs, and disposes its service when that arrives @full', async () => {
      const { promise, open } = gate();
      const app = createResolver()
        .register('db')
        .asFunction(() => promise)
        .asSingleton();
      box(app.onDispose(note('db')), 'repo', 'db')
        .asSingleton()
        .resolveAsync('repo');
      expect(await timedOut(app.disposeAsync({ timeout: 20 }))).to.deep.equal(['ERR_TIMEOUT db']);
      await settled(app.disposeAsync());
      open({});
      await tick();
      expect(log).to.deep.equal(['db']);
    });

    it('reports the hook of an earlier pause() that hangs @full', async () => {
      const app = value(createResolver(), 'server').onPause(never).onDispose(note('closed'));
      app.pause();
      expect(await timedOut(app.disposeAsync({ timeout: 20 }))).to.deep.equal([
        'ERR_TIMEOUT server',
      ]);
      expect(log).to.deep.equal(['closed']);
    });

    it('leaves no timer behind @full', async () => {
      await tick();
      const before = timers();
      await value(createResolver(), 'x').onDispose(tick).disposeAsync({ timeout: 1e12 });
      expect(timers()).to.equal(before);
    });

    it("rejects an invalid timeout, and ignores an argument such as a signal's name @full", async () => {
      const app = value(createResolver(), 'x').onDispose(note('x'));
      for (const options of [500, { timeout: -1 }, { timeout: '5' }, { timeOut: 5 }]) {
        await rejects(app.disposeAsync(options), 'ERR_INVALID_ARGUMENT', { message: 'timeout' });
      }
      await app.disposeAsync('SIGTERM');
      expect(log).to.deep.equal(['x']);
    });
  });
});
