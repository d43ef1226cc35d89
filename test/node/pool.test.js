import { once } from 'node:events';
import { Agent, get } from 'node:http';
import { expect } from 'chai';
import express from 'express';
import { createPool } from 'generic-pool';
import { createResolver } from '../../src/index.ts';
import { currentScope, requestScope } from '../../src/node/index.ts';
import { gate, settled, tick, until } from '../support/helpers.js';

describe('an Express server on a pool of two connections', () => {
  it('answers 1,000 concurrent requests, some aborted, and ends with nothing borrowed', async () => {
    const total = 1000;
    const counts = { arrived: 0, acquired: 0, released: 0, shared: 0 };
    const pool = createPool({ create: async () => ({}), destroy: async () => {} }, { max: 2 });
    const app = createResolver({ autowired: true }).register('request').fromScope();
    app
      .register('conn')
      .asFunction(async (request) => {
        const conn = await pool.acquire();
        counts.acquired++;
        if (conn.user) counts.shared++;
        return Object.assign(conn, { user: request.query.id });
      })
      .asScoped()
      .onDispose(async (conn) => {
        conn.user = undefined;
        await pool.release(conn);
        await tick();
        counts.released++;
      });

    const requests = new Map();
    const allArrived = gate();
    const server = express()
      .use(requestScope(app))
      .get('/', async ({ query: { id } }, response) => {
        if (++counts.arrived === total) allArrived.open();
        const waiting = currentScope().resolveAsync('conn');
        // Some clients leave while they wait for a connection, and some once they have one.
        if (id % 10 === 0) requests.get(id).destroy();
        const { user } = await waiting;
        await allArrived.promise;
        if (id % 10 === 5) requests.get(id).destroy();
        response.send(user);
      })
      .listen({ port: 0, host: '127.0.0.1', backlog: total });
    await once(server, 'listening');

    const agent = new Agent();
    const send = (id) =>
      new Promise((done) => {
        const url = `http://127.0.0.1:${server.address().port}/?id=${id}`;
        const request = get(url, { agent }, async (response) =>
          done(`${await response.toArray()}`),
        );
        requests.set(
          id,
          request.on('error', () => done('aborted')),
        );
      });
    const ids = Array.from({ length: total }, (_, id) => String(id));
    try {
      const answers = await settled(Promise.all(ids.map(send)), 30_000);
      expect(answers).to.deep.equal(ids.map((id) => (id % 5 ? id : 'aborted')));
      await until(() => counts.released === total);
    } finally {
      agent.destroy();
      server.closeAllConnections();
      server.close();
    }
    expect(counts).to.deep.equal({ arrived: total, acquired: total, released: total, shared: 0 });
    expect([pool.borrowed, pool.pending]).to.deep.equal([0, 0]);
  });
});
