// A request holds a connection and starts a job that needs another. If the transaction lasted as long as
// the scope, which the job keeps open, then two such requests would block a pool of two for good.

import { EventEmitter, once } from 'node:events';
import { expect } from 'chai';
import { createResolver } from 'fluent-di';
import * as http from 'fluent-di/http';
import { shutdown } from 'fluent-di/node';
import { close, frameworksFor, urlOf } from '../support/frameworks.js';
import { settled } from '../support/helpers.js';
import { startCluster } from './cluster.js';
import { borrowedFrom, IDLE_IN_TRANSACTION, openPool, queryOnce, withPg } from './connections.js';
import { credit, debit, SCHEMA, storeJob, UNBALANCED } from './ledger.js';

const IDS = Array.from({ length: 12 }, (_, index) => index + 1);
const HANGS_AFTER = 20_000;

const CASES = [
  { title: 'succeed', fate: 'succeeds', status: 201, stored: IDS },
  { title: 'throw', fate: 'throws', status: 500, stored: [] },
  { title: 'reply with 409', fate: 'refuses', status: 409, stored: [] },
  { title: 'fail to commit', fate: 'violates', status: 500, stored: [] },
];

/**
 * Makes a handler that waits until all requests have asked for a connection, so that each job finds
 * the pool exhausted.
 */
function handlerFor(app, fate) {
  const door = new EventEmitter();
  const allHaveArrived = once(door, 'full');
  let arrived = 0;
  return async (scope, path) => {
    const id = Number(path.slice(1));
    if (++arrived === IDS.length) door.emit('full');
    const tx = await scope.resolveAsync('tx');
    await allHaveArrived;
    http.waitUntil(http.runInScope(app, async (job) => storeJob(await job.resolveAsync('tx'), id)));
    const plan = { id, from: id, to: id + IDS.length, fate };
    await debit(tx, plan);
    await credit(tx, plan);
    return { status: fate === 'refuses' ? 409 : 201, body: 'done' };
  };
}

describe('waitUntil(runInScope(…)) beside asTransaction, on a PostgreSQL pool of two', () => {
  let cluster;
  let pool;
  let server;
  const query = (text) => queryOnce(cluster.url, text);
  const idsIn = async (table) =>
    (await query(`SELECT id FROM ${table} ORDER BY id`)).map(({ id }) => id);

  before(async () => {
    cluster = await startCluster();
  });
  after(() => cluster?.stop());

  beforeEach(async () => {
    await query(SCHEMA);
    pool = openPool(cluster.url, 2);
  });
  afterEach(async () => {
    await close(server);
    // After a hang the pool would never end, and its transactions would block the next test.
    if (borrowedFrom(pool)) await cluster.restart();
    else await pool.end();
  });

  for (const [framework, serve] of Object.entries(frameworksFor(http))) {
    for (const { title, fate, status, stored } of CASES) {
      it(`does not hang under ${framework} when ${IDS.length} requests at once all ${title}`, async () => {
        const app = createResolver();
        app.register('tx').asTransaction((use) => withPg(pool, use), []);
        const errors = [];
        const onError = (error) => errors.push(error);
        server = await serve(app, { onError }, handlerFor(app, fate));
        async function post(id) {
          const response = await fetch(`${urlOf(server)}/${id}`, { method: 'POST' });
          await response.text();
          return response.status;
        }

        const statuses = await settled(Promise.all(IDS.map(post)), HANGS_AFTER);
        await settled(shutdown(app), HANGS_AFTER);

        expect(statuses).to.deep.equal(IDS.map(() => status));
        expect(await idsIn('transfers')).to.deep.equal(stored);
        expect(await idsIn('jobs')).to.deep.equal(IDS);
        expect(await query(UNBALANCED)).to.deep.equal([]);
        expect(borrowedFrom(pool)).to.equal(0);
        expect(await query(IDLE_IN_TRANSACTION)).to.deep.equal([]);
        // An adapter reports a failed commit to onError if it has no error handler to pass it to.
        expect(errors.filter((error) => error.constraint !== 'transfers_auditor_fkey')).to.be.empty;
      });
    }
  }
});
