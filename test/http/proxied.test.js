// Node cancels the unread body of a fetched response when that response is garbage collected.

import { once } from 'node:events';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import * as http from '../../src/http/index.ts';
import { createResolver } from '../../src/index.ts';
import { close, frameworksFor, urlOf } from '../support/frameworks.js';

async function collectGarbage() {
  for (let round = 0; round < 3; round++) {
    await sleep(5);
    globalThis.gc();
  }
}

describe('a response that forwards a fetched body, with a garbage collection during the commit @evaluates', () => {
  const frameworks = frameworksFor(http);
  let upstream;
  let server;
  before(() => {
    upstream = createServer((_, response) => response.end('from upstream'));
    return once(upstream.listen(0, '127.0.0.1'), 'listening');
  });
  after(() => close(upstream));
  afterEach(() => close(server));

  async function expectWholeBody(serve, wrap = (body) => body) {
    const app = createResolver();
    app.register('tx').asFunction(Object, []).asScoped().onCommit(collectGarbage);
    server = await serve(app, {}, async (scope) => {
      scope.resolve('tx');
      return { body: wrap((await fetch(urlOf(upstream))).body) };
    });
    expect(await (await fetch(urlOf(server))).text()).to.equal('from upstream');
  }

  for (const [framework, serve] of Object.entries(frameworks))
    it(`arrives whole under ${framework}`, () => expectWholeBody(serve));

  async function* opensLater(body) {
    for await (const chunk of body) yield chunk;
  }
  for (const [framework, serve] of Object.entries(frameworks))
    it(`arrives whole under ${framework}, through a generator`, () =>
      expectWholeBody(serve, opensLater));

  for (const framework of ['Koa', 'fastifyScope'])
    it(`arrives whole under ${framework}, inside a new Response`, () =>
      expectWholeBody(frameworks[framework], (body) => new Response(body)));
});
