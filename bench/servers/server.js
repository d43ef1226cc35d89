// One server, in a process of its own. The parent process asks how much CPU time has been used.

import { once } from 'node:events';
import { distFile } from '../baseline.js';
import { counts, JOBS, SERVICES, TRANSACTION } from './jobs.js';

const [framework, job, contestant] = process.argv.slice(2);
const { root, byHand } = JOBS[job];
const { begin, end } = TRANSACTION;

/** Hono has a short cut for a route without middleware, which few real servers get. */
const PASS_THROUGH = framework === 'Hono' ? (_, next) => next() : undefined;

/** Each gives the middleware for the framework, if it has any, and what answers one request. */
const CONTESTANTS = {
  'by hand': () => ({
    middleware: PASS_THROUGH,
    async answer(request, reply) {
      const transaction = await begin();
      try {
        return reply(await byHand(transaction, request).run());
      } finally {
        await end(transaction);
      }
    },
  }),

  async awilix() {
    const { asClass, asFunction, asValue, createContainer } = await import('awilix');
    const app = createContainer({ injectionMode: 'CLASSIC' }).register({
      opening: asFunction(begin).scoped().disposer(end),
    });
    for (const [name, [type, lifetime]] of Object.entries(SERVICES))
      app.register(name, asClass(type)[lifetime]());
    const open = (request) => app.createScope().register({ request: asValue(request) });
    const onClose = (request, response, next) => {
      request.scope = open(request);
      (response.raw ?? response).once('close', () => request.scope.dispose());
      next();
    };
    async function around(context, next) {
      context.scope = open(context.req);
      try {
        await next();
      } finally {
        await context.scope.dispose();
      }
    }
    return {
      middleware: framework === 'Hono' || framework === 'Koa' ? around : onClose,
      // It does not await a factory, so the handler does that and registers the result.
      async answer({ scope }, reply) {
        scope.register({ transaction: asValue(await scope.resolve('opening')) });
        return reply(await scope.resolve(root).run());
      },
    };
  },

  unit: withUnits,
  adapter: () => withAdapter('index.node.js'),
  'lite adapter': () => withAdapter('lite.js'),
  other: () => withAdapter('index.node.js', true),
};

async function wired(entry, isOther) {
  const { createResolver } = await import(distFile(entry, isOther));
  const app = createResolver();
  app.register('request').fromScope();
  app.register('transaction').asFunction(begin, []).asScoped().onDispose(end);
  for (const [name, [type, lifetime, list]] of Object.entries(SERVICES)) {
    app.register(name).as(type, list);
    if (lifetime === 'scoped') app.asScoped();
    if (lifetime === 'singleton') app.asSingleton();
  }
  return app;
}

async function withUnits() {
  const app = await wired('index.node.js');
  const { unitOfWork } = await import(distFile('http.node.js'));
  app.register('run').asFunction((run) => run, [root ? unitOfWork(root) : unitOfWork()]);
  const run = app.asSingleton().resolve('run');
  const work = (service) => service.run();
  return {
    middleware: PASS_THROUGH,
    async answer(request, reply) {
      // Only the realistic job has a service that needs the request.
      const options = job === 'realistic' ? { values: [['request', request]] } : undefined;
      return reply(await run(work, options));
    },
  };
}

async function withAdapter(entry, isOther) {
  const app = await wired(entry, isOther);
  const http = await import(distFile('http.node.js', isOther));
  return {
    middleware: ({ Hono: http.honoScope, Koa: http.koaScope }[framework] ?? http.requestScope)(app),
    async answer(request, reply) {
      const service = await http.scopeOf(request).resolveAsync(root);
      return reply(await service.run());
    },
  };
}

const FRAMEWORKS = {
  async Express({ middleware, answer }) {
    const server = (await import('express')).default();
    if (middleware) server.use(middleware);
    server.get('/', (request, response) => answer(request, (body) => response.json(body)));
    return server.listen(0, '127.0.0.1');
  },
  async Fastify({ middleware, answer }) {
    const server = (await import('fastify')).default();
    if (middleware) server.addHook('onRequest', middleware);
    server.get('/', (request) => answer(request, (body) => body));
    await server.listen({ port: 0, host: '127.0.0.1' });
    return server.server;
  },
  async Koa({ middleware, answer }) {
    const server = new (await import('koa')).default();
    if (middleware) server.use(middleware);
    server.use((context) =>
      answer(context, (body) => {
        context.body = body;
      }),
    );
    return server.listen(0, '127.0.0.1');
  },
  async Hono({ middleware, answer }) {
    const server = new (await import('hono')).Hono().use(middleware);
    server.get('/', (context) => answer(context, (body) => context.json(body)));
    const { serve } = await import('@hono/node-server');
    return serve({ fetch: server.fetch, port: 0, hostname: '127.0.0.1' });
  },
};

const wiring = await CONTESTANTS[contestant]();
if (!root) wiring.answer = async (_, reply) => reply({ shared: true });
const server = await FRAMEWORKS[framework](wiring);
if (!server.listening) await once(server, 'listening');
process.on('message', () => {
  const { user, system } = process.cpuUsage();
  process.send({ microseconds: user + system, ...counts });
});
process.on('disconnect', () => process.exit());
process.send({ port: server.address().port });
