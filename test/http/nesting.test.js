import { once } from 'node:events';
import { expect } from 'chai';
import express from 'express';
import { Hono } from 'hono';
import {
  currentScope,
  fetchScope,
  honoScope,
  koaScope,
  requestScope,
  runInScope,
  scopeOf,
  waitUntil,
} from '../../src/http/index.ts';
import { createResolver } from '../../src/index.ts';
import { close, urlOf } from '../support/frameworks.js';
import { rejects, tick, until } from '../support/helpers.js';

describe('nested adapters with the same resolver', () => {
  let log;
  let app;
  beforeEach(() => {
    log = [];
    app = createResolver()
      .register('tx')
      .asFunction(() => ({ n: log.push('begin') }), [])
      .asScoped()
      .onCommit(() => log.push('commit'))
      .onDispose(() => log.push('release'));
  });
  const providing = (name) => ({
    setup: (scope) => scope.register(name).instance(name).resolve('tx'),
  });
  const answer = (request) =>
    ['outer', 'inner'].map((name) => scopeOf(request).resolve(name)).join();
  async function expectOneScope(reply) {
    expect(await reply.text()).to.equal('outer,inner');
    await until(() => log.includes('release'));
    expect(log).to.deep.equal(['begin', 'commit', 'release']);
  }
  async function overHttp(routes) {
    const server = routes.listen(0, '127.0.0.1');
    await once(server, 'listening');
    await expectOneScope(await fetch(urlOf(server))).finally(() => close(server));
  }

  it('share one scope under Express', () => {
    const router = express.Router().use(requestScope(app, providing('inner')));
    router.get('/', (request, response) => response.send(answer(request)));
    return overHttp(express().use(requestScope(app, providing('outer')), router));
  });

  it('share one scope under Koa @evaluates', async () => {
    const { default: Koa } = await import('koa');
    const routes = new Koa()
      .use(koaScope(app, providing('outer')))
      .use(koaScope(app, providing('inner')));
    await overHttp(routes.use((context) => Object.assign(context, { body: answer(context) })));
  });

  it('share one scope under Hono, also inside fetchScope', async () => {
    const inner = new Hono()
      .use(honoScope(app, providing('inner')))
      .get('/', (c) => c.text(answer(c)));
    await expectOneScope(
      await new Hono()
        .use(honoScope(app, providing('outer')))
        .route('/', inner)
        .request('/'),
    );
    log.length = 0;
    await expectOneScope(
      await fetchScope(app, inner.fetch, providing('outer'))(new Request('http://localhost/')),
    );
  });

  it('do not share a scope between two concurrent calls with the same Request object', async () => {
    const handler = fetchScope(app, () =>
      tick().then(() => Response.json(currentScope().resolve('tx').n)),
    );
    const request = new Request('http://localhost/');
    const replies = await Promise.all([handler(request), handler(request)]);
    expect(new Set(await Promise.all(replies.map((each) => each.json()))).size).to.equal(2);
  });
});

describe("a tenant's adapter inside the application's", () => {
  it('makes scopeOf() agree with currentScope(), in the handler and in outer middleware after next()', async () => {
    const app = createResolver().register('who').instance('app');
    const tenant = app.create({ attached: true }).register('who').instance('tenant');
    const seen = [];
    const note = (c) =>
      seen.push(
        [scopeOf(c), scopeOf(c.req.raw), currentScope()].map((each) => each.resolve('who')).join(),
      );
    const routes = new Hono().use(
      honoScope(app),
      (c, next) => next().then(() => note(c)),
      honoScope(tenant),
    );
    await routes.get('/', (c) => c.text(`${note(c)}`)).request('/');
    expect(seen).to.deep.equal(['tenant,tenant,tenant', 'app,app,app']);
  });
});

describe('waitUntil, when it cannot keep the scope open', () => {
  it('throws if it is called from a disposer', async () => {
    const job = runInScope(createResolver(), (scope) => {
      scope
        .register('x')
        .instance(1)
        .onDispose(() => waitUntil(tick()));
    });
    await rejects(job, 'ERR_DISPOSE', { message: 'Await the work there' });
  });

  it('reports ERR_LIFETIME to onError if it is called after the scope was disposed', async () => {
    const errors = [];
    const handler = () => void setImmediate(() => waitUntil(tick()));
    await fetchScope(createResolver(), handler, { onError: ({ code }) => errors.push(code) })(
      new Request('http://localhost/'),
    );
    await until(() => errors.length);
    expect(errors).to.deep.equal(['ERR_LIFETIME']);
  });
});
