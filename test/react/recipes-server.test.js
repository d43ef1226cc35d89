import { once } from 'node:events';
import { createServer, get } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect } from 'chai';
import { ResolverProvider } from 'fluent-di/react';
import { createElement as h, use } from 'react';
import { renderToString } from 'react-dom/server';
import { gate, tick, until } from '../support/helpers.js';
import { compiledProject, importFrom, Watched } from './recipes.js';

const CRAWLER = { 'user-agent': 'ExampleBot' };

describe('the server rendering recipe', () => {
  const { error } = console;
  const samples = {};
  let project;
  let watched;
  let logged;
  let server;
  before(async () => {
    project = compiledProject();
    for (const file of ['services.js', 'room.js', 'send-page.js', 'server.js'])
      Object.assign(samples, await importFrom(project, file));
  });
  beforeEach(() => {
    watched = new Watched(samples);
    logged = [];
    console.error = (first) => logged.push(first.message ?? first);
  });
  afterEach(async () => {
    console.error = error;
    server?.close().closeAllConnections();
    await watched.app.disposeAsync();
  });

  async function listen(handler = samples.createServer(watched.app, project)) {
    server = createServer(handler).listen(0, '127.0.0.1');
    await once(server, 'listening');
  }
  const request = (room, headers) =>
    get(`http://127.0.0.1:${server.address().port}/rooms/${room}`, { headers });
  const responseTo = async (...args) => (await once(request(...args), 'response'))[0];

  async function loadOf(room) {
    await until(() => watched.built.includes(room));
    return watched.loads.find((load) => load.room === room);
  }

  async function expectOneScope({ left }) {
    await until(() => watched.disposals[0] && watched.left.length === left.length);
    expect(watched.built).to.deep.equal(['a']);
    expect(watched.left).to.deep.equal(left);
    expect(watched.disposals).to.deep.equal([1]);
  }

  it('gets only the fallback from renderToString, though the build begins', async () => {
    const resolver = watched.app.create();
    const html = renderToString(h(ResolverProvider, { resolver }, h(samples.Room, { id: 'a' })));
    expect(html).to.include('<p>Loading…</p>');
    watched.loads[0].open(['Hello']);
    await tick();
    expect(watched.left).to.deep.equal([]);
    await resolver.disposeAsync();
    await expectOneScope({ left: ['a'] });
  });

  describe('streaming', () => {
    beforeEach(() => listen());

    it('sends the fallback, then the messages, and disposes the scope after that', async () => {
      const response = await responseTo('a');
      let html = '';
      response.setEncoding('utf8').on('data', (chunk) => {
        html += chunk;
      });
      await until(() => html.includes('Loading…'));
      expect(html).to.include('Loading…');
      expect(watched.disposals).to.deep.equal([0]);
      watched.loads[0].open(['Hello']);
      await once(response, 'end');
      expect(html).to.include('<li>Hello</li>');
      await expectOneScope({ left: ['a'] });
      expect(logged).to.deep.equal([]);
    });

    it('has sent status 200 by the time a service fails', async () => {
      const response = await responseTo('a');
      watched.loads[0].fail(new Error('Down'));
      expect(await text(response)).to.include('Loading…');
      expect(response.statusCode).to.equal(200);
      expect(logged).to.deep.equal(['Down']);
      await expectOneScope({ left: [] });
    });

    it('keeps two requests apart', async () => {
      const slow = await responseTo('a');
      const quick = await responseTo('b');
      (await loadOf('b')).open(['For b']);
      expect(await text(quick)).to.include('For b');
      await until(() => watched.left.length);
      expect(watched.disposals).to.deep.equal([0, 1]);
      (await loadOf('a')).open(['For a']);
      expect(await text(slow)).to.include('For a');
    });
  });

  describe('waiting for all content', () => {
    beforeEach(() => listen());

    for (const count of [1, 2000]) {
      it(`sends a list of ${count} with no fallback`, async () => {
        const responding = responseTo('a', CRAWLER);
        (await loadOf('a')).open(Array(count).fill('Hello'));
        const response = await responding;
        expect(response.statusCode).to.equal(200);
        const html = await text(response);
        expect(html).to.include('<li>Hello</li>');
        expect(html.includes('Loading…'), 'has the fallback').to.equal(false);
        await expectOneScope({ left: ['a'] });
      });
    }

    const FAILURES = { 404: () => new samples.NoSuchRoom(), 500: () => new Error('Down') };
    for (const [status, failure] of Object.entries(FAILURES)) {
      it(`sends the fallback with status ${status} for a service that fails`, async () => {
        const responding = responseTo('a', CRAWLER);
        (await loadOf('a')).fail(failure());
        const response = await responding;
        expect(response.statusCode).to.equal(Number(status));
        expect(await text(response)).to.include('Loading…');
        await expectOneScope({ left: [] });
      });
    }
  });

  it('renders no more once the client has left', async () => {
    const other = gate();
    let hasRendered = false;
    function Late() {
      use(other.promise);
      hasRendered = true;
      return null;
    }
    const page = h('main', null, h(samples.Room, { id: 'a' }), h(Late));
    await listen((_, response) => samples.sendPage(watched.app, page, response, true));
    const leaving = request('a').on('error', () => {});
    await loadOf('a');
    leaving.destroy();
    await expectOneScope({ left: [] });
    other.open();
    // React goes on in a task of its own, after the promise's callbacks.
    await tick();
    await tick();
    expect(hasRendered).to.equal(false);
  });

  for (const [mode, waitForAll] of Object.entries({ streaming: false, waiting: true })) {
    it(`aborts the load, and logs nothing, when the client leaves while ${mode}`, async () => {
      await listen();
      const leaving = request('a', waitForAll ? CRAWLER : {}).on('error', () => {});
      const { signal } = await loadOf('a');
      leaving.destroy();
      await expectOneScope({ left: [] });
      await until(() => signal.aborted);
      expect(signal.aborted).to.equal(true);
      await tick();
      expect(logged).to.deep.equal([]);
    });

    it(`sends status 500 for a failure outside every Scope while ${mode}`, async () => {
      function Broken() {
        throw new Error('Broken');
      }
      const page = h('main', null, h(samples.Room, { id: 'a' }), h(Broken));
      await listen((_, response) => samples.sendPage(watched.app, page, response, waitForAll));
      const response = await responseTo('a');
      expect(response.statusCode).to.equal(500);
      expect(await text(response)).to.equal('The page could not be rendered.');
      await expectOneScope({ left: [] });
    });
  }
});
