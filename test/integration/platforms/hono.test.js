import { once } from 'node:events';
import { expect } from 'chai';
import WebSocket from 'ws';
import { until } from '../../support/helpers.js';
import { ask } from './comparison.js';
import { launch, project } from './hosts.js';

describe("honoScope on Hono's server for Node", () => {
  let host;
  before(async () => {
    host = await launch(project(), process.execPath, 'lib/hono.js');
  });
  after(() => host?.stop());

  async function expectOneEnd(path) {
    const ends = () => host.log().split(`ended ${path}\n`).length - 1;
    await until(ends);
    expect(ends()).to.equal(1);
  }

  for (const [title, path, options, reply] of [
    ['a 204 with a body', '/no-content', {}, { status: 204, body: '' }],
    ['a reply that the handler writes itself', '/sent', {}, { complete: true, body: 'by /sent' }],
    [
      'a request that bodyLimit has replaced',
      '/limited',
      { method: 'POST', headers: { 'transfer-encoding': 'chunked' } },
      { body: '/limited' },
    ],
  ]) {
    it(`serves ${title}`, async () => {
      expect(await ask(host.url + path, options)).to.include(reply);
      await expectOneEnd(path);
    });
  }

  for (const path of ['/refused/text', '/refused/stream']) {
    it(`disposes the scope of a refused WebSocket upgrade, whose body nobody reads: ${path}`, async () => {
      const [error] = await once(new WebSocket(host.url + path), 'error');
      expect(error.message).to.include('401');
      await expectOneEnd(path);
    });
  }
});
