import { Readable } from 'node:stream';
import { serve } from '@hono/node-server';
import { serveStatic } from '@hono/node-server/serve-static';
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import { Hono } from 'hono';
import { compress } from 'hono/compress';
import { cors } from 'hono/cors';
import { logger } from 'hono/logger';
import { secureHeaders } from 'hono/secure-headers';
import { streamSSE } from 'hono/streaming';
import { MemoryStore, sessionMiddleware } from 'hono-sessions';
import { honoScope, scopeOf } from '../../../src/http/index.ts';
import * as bodies from './bodies.js';

const { NOTE, TEXT, PLAIN, NOT_LATIN, routesFor } = bodies;

const MIDDLEWARE = {
  logging: () => logger(() => {}),
  cors: () => cors({ origin: (origin) => origin }),
  security: () => secureHeaders(),
  compression: () => compress(),
  session: () => sessionMiddleware({ store: new MemoryStore(), encryptionKey: bodies.SECRET }),
};

const sending = (open) => (c) => c.body(ReadableStream.from(open()), 200, PLAIN);

const ROUTES = {
  succeed: {
    JSON: (c) => c.json(NOTE, 201, { 'set-cookie': 'paid=1' }),
    'short JSON': (c) => c.json({ id: 1 }, 201),
    'a megabyte': (c) => c.text(TEXT.repeat(250)),
    'no content': (c) => c.body(null, 204),
    'a redirect': (c) => c.redirect('/receipt', 303),
    'a Blob': () => new Response(new Blob([TEXT])),
    'serveStatic()': (c) => serveStatic({ path: bodies.LARGE_FILE })(c, () => {}),
    events: (c) =>
      streamSSE(c, async (events) => {
        for await (const row of bodies.rows()) await events.writeSSE({ data: String(row) });
      }),
    ...routesFor(bodies.STREAMS, 'a body of', sending),
    ...routesFor(bodies.BY_HAND, 'to outgoing,', (write) => async (c) => {
      await write(c.env.outgoing);
      return RESPONSE_ALREADY_SENT;
    }),
  },
  fail: {
    'a throw': () => Promise.reject(new Error('thrown')),
    'status 409': (c) => c.json(NOTE, 409),
    'a BigInt': (c) => c.json({ id: 1n }),
    'a header that is not Latin': (c) => c.body(null, 201, { location: NOT_LATIN }),
    'a header with a control character': (c) => c.text('short', 201, { 'x-name': 'a\u0001b' }),
    'a status of four digits': (c) => c.body('short', 2001),
    async 'a response that has been read'() {
      const response = new Response('short');
      await response.text();
      return response;
    },
  },
  // Hono sends the headers of a streamed reply without waiting for its body, so these fail only
  // after the reply has begun.
  failLater: {
    'a stream that breaks off': sending(bodies.failingLater),
    'a missing file in a Response': () => new Response(bodies.FAILING_STREAMS['a missing file']()),
    'a missing file': (c) => c.body(Readable.toWeb(bodies.FAILING_STREAMS['a missing file']())),
  },
};

const { Request, Response: OwnResponse } = globalThis;

const on = (overrideGlobalObjects) => ({
  routes: ROUTES,
  sending,
  measuresStreams: true,
  start({ app, options, before, after, handle }) {
    const server = new Hono().onError((error, c) => c.text(`handled: ${error.message}`, 500));
    for (const name of before) server.use(MIDDLEWARE[name]());
    server.use(honoScope(app, options));
    for (const name of after) server.use(MIDDLEWARE[name]());
    server.all('*', (c) => handle(scopeOf(c), c.env.incoming, c));

    // Hono's server prints the error of each reply that it cannot send.
    const { error } = console;
    console.error = () => {};
    const { fetch } = server;
    return serve({ fetch, hostname: '127.0.0.1', port: 0, overrideGlobalObjects }).on(
      'close',
      () => {
        console.error = error;
        Object.assign(globalThis, { Request, Response: OwnResponse });
      },
    );
  },
});

export const HONO = { Hono: on(true), "Hono with Node's own Response": on(false) };
