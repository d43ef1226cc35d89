// Each kind of server behind one interface. `handle(request, path, id)` gives a text or an async
// iterable of texts; `request` is whatever the framework hands to a handler.

import { once } from 'node:events';
import { request as httpRequest } from 'node:http';
import { connect, constants } from 'node:http2';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { serve } from '@hono/node-server';
import express from 'express';
import fastify from 'fastify';
import { Hono } from 'hono';
import {
  fastifyScope,
  fetchScope,
  honoScope,
  koaScope,
  requestScope,
} from '../../src/http/index.ts';

const asStream = (body) =>
  typeof body === 'string' ? body : Readable.from(body, { highWaterMark: 0 });
const asWebStream = (body) =>
  typeof body === 'string' ? body : ReadableStream.from(body).pipeThrough(new TextEncoderStream());

/** `send` gives `{ status, chunks }` once the head has arrived. Aborting `signal` drops the request. */
async function overHttp1(server) {
  if (!server.listening) await once(server, 'listening');
  const { port } = server.address();
  return {
    async send(path, { method, id, signal }) {
      const options = {
        host: '127.0.0.1',
        port,
        path,
        method,
        headers: { id },
        signal,
        agent: false,
      };
      const [response] = await once(
        httpRequest(options)
          .on('error', () => {})
          .end(),
        'response',
      );
      return { status: response.statusCode, chunks: response.setEncoding('utf8') };
    },
    close() {
      server.closeAllConnections();
      return new Promise((done) => server.close(done));
    },
  };
}

function overHttp2(server) {
  const session = connect(`http://127.0.0.1:${server.address().port}`);
  return {
    async send(path, { method = 'GET', id, signal }) {
      const stream = session
        .request({ ':path': path, ':method': method, id })
        .on('error', () => {});
      signal?.addEventListener('abort', () => stream.close(constants.NGHTTP2_CANCEL));
      const [headers] = await once(stream.end(), 'response', { signal });
      return { status: headers[':status'], chunks: stream.setEncoding('utf8') };
    },
    close() {
      session.destroy();
      return new Promise((done) => server.close(done));
    },
  };
}

const onFastify =
  ({ http2 = false, plugin }) =>
  async (app, options, handle) => {
    const server = fastify({ http2 });
    if (plugin) await server.register(fastifyScope(app, options));
    else server.addHook('onRequest', requestScope(app, options));
    server.all('/*', async (request, reply) => {
      return reply.send(asStream(await handle(request, request.url, request.headers.id)));
    });
    await server.listen({ host: '127.0.0.1', port: 0 });
    return (http2 ? overHttp2 : overHttp1)(server.server);
  };

// Fastify's router generates code, and so does loading Koa.
export const SERVERS = {
  Express(app, options, handle) {
    const server = express().use(requestScope(app, options));
    server.use(async (request, response) => {
      const body = asStream(await handle(request, request.url, request.get('id')));
      if (typeof body === 'string' || request.method === 'HEAD') response.send(`${body}`);
      else await pipeline(body, response).catch(() => {});
    });
    server.use((_error, _request, response, _next) => response.status(500).end());
    return overHttp1(server.listen(0, '127.0.0.1'));
  },
  'Fastify @evaluates': onFastify({}),
  'Fastify over HTTP/2 @evaluates': onFastify({ http2: true }),
  'fastifyScope @evaluates': onFastify({ plugin: true }),
  'fastifyScope over HTTP/2 @evaluates': onFastify({ http2: true, plugin: true }),
  async 'Koa @evaluates'(app, options, handle) {
    const { default: Koa } = await import('koa');
    const server = new Koa().use(koaScope(app, options)).on('error', () => {});
    server.use(async (context) => {
      context.body = asStream(await handle(context, context.path, context.get('id')));
    });
    return overHttp1(server.listen(0, '127.0.0.1'));
  },
  Hono(app, options, handle) {
    const server = new Hono().use(honoScope(app, options)).onError((_, c) => c.text('', 500));
    server.all('*', async (c) =>
      c.body(asWebStream(await handle(c, c.req.path, c.req.header('id')))),
    );
    return overHttp1(
      serve({ fetch: server.fetch, hostname: '127.0.0.1', port: 0, overrideGlobalObjects: false }),
    );
  },
  fetchScope(app, options, handle) {
    const handler = async (request) =>
      new Response(
        asWebStream(
          await handle(request, new URL(request.url).pathname, request.headers.get('id')),
        ),
      );
    const wrapped = fetchScope(app, handler, options);
    return {
      async send(path, { method, id, signal }) {
        const request = new Request(`http://localhost${path}`, { method, headers: { id }, signal });
        const { status, body } = await wrapped(request).catch(() => ({ status: 500 }));
        signal?.throwIfAborted();
        return {
          status,
          chunks: body && method !== 'HEAD' ? body.pipeThrough(new TextDecoderStream()) : [],
        };
      },
      close() {},
    };
  },
};
