// A streamed body, before and during the commit, where the adapter commits as its middleware returns.

import { once } from 'node:events';
import { get } from 'node:http';
import { PassThrough } from 'node:stream';
import { expect } from 'chai';
import * as http from '../../src/http/index.ts';
import { createResolver } from '../../src/index.ts';
import { close, frameworksFor, urlOf } from '../support/frameworks.js';
import { gate, tick, until } from '../support/helpers.js';

describe('a streamed body and its commit @evaluates', () => {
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

  it('commits under Koa although the first event comes only after the commit', async () => {
    const events = new PassThrough();
    commit = async () => events.end('stored');
    await serve('Koa', () => events);
    expect(await (await fetch(urlOf(server))).text()).to.equal('stored');
    await expectLog('commit', 'release');
  });

  for (const framework of ['Koa', 'Hono', 'fetchScope']) {
    it(`does not commit a web stream that has failed already, under ${framework}`, async () => {
      const start = (controller) => controller.error(new Error('failed'));
      await serve(framework, () => new ReadableStream({ start }));
      expect((await fetch(urlOf(server))).status).to.equal(500);
      await until(() => log.includes('release'));
      expect(log).to.not.include('commit');
    });
  }

  it('does not commit a response that has been read, where there is no server to ask', async () => {
    const used = new Response('text');
    await used.text();
    const handler = (request) => http.scopeOf(request).resolve('tx') && used;
    const reply = await http.fetchScope(app, handler, options)(new Request('http://localhost'));
    expect(reply.status).to.equal(500);
    await until(() => log.includes('release'));
    expect(log[0]).to.include('has been read');
    expect(log).to.not.include('commit');
  });

  it("waits for a generator's finally in ReadableStream.from(), as the manual advises", async () => {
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
