// A server that transfers money at /{id}/{from}/{to}/{fate}, under the adapter named in its
// arguments. Its transaction deliberately has no guards, so only the library keeps a handler from
// using another request's connection.

import { createResolver } from 'fluent-di';
import * as http from 'fluent-di/http';
import { runApp } from 'fluent-di/node';
import { frameworksFor, urlOf } from '../support/frameworks.js';
import { openPool } from './connections.js';
import { credit, debit } from './ledger.js';
import { stopServer } from './stop-server.js';

const [framework, connectionString] = process.argv.slice(2);
const summary = { succeeded: [], inDoubt: [], borrowed: 0 };
const app = createResolver();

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
  await debit(client, { from, to });
  console.log(`debited ${id}`);
  await credit(client, { id, from, to, fate });
  if (fate === 'refuses') return { status: 409, body: 'refused' };
  summary.succeeded.push(Number(id));
  return { status: 201, body: id };
}

app
  .register('pool')
  .asFunction(() => openPool(connectionString, 5), [])
  .eager()
  .onDispose('end');
app.register('tx').asFunction(begin, ['pool']).asScoped().onCommit(commit).onDispose(release);
app
  .register('server')
  .asFunction(() => frameworksFor(http)[framework](app, { onError() {} }, transfer), [])
  .onStart((server) => console.log(`listening ${urlOf(server)}`))
  .onPause(stopServer);

await runApp(app, { check: true, timeout: 20_000 });
console.log(`summary ${JSON.stringify(summary)}`);
