import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { openAsBlob } from 'node:fs';
import { createServer } from 'node:http';
import { connect } from 'node:http2';
import { serve } from '@hono/node-server';
import { expect } from 'chai';
import express from 'express';
import fastify from 'fastify';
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
import { shutdown } from '../../src/node/index.ts';
import { folderWith } from '../support/files.js';
import { fails, gate, rejectionOf, settled, tick } from '../support/helpers.js';

describe('the current scope', () => {
  it('is set in event listeners of the request and the response', async () => {
    const middleware = requestScope(createResolver());
    const seen = [];
    const closed = gate();
    const server = createServer((request, response) =>
      middleware(request, response, () => {
        const note = () =>
          seen.push(currentScope() === scopeOf(response) && currentScope().contains('request'));
        request.once('data', note).on('end', () => note() && response.end());
        response.on('finish', note).on('close', () => closed.open(note()));
      }),
    ).listen(0, '127.0.0.1');
    await once(server, 'listening');
    await fetch(`http://127.0.0.1:${server.address().port}`, {
      method: 'POST',
      body: 'x'.repeat(1e6),
    });
    await closed.promise;
    server.close();
    expect(seen).to.deep.equal([true, true, true, true]);
  });

  it("is set in Fastify's onResponse hook over HTTP/2 @evaluates", async () => {
    const seen = gate();
    const server = fastify({ http2: true }).addHook('onRequest', requestScope(createResolver()));
    server.addHook('onResponse', async (request, reply) => {
      seen.open([
        currentScope()?.resolve('request') === request,
        scopeOf(reply) === currentScope(),
      ]);
    });
    const session = connect(
      await server.get('/', async () => 'hi').listen({ host: '127.0.0.1', port: 0 }),
    );
    session.request().end().resume();
    const result = await seen.promise;
    session.close();
    await server.close();
    expect(result).to.deep.equal([true, true]);
  });

  it("is not the child scope while a parent's singleton is built, even after an await", async () => {
    const app = createResolver()
      .register('inner')
      .asFunction(() => tick().then(currentScope));
    app
      .register('shared')
      .asFunction(async (inner) => [inner, await tick().then(currentScope)], ['inner'])
      .asSingleton();
    app.register('handler').asFunction((shared) => [...shared, currentScope()], ['shared']);
    await runInScope(app, async (scope) => {
      expect(await scope.resolveAsync('handler')).to.have.ordered.members([
        undefined,
        undefined,
        scope,
      ]);
      scope
        .register('own')
        .asFunction(() => [currentScope()])
        .asSingleton();
      expect((await runInScope(scope, (nested) => nested.resolve('own')))[0]).to.equal(scope);
    });
  });

  it('stays open for a waitUntil() promise, and runInScope() waits for that promise', async () => {
    const log = [];
    const app = createResolver()
      .register('x')
      .as(Object, [])
      .asScoped()
      .onDispose(() => log.push('closed'));
    await runInScope(app, (scope) => waitUntil(tick().then(() => log.push(scope.resolve('x')))));
    expect(log).to.deep.equal([{}, 'closed']);
  });

  it("is required by waitUntil() and scopeOf(), and requestScope() refuses Koa's arguments", () => {
    fails(() => waitUntil(Promise.resolve()), 'ERR_INVALID_ARGUMENT', {
      message: 'no current scope',
    });
    fails(() => waitUntil(() => {}), 'ERR_INVALID_ARGUMENT', { message: 'a promise' });
    for (const given of [{}, undefined]) fails(() => scopeOf(given), 'ERR_INVALID_ARGUMENT');
    fails(() => requestScope(createResolver())({}, () => {}), 'ERR_INVALID_ARGUMENT', {
      message: 'koaScope()',
    });
  });
});

describe('requestScope', () => {
  it("leaves the prototype and keys of Express's request and response unchanged, except for `emit` @evaluates", async () => {
    const middleware = requestScope(createResolver());
    const look = (object) => [
      Object.getPrototypeOf(object),
      ...Reflect.ownKeys(object).filter((key) => key !== 'emit'),
    ];
    const seen = [];
    const app = express().use((request, response) => {
      const note = () => seen.push([request, response].flatMap(look));
      note();
      middleware(request, response, () => note() && response.end());
    });
    const server = app.listen(0, '127.0.0.1');
    await once(server, 'listening');
    await fetch(`http://127.0.0.1:${server.address().port}`);
    server.close();
    expect(seen[1]).to.have.ordered.members(seen[0]);
  });
});

describe('fetchScope', () => {
  const request = () => new Request('http://localhost/');

  it('passes extra arguments to the handler, keeps status and headers, and returns a bodiless result as it is', async () => {
    const app = createResolver();
    const headers = [
      ['set-cookie', 'a=1'],
      ['set-cookie', 'b=2'],
    ];
    const response = await fetchScope(app, (_, env) => new Response(env, { status: 201, headers }))(
      request(),
      'env',
    );
    expect([response.status, response.headers.getSetCookie(), await response.text()]).to.deep.equal(
      [201, ['a=1', 'b=2'], 'env'],
    );
    for (const reply of [new Response(null, { status: 204 }), undefined]) {
      expect(await fetchScope(app, () => reply)(request())).to.equal(reply);
    }
    await settled(shutdown(app));
  });

  it('disposes the scope even if nobody reads a text or small blob body', async () => {
    const app = createResolver();
    const replies = [];
    for (const body of ['text', new Blob(['blob']), new Response('copied').body])
      replies.push(await fetchScope(app, () => new Response(body))(request()));
    await settled(shutdown(app));
    expect(await Promise.all(replies.map((each) => each.text()))).to.deep.equal([
      'text',
      'blob',
      'copied',
    ]);
  });

  it('does not clone the response, since collecting a clone cancels the body on some Node versions', async () => {
    const reply = new Response('text');
    reply.clone = () => expect.fail('cloned');
    const sent = await fetchScope(createResolver(), () => reply)(request());
    globalThis.gc();
    await tick();
    expect(await sent.text()).to.equal('text');
  });

  it("keeps the scope open while the handler's stream is read, whatever the headers say", async () => {
    for (const type of [undefined, 'bytes']) {
      const more = gate();
      const headers = { 'content-encoding': 'identity', 'transfer-encoding': 'chunked' };
      const handler = (given) => {
        async function pull(controller) {
          await more.promise;
          controller.enqueue(new TextEncoder().encode(scopeOf(given).resolve('request').method));
          controller.close();
        }
        return new Response(new ReadableStream({ type, pull }), { headers });
      };
      const reply = await fetchScope(createResolver(), handler)(request());
      for (let turn = 0; turn < 5; turn++) await tick();
      more.open();
      expect(await reply.text()).to.equal('GET');
    }
  });

  it('sends a streamed response whose class has private fields', async () => {
    class Reply extends Response {
      #mark = 'kept';
      get mark() {
        return this.#mark;
      }
      get headers() {
        return this.#mark && super.headers;
      }
    }
    class StandIn {
      #real = new Response(ReadableStream.from([Buffer.from('whole')]), { headers: { a: '1' } });
      static {
        Object.setPrototypeOf(StandIn.prototype, Response.prototype);
        for (const key of ['body', 'headers', 'status', 'statusText', 'url'])
          Object.defineProperty(StandIn.prototype, key, {
            get() {
              return this.#real[key];
            },
          });
      }
    }
    const app = createResolver();
    const own = new Reply(ReadableStream.from([Buffer.from('whole')]), { headers: { a: '1' } });
    for (const [reply, mark] of [
      [own, 'kept'],
      [new StandIn(), undefined],
    ]) {
      const sent = await fetchScope(app, () => reply)(request());
      expect([sent.mark, sent.headers.get('a'), await sent.text()]).to.deep.equal([
        mark,
        '1',
        'whole',
      ]);
    }
    await settled(shutdown(app));
  });

  it('sends a large file completely, and disposes the scope once the body is read', async () => {
    const app = createResolver();
    const bytes = randomBytes(4_000_000);
    const file = await openAsBlob(`${folderWith({ large: bytes })}/large`);
    const reply = await fetchScope(app, () => new Response(file))(request());
    expect(bytes.equals(Buffer.from(await reply.arrayBuffer()))).to.equal(true);
    await settled(shutdown(app));
  });

  it("keeps a streamed response's subclass, does not read ahead, and passes on the cancel reason", async () => {
    class Reply extends Response {
      extra = 1;
    }
    const log = [];
    const source = {
      pull: (controller) => controller.enqueue(log.push('pull')),
      cancel: (why) => log.push(why),
    };
    const handler = () => new Reply(new ReadableStream(source, { highWaterMark: 0 }));
    const reply = await fetchScope(createResolver(), handler)(request());
    await reply.body.cancel('enough');
    expect([reply.constructor, reply.extra, log]).to.deep.equal([Reply, 1, ['enough']]);
  });

  it('reads only a few chunks ahead in an endless byte stream', async () => {
    let pulls = 0;
    const pull = (controller) => controller.enqueue(new Uint8Array([++pulls]));
    const handler = () => new Response(new ReadableStream({ type: 'bytes', pull }));
    const reader = (await fetchScope(createResolver(), handler)(request())).body.getReader();
    expect([...(await reader.read()).value]).to.deep.equal([1]);
    await reader.cancel();
    expect(pulls).to.be.below(40);
  });

  it('makes reading the body reject if the stream errors or the client aborts', async () => {
    const app = createResolver();
    const failure = new Error('body');
    const failing = fetchScope(
      app,
      () => new Response(new ReadableStream({ pull: () => Promise.reject(failure) })),
    );
    expect(await rejectionOf((await failing(request())).text())).to.equal(failure);
    const controller = new AbortController();
    const response = await fetchScope(
      app,
      () => new Response(new ReadableStream()),
    )(new Request(request(), controller));
    controller.abort(failure);
    expect(await rejectionOf(response.text())).to.equal(failure);
    await settled(shutdown(app));
  });
});

describe('honoScope', () => {
  it('disposes the scope when earlier middleware replaces the response', async () => {
    const app = createResolver();
    const hono = new Hono().use(async (c, next) => {
      await next();
      c.res = c.text('swapped');
    });
    hono.use(honoScope(app)).get('/', (c) => c.text(`${scopeOf(c.req).resolve('context') === c}`));
    const server = serve({
      fetch: hono.fetch,
      hostname: '127.0.0.1',
      port: 0,
      overrideGlobalObjects: false,
    });
    await once(server, 'listening');
    expect(await (await fetch(`http://127.0.0.1:${server.address().port}`)).text()).to.equal(
      'swapped',
    );
    await settled(shutdown(app)).finally(() => server.close());
  });
});

describe('koaScope @evaluates', () => {
  for (const [title, wrap] of [
    ['a web stream', (stream) => stream],
    ['a Response', (stream) => new Response(stream)],
  ]) {
    it(`reads ${title} body inside the request scope`, async () => {
      const { default: Koa } = await import('koa');
      const server = new Koa()
        .use(koaScope(createResolver()))
        .use((context) => {
          let left = 3;
          const pull = (controller) =>
            left--
              ? controller.enqueue(Buffer.from(`${currentScope() === scopeOf(context)} `))
              : controller.close();
          context.body = wrap(new ReadableStream({ pull }, { highWaterMark: 0 }));
        })
        .listen(0, '127.0.0.1');
      await once(server, 'listening');
      const text = await (await fetch(`http://127.0.0.1:${server.address().port}`)).text();
      server.close();
      expect(text).to.equal('true true true ');
    });
  }
});
