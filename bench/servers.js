// The CPU time that a server's process spends on a request, with 16 keep-alive sockets from this one.

import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { table } from './table.js';

const LIMITS = { Express: 1.4, Fastify: 1.6, Koa: undefined, Hono: 1.7 };
const CONTESTANTS = ['by hand', 'awilix', 'fluent-di', 'lite'];
const [SOCKETS, WARM_UP, BATCH, PASSES, ROUNDS] = [16, 30_000, 10_000, 4, 5];
const REQUEST = 'GET / HTTP/1.1\r\nHost: localhost\r\n\r\n';

/** Plain sockets, since Node's client is slower than the servers and would leave them idle. */
function load(port, total) {
  let left = total;
  const client = () =>
    new Promise((done, fail) => {
      const socket = connect(port, '127.0.0.1').setEncoding('latin1').on('error', fail);
      const next = () => (left-- > 0 ? socket.write(REQUEST) : socket.end(done));
      socket.setTimeout(10_000, () => socket.destroy(new Error('The server does not answer.')));
      socket.on('connect', next).on('data', (text) => {
        if (text.startsWith('HTTP/1.1 200') && text.endsWith('{"shared":true}')) next();
        else socket.destroy(new Error(`Wrong reply: ${text}`));
      });
    });
  return Promise.all(Array.from({ length: SOCKETS }, client));
}

async function start(framework, contestant) {
  const child = fork(new URL('servers/server.js', import.meta.url), [framework, contestant], {
    execArgv: [],
  });
  child.on('exit', (code) => assert.equal(code, 0, `${contestant} on ${framework} has failed`));
  const [{ port }] = await once(child, 'message');
  const usage = async () => (await Promise.all([once(child, 'message'), child.send('')]))[0][0];
  await load(port, WARM_UP);
  return {
    stop: () => child.disconnect(),
    async pass() {
      const before = await usage();
      await load(port, BATCH);
      await sleep(20);
      const after = await usage();
      assert.deepEqual([after.opened - before.opened, after.closed], [BATCH, after.opened]);
      return (after.microseconds - before.microseconds) / BATCH;
    },
  };
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

const rows = [];
for (const framework of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(LIMITS)) {
  const times = CONTESTANTS.map(() => []);
  // Processes differ in their luck with the optimiser, so each round has new ones.
  for (let round = 0; round < ROUNDS; round++) {
    const servers = [];
    for (const contestant of CONTESTANTS) servers.push(await start(framework, contestant));
    // They take turns, so that a slow minute of the machine falls on all alike.
    for (let pass = 0; pass < PASSES; pass++) {
      for (const [index, server] of servers.entries()) times[index].push(await server.pass());
    }
    for (const server of servers) server.stop();
  }
  const [byHand, awilix, ours, lite] = times.map(median);
  const limit = LIMITS[framework];
  const missed = ours > awilix || ours / byHand > limit ? ' (missed)' : '';
  rows.push([
    framework,
    `${byHand.toFixed(0)} µs`,
    (awilix / byHand).toFixed(2),
    (ours / byHand).toFixed(2) + missed,
    limit ?? '',
    (lite / byHand).toFixed(2),
  ]);
}
console.log(
  table(
    [
      'server',
      'by hand',
      'awilix, times that',
      'fluent-di, times that',
      'limit',
      'lite, times that',
    ],
    rows,
  ),
);
