// Transfers money under the adapter that it is given, at /{id}/{from}/{to}/{fate}. Its transaction has no
// guards of its own, so that only the library stands between a handler and another request's connection.

import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { createResolver } from 'fluent-di';
import * as http from 'fluent-di/http';
import { runApp } from 'fluent-di/node';
import pg from 'pg';
import { frameworksFor, urlOf } from '../support/frameworks.js';

const [framework, connectionString] = process.argv.slice(2);
const summary = { succeeded: [], inDoubt: [], borrowed: 0 };
const app = createResolver();

function openPool() {
  const pool = new pg.Pool({ connectionString, max: 5 });
  return pool.on('error', () => {}).on('connect', (client) => client.on('error', () => {}));
}

async function begin(pool) {
  const client = await pool.connect();
  summary.borrowed++;
  await client
    .query('BEGIN')
    .catch((error) => release({ client }).then(() => Promise.reject(error)));
  return { client };
}

async function commit({ client, id }) {
  await client.query('COMMIT').catch((error) => {
    // If the connection broke during the COMMIT, nobody can know whether that took effect.
    if (error.severity !== 'ERROR') summary.inDoubt.push(id);
    throw error;
  });
}

async function release({ client }) {
  client.release(
    await client.query('ROLLBACK').then(
      () => false,
      () => true,
    ),
  );
  summary.borrowed--;
}

async function transfer(scope, path) {
  const [id, from, to, fate] = path.slice(1).split('/');
  const { client } = Object.assign(await scope.resolveAsync('tx'), { id: Number(id) });
  const add = (account, amount) =>
    client.query('UPDATE accounts SET balance = balance + $2 WHERE id = $1', [account, amount]);
  await client.query('SELECT FROM accounts WHERE id IN ($1, $2) ORDER BY id FOR UPDATE', [
    from,
    to,
  ]);
  await add(from, -1);
  console.log(`debited ${id}`);
  await sleep(5);
  if (fate === 'throws') throw new Error('planned');
  await add(to, 1);
  const auditor = fate === 'violates' ? -1 : from;
  await client.query('INSERT INTO transfers VALUES ($1, $2, $3, $4)', [id, from, to, auditor]);
  if (fate === 'refuses') return { status: 409, body: 'refused' };
  summary.succeeded.push(Number(id));
  return { status: 201, body: id };
}

async function stop(server) {
  const closed = once(server.close(), 'close');
  const closing = setInterval(() => server.closeIdleConnections(), 10);
  await closed.finally(() => clearInterval(closing));
}

app.register('pool').asFunction(openPool, []).eager().onDispose('end');
app.register('tx').asFunction(begin, ['pool']).asScoped().onCommit(commit).onDispose(release);
app
  .register('server')
  .asFunction(() => frameworksFor(http)[framework](app, { onError() {} }, transfer), [])
  .onStart((server) => console.log(`listening ${urlOf(server)}`))
  .onPause(stop);

await runApp(app, { check: true, timeout: 20_000 });
console.log(`summary ${JSON.stringify(summary)}`);
