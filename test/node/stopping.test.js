import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer, get } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { createResolver } from '../../src/index.ts';
import { currentScope, requestScope, runApp, shutdown, stopSignal } from '../../src/node/index.ts';
import { projectWith } from '../support/files.js';
import { fails, gate, rejects, settled, tick, until } from '../support/helpers.js';

let log;
const note = (text) => () => void log.push(text);

describe('shutdown() and stopSignal()', () => {
  beforeEach(() => {
    log = [];
  });

  /**
   * Starts a server that the resolver owns and sends it a request. Resolves once the response has
   * begun.
   */
  async function serving(handle) {
    const app = createResolver().register('pool').as(Object, []).eager().onDispose(note('pool'));
    const scoped = requestScope(app);
    const make = () =>
      createServer((request, response) => scoped(request, response, () => handle(response, app)));
    app
      .register('server')
      .asFunction(make, ['pool'])
      .onStart((server) => once(server.listen(0, '127.0.0.1'), 'listening'));
    await app.onPause((server) => new Promise((done) => server.close(done))).start();
    const server = app.resolve('server');
    const [reply] = await once(
      get({ host: '127.0.0.1', port: server.address().port, agent: false }),
      'response',
    );
    return { app, server, reply: reply.on('error', () => {}).resume() };
  }

  it('abort the signals of the resolver and its descendants before any pause hook, and renew them afterwards', async () => {
    const app = createResolver();
    const child = app.create();
    const [above, own, below] = [app, child, child.create()].map(stopSignal);
    child
      .register('x')
      .instance(1)
      .onPause(() => log.push(own.aborted, stopSignal(child.create()).aborted));
    const done = shutdown(child);
    expect([above.aborted, own.aborted, below.aborted]).to.deep.equal([false, true, true]);
    await done;
    expect([...log, stopSignal(child).aborted, stopSignal(app) === above]).to.deep.equal([
      true,
      true,
      false,
      true,
    ]);
    fails(() => stopSignal({}), 'ERR_INVALID_ARGUMENT');
  });

  it('allow 1,000 abort listeners without a MaxListeners warning', async () => {
    const app = createResolver();
    const warned = note('warning');
    process.on('warning', warned);
    for (let count = 0; count < 1000; count++)
      stopSignal(app).addEventListener('abort', note('ended'));
    await shutdown(app);
    await tick();
    process.off('warning', warned);
    expect(log).to.deep.equal(Array(1000).fill('ended'));
  });

  it('finish promptly if an event stream ends on the stop signal', async () => {
    const { app, reply } = await serving((response) => {
      response.write('data: 1\n\n');
      stopSignal(currentScope()).addEventListener('abort', () => response.end());
    });
    await settled(Promise.all([shutdown(app), once(reply, 'end')]));
    expect(log).to.deep.equal(['pool']);
  });

  it('report two timeouts, not four, for a stream that ignores the stop signal', async () => {
    const { app, server } = await serving((response) => response.write('data: 1\n\n'));
    const { errors } = await rejects(settled(shutdown(app, { timeout: 40 })), 'ERR_DISPOSE');
    server.closeAllConnections();
    expect(errors.filter(({ message }) => message.includes(' 40 ms'))).to.have.length(2);
    expect(log).to.deep.equal(['pool']);
  });

  it('run every pause hook even if one throws, unlike a plain pause()', async () => {
    const app = createResolver().register('server').instance(1).onPause(note('paused'));
    app
      .register('queue')
      .instance(2)
      .onPause(() => JSON.parse(''));
    await app.pause().then(expect.fail, () => {});
    expect(log).to.deep.equal([]);
    await rejects(shutdown(app), 'ERR_DISPOSE', { path: ['queue'] });
    expect(log).to.deep.equal(['paused']);
  });

  for (const delay of [5, 80]) {
    it(`settle only after all disposers when a finished request's timer starts the shutdown after ${delay} ms`, async () => {
      const returned = gate();
      await serving((response, app) => {
        currentScope()
          .register('tx')
          .instance(1)
          .onDispose(() => sleep(40).then(note('tx')));
        response
          .end()
          .on('close', () =>
            setTimeout(() => shutdown(app).then(note('returned')).then(returned.open), delay),
          );
      });
      await settled(returned.promise);
      expect(log).to.deep.equal(['tx', 'pool', 'returned']);
    });
  }

  it("make runApp() reject with the same error as the application's own shutdown() call", async () => {
    const app = createResolver()
      .register('x')
      .instance(1)
      .onStart(note('started'))
      .onDispose(() => JSON.parse(''));
    const running = runApp(app, { signals: ['SIGUSR2'] });
    await until(() => log.length);
    const errors = await settled(
      Promise.all([shutdown(app), running].map((each) => rejects(each, 'ERR_DISPOSE'))),
    );
    expect(errors[0]).to.equal(errors[1]);
  });
});

describe('a real process under runApp', () => {
  const files = {
    'package.json': JSON.stringify({ type: 'module', scripts: { start: 'exec node main.js' } }),
    'main.js': `import { setTimeout as sleep } from 'node:timers/promises';
      import { createResolver } from 'fluent-di';
      import { runApp, shutdown } from 'fluent-di/node';
      const { CLOSING, ITSELF, AFTERWARDS } = process.env;
      process.on('SIGTERM', () => {});
      const app = createResolver().register('db').instance(1)
        .onStart(() => console.log('up') ?? (ITSELF && void setTimeout(() => shutdown(app))))
        .onDispose(() => sleep(+CLOSING).then(() => console.log('closed')));
      await runApp(app);
      if (AFTERWARDS) await new Promise((done) => process.stdin.on('end', done).resume());
      console.log('ended');`,
  };

  async function run(command, env, act) {
    const [program, ...args] = command.split(' ');
    const child = spawn(program === 'node' ? process.execPath : program, args, {
      cwd: projectWith(files),
      env: { ...process.env, npm_config_update_notifier: 'false', ...env },
      detached: true,
      timeout: 20_000,
      killSignal: 'SIGKILL',
    });
    let output = '';
    child.stdout.on('data', (text) => {
      output += text;
    });
    const exit = once(child, 'close');
    await until(() => output.includes('up'));
    await act?.(child);
    return [(await exit)[0], ...output.trim().split('\n')];
  }

  it('shuts down cleanly on one Ctrl-C under npm start, although SIGINT arrives twice', async () => {
    const outcome = await run('npm start --silent', { CLOSING: 200 }, ({ pid }) =>
      process.kill(-pid, 'SIGINT'),
    );
    expect(outcome).to.deep.equal([0, 'up', 'closed', 'ended']);
  });

  it('is not killed by a forwarded signal that arrives after a quick shutdown', async () => {
    async function twice(child) {
      child.kill('SIGINT');
      await once(child.stdout, 'data');
      child.kill('SIGINT');
      child.stdin.end();
    }
    expect(await run('node main.js', { CLOSING: 0, AFTERWARDS: 1 }, twice)).to.deep.equal([
      0,
      'up',
      'closed',
      'ended',
    ]);
  });

  for (const [signal, status] of Object.entries({ SIGINT: 130, SIGTERM: 143 })) {
    it(`exits with ${status} on a second ${signal} more than a second after the first`, async () => {
      const twice = (child) => child.kill(signal) && sleep(1500).then(() => child.kill(signal));
      expect(await run('node main.js', { CLOSING: 15_000 }, twice)).to.deep.equal([status, 'up']);
    });
  }

  it('ends when the application shuts itself down', async () => {
    expect(await run('node main.js', { CLOSING: 0, ITSELF: 1 })).to.deep.equal([
      0,
      'up',
      'closed',
      'ended',
    ]);
  });
});

describe('runApp', () => {
  /**
   * Runs a program, and calls `signal` with each chunk of its output so that the test can send it
   * signals.
   */
  async function run(main, signal) {
    const cwd = projectWith({
      'main.js': `import { createResolver } from 'fluent-di';
        import { runApp } from 'fluent-di/node';
        const app = createResolver().register('x').asFunction(Object, []);
        app.onStart(() => console.log('ready')).onDispose(() => console.log('disposed'));
        ${main}`,
    });
    const child = spawn(process.execPath, ['main.js'], {
      cwd,
      timeout: 20_000,
      killSignal: 'SIGKILL',
    });
    let text = '';
    child.stdout.on('data', (chunk) => {
      text += chunk;
      signal(`${chunk}`, child);
    });
    const [code] = await once(child, 'close');
    return [code, ...text.trim().split('\n')];
  }

  it("lets a cluster's worker exit", async () => {
    const main = `import cluster from 'node:cluster';
      if (cluster.isWorker) await runApp(app.onStart(() => process.kill(process.pid, 'SIGTERM')));
      else cluster.fork().on('exit', (code) => console.log('exit', code));`;
    expect((await run(main, () => {})).slice(-2)).to.deep.equal(['disposed', 'exit 0']);
  });

  it('does not count a forwarded signal as a second one, even if a pause hook blocks for over a second', async () => {
    const main = `app.onPause(async () => {
        console.log('pausing');
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1200);
        await new Promise((done) => setTimeout(done, 50));
      });
      await runApp(app);`;
    const twice = (line, child) => /ready|pausing/.test(line) && child.kill('SIGINT');
    expect(await run(main, twice)).to.deep.equal([0, 'ready', 'pausing', 'disposed']);
  });

  it('with check: true, rejects with every problem and warning, and builds nothing', async () => {
    class Needy {
      constructor(first, second) {}
    }
    const app = createResolver().register('eager').asFunction(expect.fail, []).eager();
    app.register(Needy, ['eager']);
    const doubted = await rejects(runApp(app, { check: true }), 'ERR_INVALID_ARGUMENT', {
      message: 'Needy',
    });
    app.register('a').asFunction(Object, ['gone']);
    const { errors } = await rejects(runApp(app, { check: true }), 'ERR_NOT_REGISTERED', {
      message: ['Needy', 'gone'],
    });
    expect(errors).to.have.length(doubted.errors.length + 1);
    await rejects(runApp(app, { check: 'yes' }), 'ERR_INVALID_ARGUMENT', {
      message: 'true or false',
    });
  });
});
