// The CPU time that a server's process spends on a request, with 16 keep-alive sockets from this one.

import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { AGAINST } from './baseline.js';
import { table } from './table.js';

const ROWS = [
  ...['Express', 'Fastify', 'Koa', 'Hono'].map((framework) => [framework, 'transaction']),
  ...['realistic', 'untouched'].flatMap((job) => [
    ['Fastify', job],
    ['Hono', job],
  ]),
];
const CONTESTANTS = [
  'by hand',
  'awilix',
  'unit',
  'adapter',
  'lite adapter',
  ...(AGAINST ? ['other'] : []),
];
const [SOCKETS, WARM_UP, BATCH, PASSES, ROUNDS] = [16, 20_000, 3_000, 5, 8];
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
        if (text.startsWith('HTTP/1.1 200') && text.endsWith('"shared":true}')) next();
        else socket.destroy(new Error(`Wrong reply: ${text}`));
      });
    });
  return Promise.all(Array.from({ length: SOCKETS }, client));
}

async function start(framework, job, contestant) {
  const child = fork(new URL('servers/server.js', import.meta.url), [framework, job, contestant], {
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
      const opened = job === 'untouched' ? 0 : BATCH;
      assert.deepEqual([after.opened - before.opened, after.closed], [opened, after.opened]);
      return (after.microseconds - before.microseconds) / BATCH;
    },
  };
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

const rows = [];
// Words on the command line, such as `Hono realistic`, pick some of the rows.
const isPicked = (row) => process.argv.slice(2).every((word) => row.includes(word));
for (const [framework, job] of ROWS.filter(isPicked)) {
  const times = CONTESTANTS.map(() => []);
  // Processes differ in their luck with the optimiser, so each round has new ones.
  for (let round = 0; round < ROUNDS; round++) {
    const servers = [];
    for (const contestant of CONTESTANTS) servers.push(await start(framework, job, contestant));
    // They take turns, so that a slow minute of the machine falls on all alike.
    for (let pass = 0; pass < PASSES; pass++) {
      for (const [index, server] of servers.entries()) times[index].push(await server.pass());
    }
    for (const server of servers) server.stop();
  }
  const [byHand, ...others] = times;
  const ratios = others.map((passes) => median(passes.map((time, pass) => time / byHand[pass])));
  const cells = ratios.map((ratio) => ratio.toFixed(2));
  rows.push([`${job}, ${framework}`, `${median(byHand).toFixed(0)} µs`, ...cells]);
}
const titles = CONTESTANTS.slice(1).map((name) => `${name}, times that`);
console.log(table(['request', 'by hand', ...titles], rows));
