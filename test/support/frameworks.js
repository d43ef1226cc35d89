// Each adapter under its framework, for tests of commits. `handle(scope, path)` gives
// `{ status, headers, body }`, where the body is a text, a web stream or an async iterable. The error
// handler answers with the error's message, and with its `answer` as the status if it has one.

import { once } from 'node:events';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { serve } from '@hono/node-server';
import express from 'express';
import fastify from 'fastify';
import { Hono } from 'hono';

const isSentAsIs = (body) =>
  typeof body === 'string' || body instanceof ReadableStream || body instanceof Response;
const forNode = (body) => (isSentAsIs(body) ? body : Readable.from(body));
const forWeb = (body) => (isSentAsIs(body) ? body : ReadableStream.from(encoded(body)));
async function* encoded(texts) {
  for await (const text of texts) yield Buffer.from(text);
}
const statusOf = (error) => error.answer ?? 500;

async function listening(server) {
  if (!server.listening) await once(server, 'listening');
  return server;
}

const onNode = (fetch) =>
  listening(serve({ fetch, hostname: '127.0.0.1', port: 0, overrideGlobalObjects: false }));

/** `http` is the module with the adapters. Each of these gives a server of Node's that is listening. */
export function frameworksFor(http) {
  const { scopeOf } = http;
  const onFastify = (install) => async (app, options, handle) => {
    const server = fastify();
    await install(server, app, options);
    server.setErrorHandler((error, _, reply) => reply.code(statusOf(error)).send(error.message));
    server.all('/*', async (request, reply) => {
      const { status = 200, headers = {}, body } = await handle(scopeOf(request), request.url);
      reply.code(status).headers(headers);
      return forNode(body);
    });
    await server.listen({ host: '127.0.0.1', port: 0 });
    return server.server;
  };
  return {
    Express(app, options, handle) {
      const server = express().use(http.requestScope(app, options));
      server.use(async (request, response) => {
        const { status = 200, headers = {}, body } = await handle(scopeOf(request), request.url);
        response.status(status).set(headers);
        if (typeof body === 'string') response.send(body);
        else await pipeline(forNode(body), response).catch(() => {});
      });
      server.use((error, _request, response, _next) =>
        response.status(statusOf(error)).send(error.message),
      );
      return listening(server.listen(0, '127.0.0.1'));
    },
    Fastify: onFastify((server, app, options) =>
      server.addHook('onRequest', http.requestScope(app, options)),
    ),
    fastifyScope: onFastify((server, app, options) =>
      server.register(http.fastifyScope(app, options)),
    ),
    async Koa(app, options, handle) {
      const { default: Koa } = await import('koa');
      const server = new Koa().on('error', () => {});
      server.use((context, next) =>
        next().catch((error) =>
          Object.assign(context, { status: statusOf(error), body: error.message }),
        ),
      );
      server.use(http.koaScope(app, options)).use(async (context) => {
        const { status = 200, headers = {}, body } = await handle(scopeOf(context), context.url);
        context.set(headers);
        Object.assign(context, { status, body: forNode(body) });
      });
      return listening(server.listen(0, '127.0.0.1'));
    },
    Hono(app, options, handle) {
      const server = new Hono().use(http.honoScope(app, options));
      server.onError((error, context) => context.text(error.message, statusOf(error)));
      server.all('*', async (context) => {
        const {
          status = 200,
          headers = {},
          body,
        } = await handle(scopeOf(context), context.req.path);
        for (const [name, value] of Object.entries(headers)) context.header(name, value);
        return context.body(forWeb(body), status);
      });
      return onNode(server.fetch);
    },
    fetchScope(app, options, handle) {
      async function handler(request) {
        const { body, ...init } = await handle(scopeOf(request), new URL(request.url).pathname);
        return new Response(forWeb(body), init);
      }
      const scoped = http.fetchScope(app, handler, options);
      return onNode((...args) =>
        scoped(...args).catch((error) => new Response(error.message, { status: statusOf(error) })),
      );
    },
  };
}

export const urlOf = (server) => `http://127.0.0.1:${server.address().port}`;

export function close(server) {
  server.closeAllConnections();
  return new Promise((done) => server.close(done));
}
