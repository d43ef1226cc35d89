// Each reply must be the same with an adapter as without, and each request's scope must be disposed
// exactly once.

import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { expect } from 'chai';
import WebSocket from 'ws';
import { FILE } from './hosts.js';

const CASES = [
  ...[
    'text',
    'json',
    'bytes',
    'blob',
    'empty',
    'no-content',
    'redirect',
    'cookies',
    'large',
    'huge',
  ],
  ...['slice', 'identity'],
  ...['file', 'proxied', 'stream', 'slow', 'slow-bytes', 'pushed', 'broken', 'throws', 'later'],
  ...['text', 'huge', 'file', 'proxied', 'slow'].map((name) => `copied?of=${name}`),
].map((path) => [path, path, {}]);
CASES.push(
  ...['text', 'large', 'file', 'stream'].map((path) => [
    `HEAD of ${path}`,
    path,
    { method: 'HEAD' },
  ]),
  ['a range', 'file', { headers: { range: 'bytes=2-6' } }],
  ['a client that takes gzip', 'proxied', { headers: { 'accept-encoding': 'gzip' } }],
);

async function startUpstream() {
  const zipped = gzipSync(FILE.slice(0, 5000));
  const server = createServer(({ url }, response) => {
    if (url === '/gzip') response.setHeader('content-encoding', 'gzip');
    response.setHeader('content-type', 'text/plain').end(url === '/gzip' ? zipped : FILE);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return server;
}

/** Sends a request, and returns everything that a client can see of the reply. */
export async function ask(url, options) {
  const sent = request(url, {
    agent: false,
    signal: AbortSignal.timeout(10_000),
    ...options,
  }).end();
  const [response] = await once(sent, 'response');
  const chunks = [];
  sent.on('error', () => {});
  await new Promise((done) =>
    response
      .on('data', (chunk) => chunks.push(chunk))
      .on('error', done)
      .on('close', done),
  );
  const body = Buffer.concat(chunks);
  const { statusCode: status, complete, headers } = response;
  const shown = body.length > 500 ? createHash('sha1').update(body).digest('hex') : `${body}`;
  return { status, complete, headers: { ...headers, date: '' }, body: shown };
}

/**
 * `host()` returns the running server. `failing` lists the handlers that fail on that platform even
 * without an adapter.
 */
export function compareReplies(host, { prefix = '', upgrades = true, failing = [] } = {}) {
  let upstream;
  let count = 0;
  before(async () => {
    upstream = await startUpstream();
  });
  after(() => upstream.close().closeAllConnections());

  const urlOf = (way, path) => `${host().url}${prefix}/${way}/${path}`;
  const headersOf = (id) => ({
    'x-id': id,
    'x-upstream': `http://127.0.0.1:${upstream.address().port}`,
  });

  async function expectOneEnd(id, more) {
    let entry;
    for (let tries = 0; tries < 160 && !entry?.closed; tries++) {
      await sleep(25);
      entry = JSON.parse((await ask(urlOf('ledger', 'entry'), { headers: headersOf(id) })).body);
    }
    expect(entry).to.deep.include({ closed: 1, faults: [], ...more });
  }

  for (const [bare, adapter] of [
    ['bare', 'fetchScope'],
    ['hono', 'honoScope'],
  ]) {
    for (const [title, path, options] of CASES) {
      it(`${adapter}: ${title} gets the same reply as without the adapter, and the scope is disposed once`, async () => {
        const id = `${prefix}${++count}`;
        const send = (way) =>
          ask(urlOf(way, path), { ...options, headers: { ...headersOf(id), ...options.headers } });
        const [expected, actual] = await Promise.all([send(bare), send(adapter)]);
        // The adapter cannot tell a copy of a compressed upstream reply from the handler's own
        // stream, so it streams that reply, and the framing headers may differ.
        for (const { headers } of path === 'copied?of=proxied' ? [expected, actual] : [])
          Object.assign(headers, { 'content-length': '', 'transfer-encoding': '' });
        expect(actual).to.deep.equal(expected);
        expect(actual.status >= 500).to.equal(['throws', ...failing].includes(path));
        await expectOneEnd(id);
      });
    }

    for (const [path, committed] of [
      ['cookies', true],
      ['slow', true],
      ['throws', false],
    ]) {
      it(`${adapter}: ${path} is ${committed ? '' : 'not '}committed`, async () => {
        const id = `${prefix}${++count}`;
        await ask(urlOf(adapter, path), { headers: headersOf(id) });
        await expectOneEnd(id, { committed });
      });
    }

    for (const path of ['cookies', 'redirect', 'slow']) {
      it(`${adapter}: a failed commit of ${path} gives a 500 without the handler's headers`, async () => {
        const id = `${prefix}refused${++count}`;
        const { status, headers, body } = await ask(urlOf(adapter, path), {
          headers: headersOf(id),
        });
        expect([status, body]).to.deep.equal([500, adapter === 'honoScope' ? 'failed' : '']);
        expect(headers).not.to.have.any.keys('set-cookie', 'location');
        await expectOneEnd(id, { committed: false });
      });
    }

    for (const path of ['endless', 'late-endless']) {
      it(`${adapter}: the scope is disposed once when the client disconnects from ${path}`, async () => {
        const id = `${prefix}${++count}`;
        const sent = request(urlOf(adapter, path), { agent: false, headers: headersOf(id) });
        sent.on('error', () => {}).end();
        await (path === 'endless' ? once(sent, 'response') : sleep(75));
        sent.destroy();
        await expectOneEnd(id);
      });
    }

    it(`${adapter}: a disposer's error is logged`, async () => {
      const id = `${prefix}stuck${++count}`;
      const before = host().log().length;
      await ask(urlOf(adapter, 'text'), { headers: headersOf(id) });
      await expectOneEnd(id);
      await sleep(100);
      expect(host().log().slice(before)).to.include('the disposer is stuck');
    });

    if (!upgrades) continue;
    it(`${adapter}: a WebSocket upgrade succeeds, and the scope is disposed once`, async () => {
      const id = `${prefix}${++count}`;
      for (const way of [bare, adapter]) {
        const socket = new WebSocket(urlOf(way, 'upgrade'), { headers: headersOf(id) });
        expect(`${(await once(socket, 'message'))[0]}`).to.equal('welcome');
        socket.terminate();
      }
      await expectOneEnd(id);
    });
  }
}
