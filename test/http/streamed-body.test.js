// What happens to a streamed body before and during the commit, for the adapters that commit when
// their middleware returns.

import { once } from 'node:events';
import { get } from 'node:http';
import { PassThrough } from 'node:stream';
import { expect } from 'chai';
import * as http from '../../src/http/index.ts';
import { createResolver } from '../../src/index.ts';
import { close, frameworksFor, urlOf } from '../support/frameworks.js';
import { gate, tick, until } from '../support/helpers.js';

describe('the commit of a request with a streamed body @evaluates', () => {
  const frameworks = frameworksFor(http);
  let log;
  let commit;
  let server;
  const app = createResolver().register('tx').asFunction(Object, []).asScoped();
  app.onCommit(() => commit().then(() => log.push('commit'))).onDispose(() => log.push('release'));
  const options = { onError: ({ message }) => log.push(message) };

  beforeEach(() => {
    [log, commit, server] = [[], tick, undefined];
  });
  afterEach(() => server && close(server));

  async function serve(framework, makeBody) {
    const handle = (scope) => scope.resolve('tx') && { body: makeBody() };
    server = await frameworks[framework](app, options, handle);
  }
  async function expectLog(...entries) {
    await until(() => log.includes('release'));
    expect(log).to.deep.equal(entries);
  }

  it("happens under Koa even if the stream's first chunk comes only after the commit", async () => {
    const events = new PassThrough();
    commit = async () => events.end('stored');
    await serve('Koa', () => events);
    expect(await (await fetch(urlOf(server))).text()).to.equal('stored');
    await expectLog('commit', 'release');
  });

  for (const framework of ['Koa', 'Hono', 'fetchScope']) {
    it(`does not happen if the web stream has already failed, under ${framework}`, async () => {
      const start = (controller) => controller.error(new Error('failed'));
      await serve(framework, () => new ReadableStream({ start }));
      expect((await fetch(urlOf(server))).status).to.equal(500);
      await until(() => log.includes('release'));
      expect(log).to.not.include('commit');
    });
  }

  it('does not happen if the Response body was already read, under fetchScope without a Node server', async () => {
    const used = new Response('text');
    await used.text();
    const handler = (request) => http.scopeOf(request).resolve('tx') && used;
    const reply = await http.fetchScope(app, handler, options)(new Request('http://localhost'));
    expect(reply.status).to.equal(500);
    await until(() => log.includes('release'));
    expect(log[0]).to.include('has been read');
    expect(log).to.not.include('commit');
  });

  it('is followed by disposal only after the finally of a generator in ReadableStream.from()', async () => {
    const cleaned = gate();
    async function* rows() {
      try {
        for (let row = 0; row < 1e6; row++) yield tick().then(() => Buffer.from('row'));
      } finally {
        await cleaned.promise;
        log.push('finally');
      }
    }
    await serve('fetchScope', () => ReadableStream.from(rows()));
    const connection = once(server, 'connection');
    const request = get(urlOf(server), { agent: false }).on('error', () => {});
    const [[socket]] = await Promise.all([connection, once(request, 'response')]);
    request.destroy();
    await new Promise((done) => socket.on('close', done));
    await tick().then(tick).then(cleaned.open);
    await expectLog('commit', 'finally', 'release');
  });
});
