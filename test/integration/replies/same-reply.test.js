// Sends each request to the same server without a commit hook, with one that succeeds, and with one that fails.

import { expect } from 'chai';
import { ORIGIN } from './client.js';
import { FRAMEWORKS, LAYOUTS } from './frameworks.js';
import { COMMITS, serveStore } from './store.js';

const isFailure = (reply) => reply.isBroken || reply.status >= 400;

/** The headers that only a route of these tests sets. */
const OF_THE_ROUTE = ['location', 'x-sum', 'last-modified', 'content-range'];

/** Hono's server adds a length to a stream that happens to have ended when the head is written. */
function dropFramingOfStreams(...replies) {
  for (const { headers } of replies) {
    delete headers['transfer-encoding'];
    delete headers['content-length'];
  }
}

function judge(framework, layout) {
  let store;
  before(async () => {
    store = await serveStore(framework, layout);
  });
  after(() => store.close());

  const bothWays = (route, method) =>
    Promise.all([
      store.visit(route, { method }),
      store.visit(route, { method, commit: COMMITS.succeeds }),
    ]);
  const each = (routes, test) => {
    for (const [title, route] of Object.entries(routes ?? {})) test(title, route);
  };
  const { succeed, fail, failLater, failAfterwards, failAlone } = framework.routes;
  const isAlone = !layout.before && !layout.after;

  each(succeed, (title, route) => {
    // Node refuses to announce trailers in a reply to HEAD.
    for (const method of title.includes('trailers by hand') ? ['GET'] : ['GET', 'HEAD']) {
      it(`${method}, ${title}: the reply is the same, and the data are stored`, async () => {
        const [without, withHook] = await bothWays(route, method);
        expect(without.reply.status).to.be.within(200, 399);
        if (framework.measuresStreams && title.startsWith('a body of'))
          dropFramingOfStreams(without.reply, withHook.reply);
        expect(withHook).to.deep.equal({ reply: without.reply, isStored: true, reported: [] });
      });
    }

    it(`${title}: a failed commit gives a 500, and the error reaches the error handler or onError`, async () => {
      const { reply, isStored, reported } = await store.visit(route, { commit: COMMITS.fails });
      expect(isStored).to.equal(false);
      expect(reply.status).to.equal(500);
      expect(reply.message).to.equal('Internal Server Error');
      expect([reply.body, ...reported]).to.be.deep.oneOf([['handled: refused'], ['', 'refused']]);
      expect(reply.headers).to.not.have.any.keys(OF_THE_ROUTE);
      expect(reply.headers['set-cookie'] ?? []).to.not.include('paid');
    });
  });

  it('a failed commit reaches the error handler, with the headers from before the adapter', async () => {
    const { reply } = await store.visit(succeed['short JSON'], { commit: COMMITS.fails });
    expect(reply.body).to.equal('handled: refused');
    if (layout.before?.includes('cors'))
      expect(reply.headers['access-control-allow-origin']).to.equal(ORIGIN);
    if (layout.before?.includes('security'))
      expect(reply.headers['x-content-type-options']).to.equal('nosniff');
  });

  each({ ...fail, ...(isAlone && failAlone) }, (title, route) => {
    it(`${title}: the reply is the same failure, and nothing is stored`, async () => {
      const [without, withHook] = await bothWays(route);
      expect(without.reply).to.satisfy(isFailure);
      expect(withHook.isStored).to.equal(false);
      // Where the framework alone would break the connection, it may still send an error reply with
      // the adapter.
      if (without.reply.isBroken) expect(withHook.reply).to.satisfy(isFailure);
      else expect(withHook.reply).to.deep.equal(without.reply);
    });
  });

  each(failLater, (title, route) => {
    it(`${title}: the reply breaks off in the same way, and the data are stored`, async () => {
      const [without, withHook] = await bothWays(route);
      expect(without.reply.isBroken).to.equal(true);
      expect(withHook.reply).to.deep.equal(without.reply);
      expect(withHook.isStored).to.equal(true);
    });
  });

  each(failAfterwards, (title, route) => {
    it(`${title}: the first reply arrives, and the data are stored`, async () => {
      const [first, withHook] = await Promise.all([
        store.visit(succeed.JSON),
        store.visit(route, { commit: COMMITS.succeeds }),
      ]);
      expect(withHook.isStored).to.equal(true);
      expect(withHook.reply).to.include({ status: 201, body: first.reply.body });
    });
  });
}

for (const [name, framework] of Object.entries(FRAMEWORKS)) {
  for (const [title, layout] of Object.entries(LAYOUTS)) {
    for (const beginsIn of ['the handler', 'setup'])
      describe(`${name}, with ${title}, and a transaction that begins in ${beginsIn}`, () =>
        judge(framework, { ...layout, beginsIn }));
  }
}

describe('the process, after all the reply tests', () => {
  const leaks = [];
  process.on(
    'warning',
    ({ name, message }) => name.startsWith('MaxListeners') && leaks.push(message),
  );
  it('has emitted no MaxListenersExceededWarning', () => expect(leaks).to.deep.equal([]));
});
