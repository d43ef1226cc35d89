// A bank whose transfers are units of work, on a pool of two. Its argument is JSON that names the server,
// the database driver, the library's entry and the database.

import { once } from 'node:events';
import { createServer } from 'node:http';
import { unitOfWork } from 'fluent-di/http';
import { runApp } from 'fluent-di/node';
import { urlOf } from '../support/frameworks.js';
import {
  borrowedFrom,
  IDLE_IN_TRANSACTION,
  openPool,
  queryOnce,
  withDrizzle,
  withPg,
} from './connections.js';
import { stopServer } from './stop-server.js';
import { CONNECTION_LOST, note, noteWarning, reasonOf } from './unit-journal.js';
import { SERVERS } from './unit-servers.js';
import { Teller } from './unit-teller.js';

const { framework, driver, entry, databaseUrl } = JSON.parse(process.argv[2]);
const { createResolver, value } = await import(entry);
const transact = { pg: withPg, Drizzle: withDrizzle }[driver];

process.on('warning', noteWarning);
process.on('unhandledRejection', (error) => note('unhandled', { reason: reasonOf(error) }));

const app = createResolver();
const server = createServer();
const closed = once(server, 'close');

/** If the connection breaks during the COMMIT, nobody can know whether that took effect. */
async function begin(pool, id, use) {
  let isCommitting = false;
  try {
    await transact(pool, async (tx) => {
      await use(tx);
      isCommitting = true;
    });
  } catch (error) {
    if (isCommitting && reasonOf(error) === CONNECTION_LOST) note('in doubt', { id });
    throw error;
  }
}

/** Looks for leaks first, since closing the connections would hide them. */
async function closePool(pool) {
  const borrowed = borrowedFrom(pool);
  note('pool', { borrowed, idle: await queryOnce(databaseUrl, IDLE_IN_TRANSACTION) });
  await pool.end();
}

async function listen(teller) {
  server.on('request', (request, response) => {
    const id = Number(request.headers['x-request-id']);
    note('request', { id });
    response.on('finish', () => teller.job(id));
  });
  server.on('request', SERVERS[framework](teller, app));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  console.log(`listening ${urlOf(server)}`);
  return server;
}

async function runOnFullResolver() {
  app.register('server').asFunction(listen, [Teller]).eager().onPause(stopServer);
  await runApp(app, { check: true, timeout: 20_000 });
}

/** The small resolver has no `shutdown`, so the program itself waits for the units. */
async function runOnSmallResolver() {
  const teller = app.resolve(Teller);
  const units = [];
  function track(unit) {
    units.push(unit);
    return unit;
  }
  const signalled = once(process, 'SIGTERM');
  await listen({
    transfer: (plan) => track(teller.transfer(plan)),
    job: (id) => track(teller.job(id)),
  });
  await signalled;
  await stopServer(server);
  await Promise.allSettled(units);
  await app.disposeAsync();
}

app
  .register('pool')
  .asFunction(() => openPool(databaseUrl, 2), [])
  .asSingleton()
  .onDispose(closePool);
app.register('transferId').fromScope();
app.register('tx').asTransaction(begin, ['pool', 'transferId']);
app
  .register('mail')
  .asFunction((id) => ({ id }), ['transferId'])
  .asScoped()
  .afterCommit(({ id }) => note('afterCommit', { id }));
app.register(Teller, [unitOfWork('tx', 'mail'), unitOfWork('tx'), value(closed)]).asSingleton();

await (entry === 'fluent-di/lite' ? runOnSmallResolver() : runOnFullResolver());
