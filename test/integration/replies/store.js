// A test server on which each request chooses whether it has a commit hook, and whether that hook
// succeeds.

import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { createResolver } from '../../../src/index.ts';
import { close } from '../../support/frameworks.js';
import { gate, settled } from '../../support/helpers.js';
import { ask } from './client.js';

export const COMMITS = {
  succeeds: () => sleep(3),
  fails: () => sleep(3).then(() => Promise.reject(new Error('refused'))),
};

/** `beginsIn` is 'setup' or 'the handler'. */
export async function serveStore(framework, { before = [], after = [], beginsIn = 'the handler' }) {
  const visits = [];
  const visitOf = (request) => visits[new URL(request.url, 'http://localhost').pathname.slice(1)];

  const app = createResolver().register('visit').fromScope();
  app
    .register('tx')
    .asFunction((visit) => ({ visit }), ['visit'])
    .asScoped();
  app.onCommit(async ({ visit }) => {
    await visit.commit();
    visit.isStored = true;
  });
  function begin(scope, visit) {
    scope.register('visit').instance(visit).onDispose(visit.ended.open);
    if (visit.commit) scope.resolve('tx');
  }

  const server = await framework.start({
    app,
    before,
    after,
    options: {
      setup: (scope, request) => beginsIn === 'setup' && begin(scope, visitOf(request)),
      onError: (error, request) => visitOf(request).reported.push(error.message),
    },
    async handle(scope, request, second) {
      const visit = visitOf(request);
      if (beginsIn !== 'setup') begin(scope, visit);
      return visit.route(second);
    },
  });
  if (!server.listening) await once(server, 'listening');

  /**
   * Requests `route`, and returns the reply and the outcome once the request's scope is disposed.
   * Without `commit`, the request has no commit hook.
   */
  async function visit(route, { commit, method, client = ask } = {}) {
    const state = { route, commit, isStored: false, reported: [], ended: gate() };
    const reply = await client(server, `/${visits.push(state) - 1}`, { method });
    await settled(state.ended.promise);
    return { reply, isStored: state.isStored, reported: state.reported };
  }
  return { server, visit, close: () => close(server) };
}
