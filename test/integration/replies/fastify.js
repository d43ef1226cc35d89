import compress5 from '@fastify/compress';
import cookie5 from '@fastify/cookie';
import cors5 from '@fastify/cors';
import helmet5 from '@fastify/helmet';
import session5 from '@fastify/session';
import fastify5 from 'fastify';
import fastify4 from 'fastify-4';
import compress4 from 'fastify-4-compress';
import cookie4 from 'fastify-4-cookie';
import cors4 from 'fastify-4-cors';
import helmet4 from 'fastify-4-helmet';
import session4 from 'fastify-4-session';
import { fastifyScope, requestScope, scopeOf } from '../../../src/http/index.ts';
import * as bodies from './bodies.js';

const { NOTE, TEXT, NOT_LATIN, routesFor } = bodies;

const pluginsOf = (cors, helmet, compress, cookie, session) => ({
  // Fastify logs by itself.
  logging: () => {},
  cors: (server) => server.register(cors, { origin: true }),
  security: (server) => server.register(helmet),
  compression: (server) => server.register(compress),
  session: (server) =>
    server.register(cookie).register(session, { secret: bodies.SECRET, cookie: { secure: false } }),
});

const sending = (open) => (reply) => reply.type('text/plain').send(open());

const ROUTES = {
  succeed: {
    JSON: (reply) => reply.code(201).header('set-cookie', 'paid=1').send(NOTE),
    'short JSON': (reply) => reply.code(201).header('location', '/receipt').send({ id: 1 }),
    'a megabyte': (reply) => reply.send(TEXT.repeat(250)),
    'no content': (reply) => reply.code(204).send(),
    'a redirect': (reply) => reply.code(303).redirect('/receipt'),
    trailers: (reply) => reply.trailer('x-sum', async () => '7').send('short'),
    'a web stream': (reply) => reply.type('image/png').send(ReadableStream.from(bodies.rows())),
    'a Response': (reply) => reply.type('image/png').send(new Response('short')),
    ...routesFor(bodies.STREAMS, 'send() of', sending),
    ...routesFor(bodies.BY_HAND, 'hijack(),', (write) => (reply) => write(reply.hijack().raw)),
  },
  fail: {
    'a throw': () => Promise.reject(new Error('thrown')),
    'status 409': (reply) => reply.code(409).send(NOTE),
    'a BigInt': (reply) => reply.send({ id: 1n }),
    'a header that is not Latin': (reply) => reply.header('location', NOT_LATIN).send('short'),
    'a header with a line break': (reply) => reply.header('x-name', 'a\nb').send('short'),
    'a header name with a space': (reply) => reply.header('x name', 'a').send('short'),
    ...routesFor(bodies.FAILING_STREAMS, 'send() of', sending),
  },
  failLater: { 'a stream that breaks off': sending(bodies.failingLater) },
  failAfterwards: {
    async 'JSON and then a throw'(reply) {
      await reply.code(201).send(NOTE);
      throw new Error('thrown');
    },
  },
};

const ADAPTERS = {
  fastifyScope: (server, app, options) => server.register(fastifyScope(app, options)),
  requestScope: (server, app, options) => server.addHook('onRequest', requestScope(app, options)),
};

const on = (fastify, plugins, adapter) => ({
  routes: ROUTES,
  sending,
  async start({ app, options, before, after, handle }) {
    const logs = [...before, ...after].includes('logging');
    const server = fastify({ logger: logs && { stream: { write() {} } } });
    for (const name of before) await plugins[name](server);
    await ADAPTERS[adapter](server, app, options);
    for (const name of after) await plugins[name](server);
    server.setErrorHandler((error, _request, reply) => {
      for (const name of ['location', 'x-name', 'x name']) reply.removeHeader(name);
      reply.code(500).type('text/plain').send(`handled: ${error.message}`);
    });
    server.all('/:visit', (request, reply) =>
      handle(scopeOf(request), request, reply).then(() => reply),
    );
    await server.listen({ host: '127.0.0.1', port: 0 });
    return server.server;
  },
});

const plugins4 = pluginsOf(cors4, helmet4, compress4, cookie4, session4);
const plugins5 = pluginsOf(cors5, helmet5, compress5, cookie5, session5);

export const FASTIFY = {
  'Fastify 4': on(fastify4, plugins4, 'fastifyScope'),
  'Fastify 5': on(fastify5, plugins5, 'fastifyScope'),
  'Fastify 5 with requestScope': on(fastify5, plugins5, 'requestScope'),
};
