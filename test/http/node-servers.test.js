// Cases that arise only on Node's HTTP server: handlers that write to the response directly,
// middleware that wraps the response, and Fastify's hooks.

import { EventEmitter, once } from 'node:events';
import { createServer, get, ServerResponse } from 'node:http';
import { PassThrough } from 'node:stream';
import { expect } from 'chai';
import express from 'express';
import fastify from 'fastify';
import { fastifyScope, requestScope, scopeOf } from '../../src/http/index.ts';
import { createResolver } from '../../src/index.ts';
import { close, urlOf } from '../support/frameworks.js';
import { fails, gate, rejectionOf, thrownBy, tick, until } from '../support/helpers.js';

let log;
let commit;
let app;
let server;
const options = { onError: (error) => log.push(`onError ${error.code ?? error.message}`) };

function prepare() {
  beforeEach(() => {
    [log, commit, server] = [[], tick, undefined];
    app = createResolver()
      .register('tx')
      .asFunction(Object, [])
      .asScoped()
      .onCommit(() => commit().then(() => log.push('commit')))
      .onDispose(() => log.push('release'));
  });
  afterEach(() => server && close(server));
}

async function listen(handler) {
  server = createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
}

async function expectLog(...entries) {
  await until(() => log.includes('release'));
  expect(log).to.deep.equal(entries);
}

async function leaveAfter(promise) {
  const request = get(urlOf(server), { agent: false }).on('error', () => {});
  await (promise ?? once(request, 'response'));
  request.destroy();
}

async function afterClose(response) {
  if (!response.closed) await once(response, 'close');
  for (let turn = 0; turn < 5; turn++) await tick();
}

describe("requestScope on Node's HTTP server", () => {
  prepare();
  function serve(handler, more) {
    const middleware = requestScope(app, { ...options, ...more });
    return listen((request, response) =>
      middleware(request, response, () => handler(scopeOf(request), response)),
    );
  }

  it('holds a response back until the commit, then sends its status, headers and body unchanged', async () => {
    const seen = [];
    await serve(async (scope, response) => {
      scope.resolve('tx');
      response.writeHead(202, 'Taken', { a: '1' });
      await tick().then(tick);
      log.push('work');
      if (!response.write('one ')) await once(response, 'drain');
      response.end('two', () => seen.push('finished'));
    });
    const reply = await fetch(urlOf(server));
    expect([
      reply.status,
      reply.statusText,
      reply.headers.get('a'),
      await reply.text(),
    ]).to.deep.equal([202, 'Taken', '1', 'one two']);
    await expectLog('work', 'commit', 'release');
    expect(seen).to.deep.equal(['finished']);
  });

  it('makes a held response look sent after end(): setHeader() throws and the status is fixed', async () => {
    let seen;
    await serve((scope, response) => {
      scope.resolve('tx');
      response.end('done');
      response.statusCode = 500;
      seen = [
        response.headersSent,
        response.writableEnded,
        thrownBy(() => response.setHeader('a', '1')).code,
      ];
    });
    expect([(await fetch(urlOf(server))).status, ...seen]).to.deep.equal([
      200,
      true,
      true,
      'ERR_HTTP_HEADERS_SENT',
    ]);
  });

  it('answers an empty 500 if the commit fails, and passes the error to the callbacks of later writes', async () => {
    commit = () => Promise.reject(new Error('refused'));
    const told = gate();
    await serve((scope, response) => {
      scope.resolve('tx');
      response
        .writeHead(200, { 'set-cookie': 'a=1' })
        .write('one', () => response.end('two', told.open));
    });
    const reply = await fetch(urlOf(server));
    expect([
      reply.status,
      reply.headers.get('set-cookie'),
      await reply.text(),
      (await told.promise).message,
    ]).to.deep.equal([500, null, '', 'refused']);
    await expectLog('onError refused', 'release');
  });

  it('does not patch a response with nothing to commit, and refuses a transaction once it has begun', async () => {
    let seen;
    await serve((scope, response) => {
      response.write('begun');
      seen = [Object.hasOwn(response, 'end'), thrownBy(() => scope.resolve('tx')).code];
      response.end();
    });
    await (await fetch(urlOf(server))).text();
    expect(seen).to.deep.equal([false, 'ERR_LIFETIME']);
  });

  it('disposes the scope at once if the client disconnects after response.write()', async () => {
    await serve((scope, response) => scope.resolve('tx') && response.write('event'));
    await leaveAfter();
    await expectLog('commit', 'release');
  });

  it('keeps the scope open if the client disconnects after only writeHead() (isHeadStillBuffered)', async () => {
    const arrived = gate();
    await serve(async (scope, response) => {
      scope
        .register('x')
        .instance(1)
        .onDispose(() => log.push('release'));
      arrived.open(response.writeHead(200));
      await afterClose(response);
      log.push('work');
      response.end();
    });
    await leaveAfter(arrived.promise);
    await expectLog('work', 'release');
  });

  it('disposes the scope after abortGrace if the client disconnects and a piped stream never closes', async () => {
    const shared = new PassThrough();
    shared.write('event');
    await serve((scope, response) => scope.resolve('tx') && shared.pipe(response), {
      abortGrace: 1,
    });
    await leaveAfter();
    await expectLog('commit', 'release');
    expect(shared.destroyed).to.equal(false);
  });

  it('disposes the scope of a response that finishes but never closes, as on AWS Lambda', async () => {
    const request = Object.assign(new EventEmitter(), { method: 'GET' });
    const response = new ServerResponse(request);
    response.assignSocket(new PassThrough().resume());
    requestScope(app)(
      request,
      response,
      () => scopeOf(request).resolve('tx') && response.end('done'),
    );
    await expectLog('commit', 'release');
  });

  it("sends the error handler's response after a failed commit, even if middleware ignores a second end()", async () => {
    commit = () => Promise.reject(new Error('refused'));
    const routes = express().use(requestScope(app, options), (request, response) => {
      scopeOf(request).resolve('tx');
      const { end } = response;
      let hasEnded = false;
      response.end = (...args) => {
        if (!hasEnded) end.apply(response, args);
        hasEnded = true;
      };
      response.send('paid');
    });
    routes.use((error, _request, response, _next) => response.status(503).send(error.message));
    await listen(routes);
    const reply = await fetch(urlOf(server));
    expect(reply.status).to.equal(503);
    expect(await reply.text()).to.equal('refused');
    await expectLog('release');
  });

  for (const [failing, status, ...entries] of [
    ['neither', 200, 'inner', 'commit'],
    ['the inner', 500, 'onError refused'],
  ]) {
    it(`commits the scopes of two nested resolvers, the inner first, when ${failing} fails`, async () => {
      const inner = createResolver().register('tx').asFunction(Object, []).asScoped();
      inner.onCommit(async () => {
        await tick().then(tick).then(tick);
        if (status === 500) throw new Error('refused');
        log.push('inner');
      });
      const middleware = requestScope(inner, options);
      await serve((scope, response) => {
        scope.resolve('tx');
        middleware(response.req, response, () => {
          scopeOf(response.req).resolve('tx');
          response.end('done');
        });
      });
      expect((await fetch(urlOf(server))).status).to.equal(status);
      await expectLog(...entries, 'release');
    });
  }

  it('lets the connection be closed while a writer and the commit are waiting for each other', async () => {
    await serve((scope, response) => {
      commit = () => once(response, 'close');
      scope.resolve('tx');
      response.write(Buffer.alloc(1 << 20));
      server.closeAllConnections();
    });
    await rejectionOf(fetch(urlOf(server)));
    await expectLog('commit', 'release');
  });

  it('decides on the commit by the status given to writeHead(), not by a later statusCode', async () => {
    await serve((scope, response) => {
      scope.resolve('tx');
      response.writeHead(409).statusCode = 200;
      response.end();
    });
    expect((await fetch(urlOf(server))).status).to.equal(409);
    await expectLog('release');
  });

  it('reports to onError a write that fails only after the commit, as with an unknown encoding', async () => {
    await serve((scope, response) => scope.resolve('tx') && response.end('text', 'klingon'));
    await rejectionOf(fetch(urlOf(server)).then((reply) => reply.text()));
    await expectLog('commit', 'onError ERR_UNKNOWN_ENCODING', 'release');
  });

  it('throws for an invalid or misspelt option', () => {
    for (const [wrong, message] of [
      [{ abortGrace: -1 }, 'milliseconds'],
      [{ abortGrace: '5s' }, 'milliseconds'],
      [{ commitIf: true }, 'function'],
      [{ comitIf() {} }, 'commitIf'],
    ])
      fails(() => requestScope(app, wrong), 'ERR_INVALID_ARGUMENT', { message });
  });
});

describe('fastifyScope @evaluates', () => {
  prepare();
  const use = (request, what) => log.push(scopeOf(request).resolve('tx') && what);
  const slowly = (what) => async (request) => {
    await tick().then(tick).then(tick);
    use(request, what);
  };
  async function serve(
    addRoutes,
    install = (on) => on.register(fastifyScope(app, { ...options, abortGrace: 60_000 })),
  ) {
    const routes = fastify();
    await install(routes);
    addRoutes(routes);
    await routes.listen({ host: '127.0.0.1', port: 0 });
    server = routes.server;
  }

  it('keeps the scope open for a handler that continues after its reply, and for each kind of onResponse hook', async () => {
    await serve((routes) => {
      routes.addHook('onResponse', slowly('first')).addHook('onResponse', (request, _, done) => {
        slowly('second')(request).then(done);
      });
      routes.get('/', { onResponse: slowly('third') }, async (request, reply) => {
        use(request, 'handler');
        await reply.send('done');
        await until(() => log.includes('third'));
        await slowly('afterwards')(request);
      });
    });
    await (await fetch(urlOf(server))).text();
    await expectLog('handler', 'commit', 'first', 'second', 'third', 'afterwards', 'release');
  });

  it('keeps the scope open for onRequestAbort, then disposes it although the handler still awaits the reply', async () => {
    await serve((routes) =>
      routes.addHook('onRequestAbort', slowly('aborted')).get('/', async (request, reply) => {
        use(request, 'handler');
        reply.raw.write('event');
        await reply;
      }),
    );
    await leaveAfter();
    await expectLog('handler', 'commit', 'aborted', 'release');
  });

  it('commits if the handler returns no body after the client has disconnected', async () => {
    const arrived = gate();
    await serve((routes) =>
      routes.get('/', async (request, reply) => {
        arrived.open();
        await afterClose(reply.raw);
        use(request, 'work');
      }),
    );
    await leaveAfter(arrived.promise);
    await expectLog('work', 'commit', 'release');
  });

  it("keeps the scope open until a web stream's cancel() has finished", async () => {
    await serve((routes) =>
      routes.get('/', async (request) => {
        const start = (controller) => controller.enqueue(Buffer.from('event'));
        use(request, 'handler');
        return new ReadableStream({ start, cancel: () => slowly('cancelled')(request) });
      }),
    );
    await leaveAfter();
    await expectLog('handler', 'commit', 'cancelled', 'release');
  });

  it('gives a scope to a hook that replies early, under inject() and for an unknown route', async () => {
    const routes = fastify();
    await routes.register(fastifyScope(app));
    routes.addHook(
      'preHandler',
      (request, reply, _done) => use(request, 'hook') && reply.code(401).send(),
    );
    expect((await routes.inject('/nowhere')).statusCode).to.equal(401);
    await expectLog('hook', 'release');
  });

  it('is recommended by the error when a hook uses a scope that requestScope has already disposed', async () => {
    const late = gate();
    await serve(
      (routes) =>
        routes
          .addHook('onResponse', async (request) =>
            late.open(await rejectionOf(slowly('late')(request))),
          )
          .get('/', async () => 'done'),
      (routes) => routes.addHook('onRequest', requestScope(app)),
    );
    await (await fetch(urlOf(server))).text();
    expect((await late.promise).message).to.include('fastifyScope()');
  });

  it('throws an error that mentions server.register() if it is used as a hook', () => {
    fails(() => fastifyScope(app)({}, {}, () => {}), 'ERR_INVALID_ARGUMENT', {
      message: 'server.register(',
    });
  });
});
