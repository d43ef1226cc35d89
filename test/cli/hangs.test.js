import { expect } from 'chai';
import { runCommand } from '../support/command.js';

const profile = (body, signals) => runCommand('profile --out out.html', body, signals);
const rowOf = (stdout, label) => stdout.split('\n').find((row) => row.startsWith(`${label} `, 2));

/**
 * Source of a function that hangs while a timer keeps the process alive, and prints "stuck" 20 ms
 * later.
 */
const STUCK = `() => { setInterval(() => {}, 1000); setTimeout(console.error, 20, 'stuck'); return never(); }`;

describe('profile of a start-up that hangs @slow', () => {
  const hangs = {
    factory: `add('db', [], never).asSingleton();`,
    'init hook': `add('db').asSingleton().onInit(never);`,
    'start hook': `add('db').onStart(never);`,
    decorator: `add('db').asSingleton().decorate('db', never, []);`,
  };
  for (const [title, db] of Object.entries(hangs)) {
    it(`names the service whose ${title} never settles, once nothing is left to run`, async () => {
      const { status, stdout, stderr, data } = await profile(
        `add('cache').eager().onDispose(() => console.error('closed')); ${db} add('web', ['db']).eager();`,
      );
      expect(stderr).to.match(/start\(\) was still waiting for 'db' when nothing was left to run/);
      expect(stderr).to.include('closed').and.not.include('Disposal');
      expect(rowOf(stdout, 'db')).to.match(/█ unfinished$/);
      expect(data().timeline.failure).to.include("'db'");
      expect(status).to.equal(1);
    });
  }

  for (const [signal, code] of [
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ]) {
    it(`prints the times, writes the page and exits with ${code} on ${signal}`, async () => {
      const { status, stdout, stderr, data } = await profile(
        `add('db', [], ${STUCK}).asSingleton(); add('web', ['db']).eager();`,
        [['stuck', signal]],
      );
      expect(stderr).to.include(`start() was still waiting for 'db' when ${signal} came.`);
      expect(rowOf(stdout, 'web')).to.match(/· still waiting$/);
      expect(data().timeline.criticalPath).to.deep.equal(['db', 'web']);
      expect(status).to.equal(code);
    });
  }

  it('prints which service it is waiting for, while an open socket keeps the process alive', async () => {
    const { status } = await profile(
      `const silent = createServer().listen(0, '127.0.0.1');
      await once(silent, 'listening');
      add('db', [], () => once(connect(silent.address().port, '127.0.0.1'), 'data')).eager();`,
      [["start() is still waiting for 'db'", 'SIGINT']],
    );
    expect(status).to.equal(130);
  });

  it("prints the times before the application's own signal handler exits the process", async () => {
    const { stdout, data } = await profile(
      `process.on('SIGINT', () => process.exit(9)); add('db', [], ${STUCK}).eager();`,
      [['stuck', 'SIGINT']],
    );
    expect(rowOf(stdout, 'db')).to.match(/unfinished$/);
    expect(data().timeline.failure).to.include("'db'");
  });

  it('treats a second SIGINT, as npx forwards it, as the same signal, and finishes the disposal', async () => {
    const { stderr } = await profile(
      `add('pool').eager().onDispose(async () => {
        process.kill(process.pid, 'SIGINT');
        await sleep(100);
        console.error('closed');
      });
      add('db', [], ${STUCK}).eager();`,
      [['stuck', 'SIGINT']],
    );
    expect(stderr).to.include('closed');
  });

  it('names every hanging service by its id, and also reports a service that has failed', async () => {
    const { stderr } = await profile(
      `add(token('db')).eager(); add(token('db'), [], never).eager(); add('queue', [], never).eager();
      add('mail', [], fail(new Error('refused'))).eager();`,
    );
    expect(stderr).to.include("waiting for 'db#2', 'queue' when");
    expect(stderr).to.include('\nmail failed: refused');
  });

  it('names a hanging service that the wiring file began to resolve, and not its dependent', async () => {
    const { stderr } = await profile(
      `add('db', [], never).asSingleton(); add('web', ['db']).eager(); app.resolveAsync('db');`,
    );
    expect(stderr).to.include("waiting for 'db' when");
  });

  it("shows the times when a socket's error goes uncaught", async () => {
    const { status, stdout, stderr } = await profile(
      `const port = await refusedPort();
      add('db', [], () => new Promise((done) => connect(port, '127.0.0.1', done))).eager();`,
    );
    expect(stderr).to.match(/start\(\) was cut short by an uncaught error.*: connect ECONNREFUSED/);
    expect(rowOf(stdout, 'db')).to.match(/unfinished$/);
    expect(status).to.equal(1);
  });

  it('names the disposer that hangs when a signal comes, and keeps the times', async () => {
    const { status, stdout, stderr, data } = await profile(
      `add(token('pool')).eager(); add(token('pool')).eager().onDispose(${STUCK});`,
      [['stuck', 'SIGINT']],
    );
    expect(stderr).to.include("Disposal was still waiting for 'pool#2' when SIGINT came.");
    expect(stdout).to.include('Total: ');
    expect(data().timeline.disposalFailure).to.include("'pool#2'");
    expect(status).to.equal(130);
  });
});

describe('a wiring file that hangs while it loads @slow', () => {
  it('is reported by name, with exit status 2, once the event loop is empty', async () => {
    const { status, stderr } = await runCommand('check', 'app = never;');
    expect(stderr).to.match(/Cannot load .*app\.js: it waits for something that never happens/);
    expect(status).to.equal(2);
  });

  it('is reported together with the service that it is waiting for', async () => {
    const { stderr } = await runCommand(
      'profile',
      `add('db', [], never); add('web', ['db']); await app.resolveAsync('web');`,
    );
    expect(stderr).to.match(/app\.js: it waits for .*'db'/);
  });

  it('is reported as still waiting, while a timer keeps the process alive', async () => {
    const { stderr } = await runCommand('check', `await (${STUCK})();`, [
      ['still waiting', 'SIGINT'],
    ]);
    expect(stderr).to.include('app.js is still waiting');
  });
});
