import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import { expect } from 'chai';
import { runInScope, unitOfWork, waitUntil } from 'fluent-di/http';
import { graph, validate, warnings } from 'fluent-di/inspect';
import { shutdown } from 'fluent-di/node';
import { fork } from 'fluent-di/testing';
import { DATABASE, TRANSACTION } from '../../examples/api/database.ts';
import { Feed } from '../../examples/api/feed.ts';
import { Logger } from '../../examples/api/logger.ts';
import { BadNote, Notes } from '../../examples/api/notes.ts';
import { Outbox } from '../../examples/api/outbox.ts';
import { postgresDatabase } from '../../examples/api/postgres.ts';
import { Relay } from '../../examples/api/relay.ts';
import { ROUTES } from '../../examples/api/routes.ts';
import { Server } from '../../examples/api/server.ts';
import { DATABASE_URL, MAX_LENGTH, POLL_INTERVAL, PORT } from '../../examples/api/settings.ts';
import { STOPPING } from '../../examples/api/stopping.ts';
import { USER } from '../../examples/api/user.ts';
import { app } from '../../examples/api/wiring.ts';
import { COMPILERS, compile } from '../support/compilers.js';
import { gate, rejectionOf, settled, until } from '../support/helpers.js';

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
    await use(copy.resolve(Server).url, copy);
  } finally {
    await shutdown(copy, { timeout: 5000 });
  }
}

/** Mocks the relay, so that the rows which requests add to the outbox stay there. */
const withoutRelay = (copy) => copy.mock(Relay, { wake() {} });

/** Runs `after` inside each POST's unit of work, once the note has been inserted. */
const afterAdding = (copy, after) =>
  copy.decorate(Notes, (notes) => ({
    list: () => notes.list(),
    async add(text) {
      const note = await notes.add(text);
      await after();
      return note;
    },
  }));

async function rowsOf(copy, query) {
  let rows;
  await copy.resolve(DATABASE).transaction(async (tx) => {
    ({ rows } = await tx.execute(query));
  });
  return rows;
}

/** A pool of `pg` that logs the first words of each statement, and passes them to `onStatement`. */
function fakePool(onStatement = () => {}) {
  const log = [];
  const client = Object.assign(new EventEmitter(), {
    async query({ text }) {
      const words = /^insert into "\w+"|^\w+/.exec(text.toLowerCase())[0];
      log.push(words);
      onStatement(words);
      return { rows: [] };
    },
    release: () => log.push('released'),
  });
  const pool = Object.assign(new EventEmitter(), { connect: async () => client });
  const database = postgresDatabase(pool, { info() {} });
  pool.emit('connect', client);
  return { pool, client, database, log };
}

/** Starts a process, and returns it with its URL once it is listening. */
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

/** A script that runs the application, and prints the number of notes when the database closes. */
const COUNTING = `import { DATABASE } from './examples/api/database.ts';
  import { app } from './examples/api/wiring.ts';
  app.decorate(DATABASE, (database) => {
    const { close } = database;
    database.close = async () => {
      await database.transaction(async (tx) => {
        const { rows } = await tx.execute('SELECT count(*) FROM notes');
        console.log('Closing with ' + rows[0].count + ' notes');
      });
      await close();
    };
    return database;
  });
  await import('./examples/api/main.ts');`;

/** Every registration but that of the server, which no other service needs. */
const NEEDED = [
  PORT,
  DATABASE_URL,
  MAX_LENGTH,
  POLL_INTERVAL,
  Logger,
  STOPPING,
  DATABASE,
  Feed,
  Relay,
  ROUTES,
  USER,
  TRANSACTION,
  Outbox,
  Notes,
];

/** The printable name of a token, a class or a name in a dependency path. */
const nameOf = (key) => key.description ?? key.name ?? key;

describe('the example API @evaluates', () => {
  it('is wired without a problem or a warning', () => {
    expect([validate(app), warnings(app)]).to.deep.equal([[], []]);
  });

  it('registers only the server and the services in NEEDED', () => {
    const registered = graph(app).nodes.filter(({ kind }) => kind !== 'resolver');
    expect(registered.map(({ name }) => name)).to.have.members([Server, ...NEEDED].map(nameOf));
  });

  for (const key of NEEDED) {
    it(`fails validate() with the name '${nameOf(key)}' if that registration is removed`, () => {
      const copy = fork(app);
      copy.unregister(key);
      expect(validate(copy).map(({ path }) => nameOf(path.at(-1)))).to.include(nameOf(key));
    });
  }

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

  it('stores a note and its outbox row in one transaction, and rolls back a refused note', async () => {
    const { database, log } = fakePool();
    await serving(
      (copy) => withoutRelay(copy).mock(DATABASE, database),
      async (url) => {
        expect((await post(url, 'a', 'note')).status).to.equal(201);
        expect(log.splice(0).join()).to.equal(
          'begin,insert into "notes",insert into "outbox",select,commit,released',
        );
        expect((await post(url, 'a', 5)).status).to.equal(400);
        expect(log.join()).to.equal('begin,rollback,released');
      },
    );
  });

  it('stores neither the note nor its outbox row if the request fails after the inserts', async () => {
    let isRefusing = true;
    const refuse = () => {
      if (isRefusing) throw new BadNote('Refused.');
    };
    await serving(
      (copy) => afterAdding(withoutRelay(copy), refuse),
      async (url, copy) => {
        expect((await post(url, 'a', 'refused')).status).to.equal(400);
        isRefusing = false;
        expect((await post(url, 'a', 'kept')).status).to.equal(201);
        expect(await rowsOf(copy, 'SELECT text FROM notes')).to.deep.equal([{ text: 'kept' }]);
        expect(await rowsOf(copy, 'SELECT note FROM outbox')).to.deep.equal([
          { note: { owner: 'a', text: 'kept' } },
        ]);
      },
    );
  });

  it('fails a unit of work in which a failed statement was caught', async () => {
    await serving(
      (copy) => copy.register('run').asFunction((run) => run, [unitOfWork(Notes, TRANSACTION)]),
      async (url, copy) => {
        async function work(notes, tx) {
          await notes.add('note');
          await tx.execute('SELECT 1 / 0').catch(() => {});
        }
        const unit = copy.resolve('run')(work, { values: [[USER, { name: 'a' }]] });
        expect((await rejectionOf(unit)).cause.message).to.include('transaction is aborted');
        expect(await list(url, 'a')).to.deep.equal([]);
      },
    );
  });

  for (const [outcome, status, storedNotes] of [
    ['succeed', 201, 10],
    ['fail', 400, 0],
  ]) {
    it(`does not hang when ten concurrent requests ${outcome} and each starts a waitUntil job with a transaction`, async () => {
      async function job(scope) {
        const tx = await scope.resolveAsync(TRANSACTION);
        await tx.execute("INSERT INTO notes (owner, text) VALUES ('job', 'done')");
      }
      const withJobs = (copy) =>
        afterAdding(copy, () => {
          waitUntil(runInScope(copy, job));
          if (outcome === 'fail') throw new BadNote('Refused.');
        });
      await serving(withJobs, async (url) => {
        const posts = Array.from({ length: 10 }, () => post(url, 'a', 'note'));
        const answers = await settled(Promise.all(posts), 20_000);
        expect(answers.map((answer) => answer.status)).to.deep.equal(Array(10).fill(status));
        expect(await list(url, 'a')).to.have.lengthOf(storedNotes);
        expect(await list(url, 'job')).to.have.lengthOf(10);
      });
    });
  }

  it('wakes the relay after the commit, without waiting for its next poll', async () => {
    const published = gate();
    await serving(
      (copy) => copy.mock(POLL_INTERVAL, 600_000).mock(Feed, { publish: published.open }),
      async (url) => {
        await post(url, 'a', 'note');
        expect(await settled(published.promise)).to.deep.equal({ owner: 'a', text: 'note' });
      },
    );
  });

  it('publishes an outbox row once, even though the first commit that takes it fails', async () => {
    const published = [];
    let failuresLeft = 1;
    const failing = (database) => ({
      ...database,
      transaction: (work) =>
        database.transaction(async (tx) => {
          const { rows } = await tx.execute('TABLE outbox');
          await work(tx);
          if (rows.length && failuresLeft-- > 0) throw new Error('The commit failed.');
        }),
    });
    await serving(
      (copy) =>
        copy
          .decorate(DATABASE, failing)
          .mock(POLL_INTERVAL, 10)
          .mock(Feed, { publish: ({ text }) => published.push(text) }),
      async (url) => {
        await post(url, 'a', 'note');
        await until(() => failuresLeft < 0);
      },
    );
    expect(published).to.deep.equal(['note']);
  });

  it('releases the pg client if the connection is lost at BEGIN', async () => {
    const lost = new Error('Connection terminated');
    const { database, log } = fakePool(() => {
      throw lost;
    });
    expect((await rejectionOf(database.transaction(async () => {}))).cause).to.equal(lost);
    expect(log).to.deep.equal(['begin', 'released']);
  });

  it('handles the error event of an idle pg connection', () => {
    const { pool } = fakePool();
    expect(() => pool.emit('error', new Error('Connection terminated'))).not.to.throw();
  });

  it('handles the error event of a pg connection that is in use', () => {
    const { client } = fakePool();
    expect(() => client.emit('error', new Error('Connection terminated'))).not.to.throw();
  });

  it('answers every request that it has accepted at SIGTERM, and closes the database last', async () => {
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

  it('does not handle a request that arrives on a connection the server has already ended', async () => {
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

  it('names a hanging disposer at shutdown, still closes the database, and exits with code 1', async () => {
    const script = `import { runApp } from 'fluent-di/node';
      import { DATABASE } from './examples/api/database.ts';
      import { app } from './examples/api/wiring.ts';
      await app.resolveAsync(DATABASE).then((database) => { database.close = () => console.log('Database closed'); });
      app.register('mailer').asFunction((database) => ({}), [DATABASE]).eager().onDispose(() => new Promise(() => {}));
      await runApp(app, { timeout: 500 });`;
    const { child, lines, exit } = await launch('--input-type=module', '--eval', script);
    try {
      child.kill('SIGTERM');
      expect(await settled(exit)).to.deep.equal([1, null]);
      expect(lines[1]).to.include('Database closed');
      expect(lines.join('\n')).to.include("'mailer' did not finish in 500 ms");
    } finally {
      child.kill('SIGKILL');
    }
  });
});
