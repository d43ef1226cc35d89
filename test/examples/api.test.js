import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import { expect } from 'chai';
import { validate, warnings } from 'fluent-di/inspect';
import { shutdown } from 'fluent-di/node';
import { fork } from 'fluent-di/testing';
import { Logger } from '../../examples/api/logger.ts';
import { Pool } from '../../examples/api/pool.ts';
import { Relay } from '../../examples/api/relay.ts';
import { Server } from '../../examples/api/server.ts';
import { DATABASE_URL, MAX_LENGTH, PORT } from '../../examples/api/settings.ts';
import { app } from '../../examples/api/wiring.ts';
import { COMPILERS, compile } from '../support/compilers.js';
import { settled, until } from '../support/helpers.js';

const post = (url, user, text) =>
  fetch(url, {
    method: 'POST',
    headers: { 'x-user': user, 'content-type': 'application/json' },
    body: JSON.stringify({ text }),
  });
const list = async (url, user) => (await fetch(url, { headers: { 'x-user': user } })).json();

/** Runs `use` against a fork of the application that listens on a port of its own. */
async function serving(addMocks, use) {
  const copy = addMocks(
    fork(app)
      .mock(PORT, 0)
      .mock(DATABASE_URL, '')
      .mock(Logger, { info() {} }),
  );
  await copy.start();
  try {
    await use(copy.resolve(Server).url);
  } finally {
    await shutdown(copy);
  }
}

/** Starts a process, and gives its address once it listens. */
async function launch(...args) {
  const child = spawn(process.execPath, ['--import=tsx', ...args], {
    env: { ...process.env, PORT: '0', DATABASE_URL: '' },
  });
  const lines = [];
  for (const stream of [child.stdout, child.stderr])
    createInterface(stream).on('line', (line) => lines.push(line));
  const exit = once(child, 'close');
  await Promise.race([once(child.stdout, 'data'), exit]);
  await until(() => lines.length);
  return { child, lines, exit, url: /http\S+/.exec(lines[0])?.[0] };
}

/** The application, with a last word from its pool. */
const COUNTING = `import { Pool } from './examples/api/pool.ts';
  import { app } from './examples/api/wiring.ts';
  app.decorate(Pool, (pool) => {
    const close = pool.close.bind(pool);
    pool.close = async () => {
      const [{ count }] = await (await pool.connect()).query('SELECT count(*) FROM notes');
      console.log('Closing with ' + count + ' notes');
      await close();
    };
    return pool;
  });
  await import('./examples/api/main.ts');`;

describe('the example API @evaluates', () => {
  it('is wired without a problem or a warning', () => {
    expect([validate(app), warnings(app)]).to.deep.equal([[], []]);
  });

  for (const [title, compiler] of Object.entries(COMPILERS)) {
    it(`compiles under ${title}`, () => expect(compile(compiler, 'examples/api')).to.equal(''));
  }

  it('serves each user their own notes, from forks that run side by side', async () => {
    const run = (maxLength) =>
      serving(
        (copy) => copy.mock(MAX_LENGTH, maxLength),
        async (url) => {
          const answers = await Promise.all([
            post(url, 'a', 'one'),
            post(url, 'b', 'two'),
            post(url, 'a', 'longer'),
          ]);
          expect(answers.map(({ status }) => status)).to.deep.equal([
            201,
            201,
            maxLength < 6 ? 400 : 201,
          ]);
          expect(await list(url, 'b')).to.deep.equal([{ owner: 'b', text: 'two' }]);
        },
      );
    await Promise.all([run(5), run(10)]);
  });

  it('flushes the outbox, commits and releases, and rolls back a refused note', async () => {
    const log = [];
    const connection = {
      query: async (text) => log.push(/^INSERT INTO \w+|^\w+/.exec(text)[0]) && [],
      release: () => log.push('released'),
    };
    await serving(
      (copy) => copy.mock(Pool, { connect: async () => connection }).mock(Relay, {}),
      async (url) => {
        expect((await post(url, 'a', 'note')).status).to.equal(201);
        await until(() => log.includes('released'));
        expect((await post(url, 'a', 5)).status).to.equal(400);
      },
    );
    expect(log.join()).to.equal(
      'BEGIN,INSERT INTO notes,INSERT INTO outbox,SELECT,COMMIT,released,BEGIN,ROLLBACK,released',
    );
  });

  it('answers every request that it has accepted at SIGTERM, and closes the pool last', async () => {
    const { child, lines, exit, url } = await launch('--input-type=module', '--eval', COUNTING);
    let answered = 0;
    async function client(user) {
      for (;;) {
        const response = await post(url, user, 'note').catch(() => undefined);
        if (!response) return;
        expect([response.status, await response.json()]).to.deep.equal([
          201,
          { owner: user, text: 'note' },
        ]);
        if (++answered === 300) child.kill('SIGTERM');
      }
    }
    try {
      await settled(Promise.all(Array.from({ length: 30 }, (_, n) => client(`user${n}`))), 30_000);
      expect(await settled(exit)).to.deep.equal([0, null]);
      expect(lines.slice(1)).to.deep.equal([`Closing with ${answered} notes`]);
      expect(answered).to.be.above(300);
    } finally {
      child.kill('SIGKILL');
    }
  });

  it('does not run a request that crosses the end of its connection', async () => {
    const taken = [];
    let stopped;
    function routes(request, response) {
      taken.push(request.url);
      stopped ??= server.stop();
      response.end();
    }
    const server = new Server(routes, 0, { info() {} });
    await server.listen();
    const socket = connect({
      host: '127.0.0.1',
      port: new URL(server.url).port,
      allowHalfOpen: true,
    });
    const get = (path) => `GET ${path} HTTP/1.1\r\nHost: localhost\r\n\r\n`;
    socket.resume().write(get('/first'));
    await settled(once(socket, 'end'));
    socket.on('error', () => {}).end(get('/second'));
    await settled(stopped);
    expect(taken).to.deep.equal(['/first']);
  });

  it('streams new notes as events, and ends the stream cleanly at SIGTERM', async () => {
    const { child, exit, url } = await launch('examples/api/main.ts');
    try {
      const events = await fetch(`${url}/events`, { headers: { 'x-user': 'a' } });
      for (const user of 'ab') await post(url, user, 'note');
      let text = '';
      for await (const chunk of events.body.pipeThrough(new TextDecoderStream())) {
        if (!text) child.kill('SIGTERM');
        text += chunk;
      }
      expect(text).to.equal('data: {"owner":"a","text":"note"}\n\n');
      expect(await settled(exit)).to.deep.equal([0, null]);
    } finally {
      child.kill('SIGKILL');
    }
  });

  it('names a disposer that hangs, closes the rest, and fails', async () => {
    const script = `import { runApp } from 'fluent-di/node';
      import { Pool } from './examples/api/pool.ts';
      import { app } from './examples/api/wiring.ts';
      await app.resolveAsync(Pool).then((pool) => { pool.close = () => console.log('Pool closed'); });
      app.register('mailer').asFunction((pool) => ({}), [Pool]).eager().onDispose(() => new Promise(() => {}));
      await runApp(app, { timeout: 500 });`;
    const { child, lines, exit } = await launch('--input-type=module', '--eval', script);
    try {
      child.kill('SIGTERM');
      expect(await settled(exit)).to.deep.equal([1, null]);
      expect(lines[1]).to.include('Pool closed');
      expect(lines.join('\n')).to.include("'mailer' did not finish in 500 ms");
    } finally {
      child.kill('SIGKILL');
    }
  });
});
