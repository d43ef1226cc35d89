// One server, in a process of its own. Each request opens a transaction, builds two classes on it,
// replies with JSON and closes it. The parent process asks how much CPU time has been used.

import { once } from 'node:events';

const [framework, contestant] = process.argv.slice(2);
const counts = { opened: 0, closed: 0 };

async function begin() {
  return { id: ++counts.opened };
}
async function end() {
  counts.closed++;
}
class Users {
  constructor(transaction) {
    this.transaction = transaction;
  }
}
class Orders {
  constructor(transaction, users) {
    this.transaction = transaction;
    this.users = users;
  }
  list() {
    return { shared: this.transaction === this.users.transaction };
  }
}

/** Each gives the middleware for the framework, if it has any, and what answers one request. */
const CONTESTANTS = {
  'by hand': () => ({
    middleware: framework === 'Hono' ? (_, next) => next() : undefined,
    async answer(_, reply) {
      const transaction = await begin();
      try {
        return reply(new Orders(transaction, new Users(transaction)).list());
      } finally {
        await end(transaction);
      }
    },
  }),

  async awilix() {
    const { asClass, asFunction, asValue, createContainer } = await import('awilix');
    const app = createContainer({ injectionMode: 'CLASSIC' }).register({
      opening: asFunction(begin).scoped().disposer(end),
      users: asClass(Users).scoped(),
      orders: asClass(Orders).scoped(),
    });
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
        return reply(scope.resolve('orders').list());
      },
    };
  },

  'fluent-di': () => ours('../../dist/index.node.js'),
  lite: () => ours('../../dist/lite.js'),
};

async function ours(entry) {
  const { createResolver } = await import(entry);
  const { honoScope, koaScope, requestScope, scopeOf } = await import('../../dist/http.node.js');
  const app = createResolver();
  app.register('transaction').asFunction(begin, []).asScoped().onDispose(end);
  app.register(Users, ['transaction']).asScoped();
  app.register(Orders, ['transaction', Users]).asScoped();
  return {
    middleware: ({ Hono: honoScope, Koa: koaScope }[framework] ?? requestScope)(app),
    async answer(request, reply) {
      return reply((await scopeOf(request).resolveAsync(Orders)).list());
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

const server = await FRAMEWORKS[framework](await CONTESTANTS[contestant]());
if (!server.listening) await once(server, 'listening');
process.on('message', () => {
  const { user, system } = process.cpuUsage();
  process.send({ microseconds: user + system, ...counts });
});
process.on('disconnect', () => process.exit());
process.send({ port: server.address().port });
