// Commits with response objects that do not come from Node's HTTP/1 server.

import { EventEmitter, once } from 'node:events';
import { createReadStream, readFileSync } from 'node:fs';
import { connect } from 'node:http2';
import { text } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { expect } from 'chai';
import compression from 'compression';
import express from 'express';
import fastify from 'fastify';
import { createMocks } from 'node-mocks-http';
import serverless from 'serverless-http';
import { fastifyScope, requestScope, scopeOf } from '../../../src/http/index.ts';
import { createResolver } from '../../../src/index.ts';
import { urlOf } from '../../support/frameworks.js';
import { LARGE_FILE, NOT_LATIN } from './bodies.js';
import { COMMITS } from './store.js';

const FILE = readFileSync(LARGE_FILE, 'utf8');

let stored;
beforeEach(() => {
  stored = [];
});

const app = createResolver().register('request').fromScope();
app.register('tx').asFunction((request) => ({ outcome: request.query.commit }), ['request']);
app.asScoped().onCommit(({ outcome }) => COMMITS[outcome]().then(() => stored.push('row')));

async function onFastify(options) {
  const server = fastify(options);
  const reported = [];
  server.addHook('onRequest', async (_, reply) => void reply.header('x-before', 'kept'));
  await server.register(fastifyScope(app, { onError: ({ message }) => reported.push(message) }));
  server.addHook('preHandler', async (request) => void scopeOf(request).resolve('tx'));
  server.setErrorHandler((error, _, reply) => {
    reply
      .removeHeader('location')
      .code(500)
      .send(error.code ?? error.message);
  });
  server.get('/note', (_, reply) => reply.code(201).header('x-after', 'dropped').send('saved'));
  server.get('/file', (_, reply) => reply.send(createReadStream(LARGE_FILE)));
  server.get('/moved', (_, reply) => reply.header('location', NOT_LATIN).send('saved'));
  return { server, reported };
}

const CLIENTS = {
  async 'inject()'() {
    const { server, reported } = await onFastify({});
    return { reported, get: (path) => server.inject(path), close: () => server.close() };
  },
  async 'HTTP/2'() {
    const { server, reported } = await onFastify({ http2: true });
    await server.listen({ host: '127.0.0.1', port: 0 });
    const session = connect(urlOf(server.server));
    async function get(path) {
      const stream = session.request({ ':path': path }).end();
      const [headers] = await once(stream, 'response');
      return { statusCode: headers[':status'], headers, body: await text(stream) };
    }
    return { reported, get, close: () => session.destroy() ?? server.close() };
  },
};

for (const [title, start] of Object.entries(CLIENTS)) {
  describe(`a commit under Fastify's ${title}`, () => {
    let client;
    beforeEach(async () => {
      client = await start();
    });
    afterEach(() => client.close());

    for (const [path, statusCode, body] of [
      ['/note', 201, 'saved'],
      ['/file', 200, FILE],
    ]) {
      it(`has finished when the reply to ${path} arrives`, async () => {
        expect(await client.get(`${path}?commit=succeeds`)).to.include({ statusCode, body });
        expect(stored).to.deep.equal(['row']);
      });
    }

    it('reaches the error handler if it fails, with the headers from before the adapter', async () => {
      const reply = await client.get('/note?commit=fails');
      expect(reply).to.include({ statusCode: 500, body: 'refused' });
      expect(reply.headers['x-before']).to.equal('kept');
      expect(reply.headers['x-after']).to.equal(undefined);
    });

    it('gives an empty 500 if it fails during a download', async () => {
      expect(await client.get('/file?commit=fails')).to.include({ statusCode: 500, body: '' });
      expect(client.reported).to.deep.equal(['refused']);
    });

    // Not under HTTP/2, which accepts any text in a header.
    if (title === 'inject()') {
      it('does not run for a header that Node refuses', async () => {
        const reply = await client.get('/moved?commit=succeeds');
        expect(reply).to.include({ statusCode: 500, body: 'ERR_INVALID_CHAR' });
        expect(stored).to.deep.equal([]);
      });
    }
  });
}

describe('a commit under serverless-http, with compression', () => {
  const routes = express().use(compression(), requestScope(app), (request, response) => {
    scopeOf(request).resolve('tx');
    if (request.path === '/file') response.sendFile(LARGE_FILE);
    else if (request.path === '/note') response.json({ id: 1 });
    else response.writeHead(200).end('{"id":1}');
    // Imitates an error handler that sets a status although the headers have been sent.
    queueMicrotask(() => response.headersSent && response.status(500));
  });
  routes.use((error, _request, response, _next) => response.status(500).send(error.message));
  const handler = serverless(routes);
  const get = (path, commit) =>
    handler({
      httpMethod: 'GET',
      path,
      queryStringParameters: { commit },
      headers: { 'accept-encoding': 'gzip' },
    });

  it('has finished when a file download arrives', async () => {
    const { body } = await get('/file', 'succeeds');
    expect(String(gunzipSync(Buffer.from(body, 'base64')))).to.equal(FILE);
    expect(stored).to.deep.equal(['row']);
  });

  for (const path of ['/note', '/by-hand']) {
    it(`has finished when the reply to ${path} arrives, which the handler writes in one go`, async () => {
      expect(await get(path, 'succeeds')).to.include({ statusCode: 200, body: '{"id":1}' });
      expect(stored).to.deep.equal(['row']);
    });

    it(`reaches the error handler if it fails for ${path}`, async () => {
      expect(await get(path, 'fails')).to.include({ statusCode: 500, body: 'refused' });
    });
  }
});

describe('a commit with a response of node-mocks-http', () => {
  it('has finished when the response ends', async () => {
    const routes = express().use(requestScope(app), (request, response) => {
      scopeOf(request).resolve('tx');
      response.end('saved');
    });
    const { req, res } = createMocks(
      { url: '/', query: { commit: 'succeeds' } },
      { eventEmitter: EventEmitter },
    );
    const ended = once(res, 'end');
    routes(req, res);
    await ended;
    expect(stored).to.deep.equal(['row']);
  });
});
