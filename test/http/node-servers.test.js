// What only a server of Node's own can do: write by hand, wrap the response, and run hooks.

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

describe('a response that is kept back', () => {
  prepare();
  function serve(handler, more) {
    const middleware = requestScope(app, { ...options, ...more });
    return listen((request, response) =>
      middleware(request, response, () => handler(scopeOf(request), response)),
    );
  }

  it('acts as if it had been sent, and is then sent as it was written', async () => {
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

  it('refuses headers after its end, as any response does', async () => {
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

  it('drops what is written after a failed commit, and tells the writer', async () => {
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

  it('is not touched if there is nothing to commit, and then refuses a transaction', async () => {
    let seen;
    await serve((scope, response) => {
      response.write('begun');
      seen = [Object.hasOwn(response, 'end'), thrownBy(() => scope.resolve('tx')).code];
      response.end();
    });
    await (await fetch(urlOf(server))).text();
    expect(seen).to.deep.equal([false, 'ERR_LIFETIME']);
  });

  it('ends its scope at once if the client leaves a reply that is written by hand', async () => {
    await serve((scope, response) => scope.resolve('tx') && response.write('event'));
    await leaveAfter();
    await expectLog('commit', 'release');
  });

  it('has not begun with writeHead() alone: isHeadStillBuffered', async () => {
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

  it('waits only the grace for a source that nobody closes', async () => {
    const shared = new PassThrough();
    shared.write('event');
    await serve((scope, response) => scope.resolve('tx') && shared.pipe(response), {
      abortGrace: 1,
    });
    await leaveAfter();
    await expectLog('commit', 'release');
    expect(shared.destroyed).to.equal(false);
  });

  it('ends its scope if it finishes and never closes, as on AWS Lambda', async () => {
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

  it('reaches the error handler although a wrapper has already seen it end', async () => {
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
    it(`commits the scopes of two resolvers in turn, of which ${failing} fails`, async () => {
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

  it('can be closed while a writer waits for the commit, which may be waiting for that writer', async () => {
    await serve((scope, response) => {
      commit = () => once(response, 'close');
      scope.resolve('tx');
      response.write(Buffer.alloc(1 << 20));
      server.closeAllConnections();
    });
    await rejectionOf(fetch(urlOf(server)));
    await expectLog('commit', 'release');
  });

  it('decides by the status in its head, and not by one that is set later', async () => {
    await serve((scope, response) => {
      scope.resolve('tx');
      response.writeHead(409).statusCode = 200;
      response.end();
    });
    expect((await fetch(urlOf(server))).status).to.equal(409);
    await expectLog('release');
  });

  it('reports a write that the socket refuses only after the commit', async () => {
    await serve((scope, response) => scope.resolve('tx') && response.end('text', 'klingon'));
    await rejectionOf(fetch(urlOf(server)).then((reply) => reply.text()));
    await expectLog('commit', 'onError ERR_UNKNOWN_ENCODING', 'release');
  });

  it('is not made with a wrong option', () => {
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

  it('lasts for a handler that goes on after its reply, and for each kind of onResponse hook', async () => {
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

  it('lasts for onRequestAbort, and ends although the handler awaits the reply', async () => {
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

  it('commits a handler that gives no body after its client has left', async () => {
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

  it("lasts until a web stream's cancel has run", async () => {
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

  it('covers a hook that replies early, inject(), and a route that is not found', async () => {
    const routes = fastify();
    await routes.register(fastifyScope(app));
    routes.addHook(
      'preHandler',
      (request, reply, _done) => use(request, 'hook') && reply.code(401).send(),
    );
    expect((await routes.inject('/nowhere')).statusCode).to.equal(401);
    await expectLog('hook', 'release');
  });

  it('is what requestScope points to when a hook comes too late', async () => {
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

  it('says how it is used', () => {
    fails(() => fastifyScope(app)({}, {}, () => {}), 'ERR_INVALID_ARGUMENT', {
      message: 'server.register(',
    });
  });
});
