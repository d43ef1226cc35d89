import { once } from 'node:events';
import { get } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { createTRPCClient, httpBatchLink, httpBatchStreamLink } from '@trpc/client';
import { createHTTPHandler } from '@trpc/server/adapters/standalone';
import { expect } from 'chai';
import express from 'express';
import { shutdown } from 'fluent-di/node';
import pg from 'pg';
import { rejectionOf } from '../../support/helpers.js';
import {
  breakConnections,
  busyConnections,
  query,
  stored,
  until,
  untilDisconnected,
} from './database.js';
import { recipe, requireInstalled } from './page.js';
import { serving } from './serving.js';

function describeTrpc(link) {
  const loaded = recipe('trpc.ts');
  const serve = serving();
  let requests;

  async function placeInOneBatch(...items) {
    const handler = createHTTPHandler({ router: loaded.app.resolve(loaded.ROUTER) });
    requests = 0;
    const url = await serve((request, response) => {
      requests++;
      handler(request, response);
    });
    const client = createTRPCClient({ links: [link({ url })] });
    return Promise.all(items.map((item) => client.place.mutate(item).catch((e) => e.message)));
  }

  it('rolls back the call of a batch that throws, and stores the others', async () => {
    const answers = await placeInOneBatch('tea', 'gold', 'cake', 'jam');
    expect(requests).to.equal(1);
    expect(answers).to.deep.equal(['tea', 'The card was declined.', 'cake', 'jam']);
    expect(await stored()).to.have.members(['tea', 'cake', 'jam']);
    expect(await busyConnections()).to.deep.equal([]);
  });

  it('tells the client of a commit that fails', async () => {
    await query("INSERT INTO orders (item) VALUES ('tea')");
    const [tea] = await placeInOneBatch('tea', 'cake');
    expect(tea).to.include('unique constraint');
    expect(await stored()).to.deep.equal(['tea', 'cake']);
  });
}

function describeYoga() {
  const loaded = recipe('yoga.ts');
  const serve = serving();
  const mutate = async (fields) =>
    fetch(`${await serve(loaded.app.resolve(loaded.YOGA))}/graphql`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ query: `mutation { ${fields} }` }),
    });

  it('rolls back a mutation that throws, although the status is 200', async () => {
    const response = await mutate('place(item: "gold")');
    expect(response.status).to.equal(200);
    expect((await response.json()).errors).to.have.length(1);
    expect(await stored()).to.deep.equal([]);
  });

  it('stores the other fields of a mutation in which one field throws', async () => {
    const response = await mutate(
      'a: place(item: "tea") b: place(item: "gold") c: place(item: "jam")',
    );
    expect((await response.json()).data).to.deep.equal({ a: 'tea', b: null, c: 'jam' });
    expect(await stored()).to.deep.equal(['tea', 'jam']);
  });
}

function describeWorker() {
  const loaded = recipe('worker.ts');
  const jobs = () => query("SELECT * FROM pgboss.job WHERE name = 'orders' ORDER BY created_on");
  const states = async () => (await jobs()).map(({ state }) => state);
  const haveEnded = async () => (await states()).every((state) => /completed|failed/.test(state));

  /** Starts the worker with a job for each item. Each attempt calls `afterInsert` inside its unit. */
  async function work(items, afterInsert = () => {}) {
    const PgBoss = requireInstalled('pg-boss');
    const watch = (orders) => ({ place: (item) => orders.place(item).then(afterInsert) });
    await loaded.app.decorate(loaded.Orders, watch, []).start();
    for (const item of items) await loaded.app.resolve(PgBoss).send('orders', { item });
  }

  it('stores each job that succeeds, and nothing of one that always fails', async () => {
    await work(['tea', 'gold', 'cake']);
    await until(haveEnded);
    expect(await states()).to.deep.equal(['completed', 'failed', 'completed']);
    expect(await stored()).to.deep.equal(['tea', 'cake']);
  });

  it('rolls a failed attempt back, and stores the retry', async () => {
    let attempts = 0;
    await work(['tea'], () => {
      if (++attempts === 1) throw new Error('Try again.');
    });
    await until(haveEnded);
    expect(attempts).to.equal(2);
    expect(await states()).to.deep.equal(['completed']);
    expect(await stored()).to.deep.equal(['tea']);
  });

  it('finishes the running job at shutdown, starts no other, and disconnects', async () => {
    let isWorking = false;
    await work(['tea', 'cake'], () => {
      isWorking = true;
      return sleep(1_000);
    });
    await until(() => isWorking);
    await shutdown(loaded.app, { timeout: 10_000 });
    expect(await stored()).to.deep.equal(['tea']);
    await untilDisconnected();
    expect(await states()).to.deep.equal(['completed', 'created']);
  });
}

function describeDownload() {
  const ROWS = 20_000;
  const loaded = recipe('download.ts');
  const serve = serving();
  let url;
  let pool;
  let errors;

  beforeEach(async () => {
    // 20 MB, which is more than the sockets buffer for a client that does not read.
    await query(`INSERT INTO orders (item)
      SELECT n || repeat('.', 1000) FROM generate_series(1, ${ROWS}) AS n`);
    pool = loaded.app.resolve(pg.Pool);
    errors = [];
    const server = express()
      .use(loaded.app.resolve(loaded.DOWNLOAD))
      .use((error, request, response, next) => {
        errors.push(error);
        response.destroy();
      });
    url = `${await serve(server)}/orders`;
  });

  const startDownload = async () => (await once(get(url), 'response'))[0];

  async function expectNothingBorrowed() {
    await until(() => pool.idleCount === pool.totalCount);
    expect(await busyConnections()).to.deep.equal([]);
  }

  it('sends every row in order, to more clients than the pool has connections', async () => {
    const texts = await Promise.all([1, 2, 3].map(async () => (await fetch(url)).text()));
    const expected = (await stored()).map((item) => `{"item":"${item}"}\n`).join('');
    for (const text of texts) expect(text === expected, 'the body is the table').to.equal(true);
    await expectNothingBorrowed();
    expect(errors).to.deep.equal([]);
  });

  it('gives the connection back when the client leaves in the middle', async () => {
    const response = await startDownload();
    await sleep(200);
    expect(await busyConnections()).to.have.length(1);
    response.destroy();
    await until(() => errors.length === 1);
    expect(errors[0].code).to.equal('ERR_STREAM_PREMATURE_CLOSE');
    await expectNothingBorrowed();
  });

  it('gives the connection back when the client has left while waiting for it', async () => {
    const held = [await pool.connect(), await pool.connect()];
    const request = get(url);
    await until(() => pool.waitingCount === 1);
    await once(request.destroy(), 'error');
    await sleep(100);
    for (const client of held) client.release();
    await until(() => errors.length === 1);
    await expectNothingBorrowed();
  });

  it('cuts the reply off and ends the unit when the database connection breaks', async () => {
    const response = await startDownload();
    breakConnections();
    expect(await rejectionOf(response.toArray())).to.have.property('code', 'ECONNRESET');
    await until(() => errors.length === 1);
    await expectNothingBorrowed();
  });

  it('passes on the error of a query that fails', async () => {
    await query('DROP TABLE orders');
    await rejectionOf(fetch(url));
    await until(() => errors.length === 1);
    expect(errors[0].message).to.include('"orders" does not exist');
    await expectNothingBorrowed();
  });
}

export function describeHandlers() {
  describe('tRPC with httpBatchLink', () => describeTrpc(httpBatchLink));
  describe('tRPC with httpBatchStreamLink', () => describeTrpc(httpBatchStreamLink));
  describe('GraphQL Yoga', describeYoga);
  describe('a worker of pg-boss', describeWorker);
  describe('a streamed cursor', describeDownload);
}
