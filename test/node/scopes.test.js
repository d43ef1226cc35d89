import { EventEmitter, once } from 'node:events';
import { Agent, createServer, request as httpRequest } from 'node:http';
import { connect } from 'node:net';
import { expect } from 'chai';
import express from 'express';
import fastify from 'fastify';
import { createResolver } from '../../src/index.ts';
import { currentScope, requestScope, runInScope } from '../../src/node/index.ts';
import { autowired, fails, gate, rejectionOf, rejects, tick, until } from '../support/helpers.js';

describe('runInScope', () => {
  it('makes a child, keeps it current across awaits, and disposes it', async () => {
    const log = [];
    const app = createResolver()
      .register('job')
      .asFunction(() => ({ dispose: () => tick().then(() => log.push('closed')) }))
      .asScoped();
    const result = await runInScope(app, async (scope) => {
      scope.resolve('job');
      const inner = await runInScope(scope, currentScope);
      return [currentScope() === scope, inner === scope];
    });
    expect([result, log, currentScope()]).to.deep.equal([[true, false], ['closed'], undefined]);
  });

  it("rejects with the callback's error, and only warns if disposal fails as well", async () => {
    const failure = new Error('work');
    const stuck = (scope) =>
      void scope
        .register('x')
        .instance(1)
        .onDispose(() => Promise.reject(new Error('stuck')));
    await rejects(runInScope(createResolver(), stuck), 'ERR_DISPOSE');
    const { emitWarning } = process;
    const warnings = [];
    process.emitWarning = (warning) => warnings.push(warning.code);
    const error = await rejectionOf(
      runInScope(createResolver(), (scope) => stuck(scope) ?? Promise.reject(failure)),
    );
    process.emitWarning = emitWarning;
    expect([error, ...warnings]).to.have.ordered.members([failure, 'ERR_DISPOSE']);
  });

  it('keeps each caller in its own scope while they wait for one singleton', async () => {
    const app = autowired().register('db').asFunction(tick).asSingleton();
    app.register('seen').asFunction((db) => [currentScope()]);
    const sawItself = async (scope) => (await scope.resolveAsync('seen'))[0] === scope;
    expect(await Promise.all([1, 2, 3].map(() => runInScope(app, sawItself)))).to.deep.equal([
      true,
      true,
      true,
    ]);
  });
});

describe('requestScope', () => {
  it('disposes what an async setup registers, even if the response closed meanwhile', async () => {
    const { promise, open } = gate();
    const log = [];
    const setup = async (scope) =>
      scope
        .register('late')
        .instance(await promise)
        .onDispose(() => log.push('closed'));
    const response = new EventEmitter();
    requestScope(createResolver(), { setup })({}, response, () => log.push('next'));
    response.emit('close');
    await tick();
    open(1);
    await tick();
    expect(log).to.deep.equal(['next', 'closed']);
  });

  it('passes an error from setup to next(), and an error from disposal to onError', async () => {
    const failure = new Error('setup');
    for (const fail of [
      () => {
        throw failure;
      },
      () => Promise.reject(failure),
      () => Promise.reject(),
    ]) {
      const seen = [];
      const setup = (scope) => scope.register('x').instance(1).onDispose('missing') && fail();
      requestScope(createResolver(), { setup, onError: (error) => seen.push(error.code) })(
        {},
        { closed: true },
        (error) => seen.push(error.message),
      );
      await tick();
      expect(seen).to.have.length(2).and.include('ERR_DISPOSE');
      expect(seen[0]).to.include('setup');
    }
    fails(() => requestScope(createResolver(), { setup: 1 }), 'ERR_INVALID_ARGUMENT');
  });

  it('disposes the scopes of pipelined requests when their connection breaks', async () => {
    let [opened, closed] = [0, 0];
    const middleware = requestScope(createResolver(), {
      abortGrace: 0,
      setup: (scope) =>
        scope
          .register('x')
          .instance(++opened)
          .onDispose(() => closed++),
    });
    const server = createServer((request, response) =>
      middleware(request, response, () => {}),
    ).listen(0, '127.0.0.1');
    await once(server, 'listening');
    const socket = connect(server.address().port, '127.0.0.1');
    socket.write('GET / HTTP/1.1\r\nHost: localhost\r\n\r\n'.repeat(3));
    await until(() => opened === 3);
    socket.destroy();
    await until(() => closed === 3);
    server.close();
    expect([opened, closed]).to.deep.equal([3, 3]);
  });

  const servers = {
    async Express(middleware, handle) {
      const app = express().use(middleware).use(express.json());
      app.post('/', async (request, response) => response.send(await handle(request, response)));
      app.use((_error, _request, response, _next) => response.status(500).end());
      const server = app.listen(0, '127.0.0.1');
      await once(server, 'listening');
      return server;
    },
    async Fastify(middleware, handle) {
      const app = fastify().addHook('onRequest', middleware).post('/', handle);
      await app.listen({ port: 0, host: '127.0.0.1' });
      return app.server;
    },
  };

  for (const [title, serve] of Object.entries(servers)) {
    // Fastify's router generates code.
    const mark = title === 'Fastify' ? ' @evaluates' : '';
    it(`keeps 10,000 ${title} requests apart, and disposes each scope once${mark}`, async function () {
      this.timeout(240_000);
      const total = 10_000;
      const disposals = new Map();
      const mixedUp = [];
      const aborts = new Map();
      const app = autowired().register('request').fromScope();
      app
        .register('session')
        .asFunction((request) => ({ id: request.headers.id }))
        .asScoped();
      app.onDispose(({ id }) => disposals.set(id, (disposals.get(id) ?? 0) + 1));

      async function handle(request, response) {
        const { id } = request.body;
        const scope = currentScope();
        if (scope.resolve('session').id !== id || scope.resolve('response') !== response)
          mixedUp.push(id);
        await tick();
        if (currentScope() !== scope) mixedUp.push(id);
        if (id % 7 === 0) throw new Error('planned');
        if (id % 10 !== 0) return currentScope().resolve('session').id;
        aborts.get(id)();
        await once(response.raw ?? response, 'close');
        return 'unheard';
      }

      const server = await serve(requestScope(app), handle);
      const agent = new Agent({ keepAlive: true, maxSockets: 100 });
      const send = (id) =>
        new Promise((done) => {
          const headers = { id, 'content-type': 'application/json' };
          const options = {
            host: '127.0.0.1',
            port: server.address().port,
            method: 'POST',
            agent,
            headers,
          };
          const request = httpRequest(options, async (response) => {
            const body = (await response.toArray()).join('');
            done(response.statusCode === 200 ? body : 'failed');
          });
          aborts.set(id, () => request.destroy());
          request.on('error', () => done('aborted')).end(JSON.stringify({ id }));
        });

      let next = 0;
      async function client() {
        while (next < total) {
          const id = String(next++);
          const expected = id % 7 === 0 ? 'failed' : id % 10 === 0 ? 'aborted' : id;
          if ((await send(id)) !== expected) mixedUp.push(id);
        }
      }
      try {
        await Promise.all(Array.from({ length: 100 }, client));
        await until(() => disposals.size === total);
      } finally {
        agent.destroy();
        await new Promise((done) => server.close(done));
      }
      expect(mixedUp).to.deep.equal([]);
      expect([disposals.size, ...new Set(disposals.values())]).to.deep.equal([total, 1]);
    });
  }
});
