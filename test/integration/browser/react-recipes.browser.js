// The two entry points of docs/how-to/react-recipes.md, with the page's real Api.

import { once } from 'node:events';
import { join } from 'node:path';
import { expect } from 'chai';
import { buildSync } from 'esbuild';
import express from 'express';
import { compiledProject, importFrom } from '../../react/recipes.js';
import { until } from '../../support/helpers.js';
import { launch } from './browser.js';

describe('the React recipes in a browser', () => {
  const { error } = console;
  let browser;
  let server;
  let url;
  let page;
  /** The requests that the Api has made, on the server or in the browser, for the test to answer. */
  let requests;
  /** The rooms whose Chat has been disposed on the server. */
  let leftOnServer;
  let log;

  before(async () => {
    const project = compiledProject();
    const outdir = join(project, 'public');
    const entryPoints = ['main.js', 'client.js'].map((file) => join(project, file));
    buildSync({ entryPoints, outdir, bundle: true, format: 'esm', logLevel: 'error' });
    const routes = express().get('/api/:room', (_, response) => requests.push(response));
    server = routes.listen(0, '127.0.0.1');
    await once(server, 'listening');
    url = `http://127.0.0.1:${server.address().port}`;
    const { createApp, Chat } = await importFrom(project, 'services.js');
    const { createServer } = await importFrom(project, 'server.js');
    Chat.prototype.dispose = function () {
      leftOnServer.push(this.room);
    };
    routes.use(createServer(createApp(`${url}/api`), outdir));
    browser = await launch();
  });
  after(async () => {
    await browser?.close();
    server?.close().closeAllConnections();
  });
  beforeEach(async () => {
    [requests, leftOnServer, log] = [[], [], []];
    console.error = () => {};
    page = await browser.newPage();
    page.on('pageerror', ({ message }) => log.push(message));
    page.on('console', (message) => message.type() === 'log' && log.push(message.text()));
  });
  afterEach(() => {
    console.error = error;
    return page.close();
  });

  const shows = (text) => page.getByText(text).waitFor();
  const open = (path) => page.goto(url + path, { waitUntil: 'commit' });
  async function request(index) {
    await until(() => requests[index]);
    return requests[index];
  }

  it('routing: loads a room once, disposes it on leaving, and redirects from a missing room', async () => {
    const body = '<div id="root"></div><script type="module" src="/main.js"></script>';
    await page.route('**/rooms/a', (route) => route.fulfill({ contentType: 'text/html', body }));
    await open('/rooms/a');
    (await request(0)).json(['Hello']);
    await shows('Hello');
    await page.evaluate(() => {
      history.pushState(history.state, '', '/rooms/cellar');
      dispatchEvent(new PopStateEvent('popstate'));
    });
    (await request(1)).sendStatus(404);
    await shows('Pick a room.');
    await until(() => log.length);
    expect(log).to.deep.equal(['Left a']);
    expect(requests).to.have.length(2);
  });

  /**
   * Lets the server render "Hello", and returns the API request that the browser's Chat then makes.
   */
  async function beginHydration() {
    await open('/rooms/café');
    (await request(0)).json(['Hello']);
    await shows('Hello');
    return request(1);
  }

  it("hydration: keeps the server's elements, and builds one Chat on each side", async () => {
    const second = await beginHydration();
    const served = await page.getByText('Hello').elementHandle();
    expect(await page.getByText('Loading…').count()).to.equal(0);
    second.json(['Hello']);
    // React marks the elements that it has taken over.
    const isHydrated = (item) => Object.keys(item).some((key) => key.startsWith('__reactFiber'));
    await page.waitForFunction(isHydrated, served);
    expect(await served.isVisible()).to.equal(true);
    expect(requests).to.have.length(2);
    expect(leftOnServer).to.deep.equal(['café']);
    expect(log).to.deep.equal([]);
  });

  it('hydration: reports a mismatch if the messages have changed, and shows the new messages', async () => {
    (await beginHydration()).json(['Goodbye']);
    await shows('Goodbye');
    await until(() => log.length);
    expect(log[0]).to.include('Hydration failed');
    expect(requests).to.have.length(2);
  });

  it('hydration: builds a service again in the browser if it failed on the server', async () => {
    await open('/rooms/a');
    (await request(0)).sendStatus(503);
    (await request(1)).json(['Hello']);
    await shows('Hello');
    await until(() => log.length);
    expect(log[0]).to.match(/server/i);
    expect(requests).to.have.length(2);
  });

  it('hydration: empties a page that has no error boundary if building a service fails', async () => {
    (await beginHydration()).sendStatus(503);
    await page.getByRole('heading').waitFor({ state: 'detached' });
    await until(() => log.length);
    expect(log).to.include('The server failed with status 503.');
  });
});
