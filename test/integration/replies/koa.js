import { Readable } from 'node:stream';
import cors from '@koa/cors';
import Koa3 from 'koa';
import Koa2 from 'koa-2';
import compress from 'koa-compress';
import helmet from 'koa-helmet';
import logger from 'koa-logger';
import session from 'koa-session';
import { koaScope, scopeOf } from '../../../src/http/index.ts';
import * as bodies from './bodies.js';

const { NOTE, TEXT, NOT_LATIN, routesFor } = bodies;

const MIDDLEWARE = {
  logging: () => logger(() => {}),
  cors: () => cors({ origin: (context) => context.get('origin') }),
  security: () => helmet(),
  compression: () => compress(),
  session: (server) => session(server),
};

const sending = (open) => (context) => Object.assign(context, { type: 'text', body: open() });
const asWebStream = (open) => sending(() => ReadableStream.from(open()));

const ROUTES = {
  succeed: {
    JSON(context) {
      context.cookies.set('paid', '1');
      if (context.session) context.session.user = 'guest';
      Object.assign(context, { status: 201, body: NOTE });
    },
    'short JSON': (context) => Object.assign(context, { status: 201, body: { id: 1 } }),
    'a megabyte': sending(() => TEXT.repeat(250)),
    'no content': (context) => Object.assign(context, { body: null }),
    'a redirect': (context) => context.redirect('/receipt'),
    ...routesFor(bodies.STREAMS, 'a body of', sending),
    'flushHeaders() and a stream'(context) {
      Object.assign(context, { type: 'text', body: Readable.from(bodies.rows()) }).flushHeaders();
    },
    ...routesFor(bodies.BY_HAND, 'no respond,', (write) => (context) => {
      Object.assign(context, { respond: false, status: 200 });
      return write(context.res);
    }),
  },
  fail: {
    'a throw': () => Promise.reject(new Error('thrown')),
    'status 409': (context) => Object.assign(context, { status: 409, body: NOTE }),
    'a BigInt': (context) => Object.assign(context, { body: { id: 1n } }),
    'a cycle': (context) =>
      Object.assign(context, { body: Object.assign(context.state, [context.state]) }),
    'a function as the body': (context) => Object.assign(context, { body() {} }),
    'a header that is not Latin': (context) => context.set('location', NOT_LATIN),
    'a status text that is not Latin': (context) =>
      Object.assign(context, { body: 'short', message: NOT_LATIN }),
    ...routesFor(bodies.FAILING_STREAMS, 'a body of', sending),
  },
};

/**
 * Koa 3 also accepts web streams, Blobs and Responses, and closes the connection when a stream
 * fails.
 */
const ROUTES_3 = {
  succeed: {
    ...ROUTES.succeed,
    ...routesFor(bodies.STREAMS, 'a web stream of', asWebStream),
    'a Blob': sending(() => new Blob([TEXT])),
    'a Response': sending(() => new Response(TEXT, { status: 201, headers: { 'x-sum': '7' } })),
  },
  fail: {
    ...ROUTES.fail,
    ...routesFor(bodies.FAILING_STREAMS, 'a web stream of', asWebStream),
    'a destroyed stream': sending(() => Readable.from(bodies.rows()).destroy()),
    async 'a response that has been read'(context) {
      const response = new Response('short');
      await response.text();
      context.body = response;
    },
  },
  failLater: { 'a stream that breaks off': sending(bodies.failingLater) },
};

const on = (Koa, routes) => ({
  routes,
  sending,
  start({ app, options, before, after, handle }) {
    const server = new Koa({ keys: [bodies.SECRET] }).on('error', () => {});
    server.use((context, next) =>
      next().catch((error) =>
        Object.assign(context, { status: 500, body: `handled: ${error.message}` }),
      ),
    );
    for (const name of before) server.use(MIDDLEWARE[name](server));
    server.use(koaScope(app, options));
    for (const name of after) server.use(MIDDLEWARE[name](server));
    server.use((context) => handle(scopeOf(context), context.request, context));
    return server.listen(0, '127.0.0.1');
  },
});

export const KOA = { 'Koa 2': on(Koa2, ROUTES), 'Koa 3': on(Koa3, ROUTES_3) };
