import { expect } from 'chai';
import { runCommand } from '../support/command.js';

const LINES = String.raw`new Error('Invalid settings:\nfluent-di: PORT\u001b[2J')`;
const PRINTED = 'Invalid settings:\n    fluent-di: PORT\\u001b[2J';

describe("the command prints a user's error @slow", () => {
  for (const command of ['check', 'graph', 'profile']) {
    it(`in indented lines, when the wiring file throws under ${command}`, async () => {
      const { status, stderr } = await runCommand(command, `throw ${LINES};`);
      expect(stderr).to.include(`app.js: ${PRINTED} (app.js:`);
      expect(status).to.equal(2);
    });
  }

  const places = {
    'the exported function throws': ['check', `app = fail(${LINES});`],
    'a timer throws': ['check', `setTimeout(fail(${LINES})); await sleep(9000);`],
    'a factory throws': ['profile', `add('db', [], fail(${LINES})).eager();`],
    'a file of loadDirectory throws': [
      'check',
      `await (await import('fluent-di/node')).loadDirectory(app, 'services');`,
    ],
  };
  for (const [title, [command, body]] of Object.entries(places)) {
    it(`in indented lines, when ${title}`, async () => {
      const { stderr } = await runCommand(command, body, [], {
        'services/db.js': `throw ${LINES};`,
      });
      expect(stderr).to.include(PRINTED).and.not.include('\\u000a');
    });
  }

  it('in indented lines under the name of each disposer that has failed', async () => {
    const { stderr } = await runCommand(
      'profile',
      `add('db').eager().onDispose(fail(${LINES}));
      add('queue').eager().onDispose(fail(new AggregateError([new Error('reset')])));`,
    );
    expect(stderr.split('\n').slice(1)).to.deep.equal([
      "  'queue': AggregateError",
      '    - reset',
      "  'db': Invalid settings:",
      '      fluent-di: PORT\\u001b[2J',
      '',
    ]);
  });

  const FETCH = `fetch('http://127.0.0.1:' + await refusedPort())`;

  it('with its cause, when fetch is refused while the wiring file loads', async () => {
    const { stderr } = await runCommand('check', `await ${FETCH};`);
    expect(stderr).to.match(/fetch failed.*\n {2}caused by: connect ECONNREFUSED 127\.0\.0\.1/);
  });

  it('with its cause, in the terminal and the page, when fetch is refused at start', async () => {
    const { stderr, data } = await runCommand(
      'profile --out out.html',
      `add('geoip', [], async () => ${FETCH}).eager();`,
    );
    expect(stderr).to.include('caused by: connect ECONNREFUSED');
    expect(data().timeline.bars[0].failure).to.include('caused by: connect ECONNREFUSED');
  });

  it('with its inner errors, when every address refuses the connection', async () => {
    const { stderr } = await runCommand(
      'profile',
      `const ports = [await refusedPort(), await refusedPort()];
      add('db', [], () => Promise.any(ports.map((port) => once(connect(port, '127.0.0.1'), 'connect')))).eager();`,
    );
    expect(stderr.match(/^ {2}- connect ECONNREFUSED/gm)).to.have.length(2);
  });

  it('for each service that has failed, not only the first', async () => {
    const { stderr } = await runCommand(
      'profile',
      `add('db', [], fail(new Error('one'))).eager(); add('queue', [], fail({ code: 7 })).eager();`,
    );
    expect(stderr).to.equal('fluent-di: start() failed in db: one\nqueue failed: { code: 7 }\n');
  });
});

describe('profile names the service in which start() failed @slow', () => {
  const REFUSE = `fail(new Error('refused'))`;
  const cases = {
    'a start hook': [`add('mq').onStart(${REFUSE}); add('http', ['mq']).onStart(() => {});`, 'mq'],
    "a dependency's factory": [`add('db', [], ${REFUSE}); add('web', ['db']).eager();`, 'db'],
    'two factories with the same message': [
      `add('db', [], ${REFUSE}).eager(); add('mq', [], ${REFUSE}).eager();`,
      'db, mq',
    ],
  };
  for (const [title, [body, names]] of Object.entries(cases)) {
    it(`for ${title}`, async () => {
      const { stderr } = await runCommand('profile', body);
      expect(stderr).to.equal(`fluent-di: start() failed in ${names}: refused\n`);
    });
  }
});

describe('profile blames no service for an uncaught error @slow', () => {
  const HANG = `() => { setInterval(() => {}, 1000); return never(); }`;
  const sources = {
    'a socket': `() => connect(port, '127.0.0.1')`,
    'a timer': `() => { setTimeout(fail(new Error('late'))); return {}; }`,
    'a promise': `() => { sleep(1).then(fail(new Error('late'))); return {}; }`,
  };
  for (const [title, make] of Object.entries(sources)) {
    it(`of ${title} that a finished factory has left behind`, async () => {
      const { stdout, stderr, data } = await runCommand(
        'profile --out out.html',
        `const port = await refusedPort();
        add('redis', [], ${make}).eager(); add('innocent', [], ${HANG}).eager();`,
      );
      expect(stderr).to.include('start() was cut short by an uncaught error');
      expect(stderr).not.to.include('innocent');
      expect(stdout).to.include('Critical path (*): none');
      expect(data().boxes.filter(({ faulty }) => faulty)).to.deep.equal([]);
    });
  }

  it('during disposal', async () => {
    const { stderr } = await runCommand(
      'profile',
      `add('innocent').eager().onDispose(${HANG});
      add('redis').eager().onDispose(() => { setTimeout(fail(new Error('late'))); });`,
    );
    expect(stderr).to.include('Disposal was cut short by an uncaught error');
    expect(stderr).not.to.include('innocent');
  });
});
