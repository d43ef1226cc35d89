// A form that saves, sets a message in the session and redirects, as server-rendered applications do.

import { once } from 'node:events';
import { expect } from 'chai';
import compression from 'compression';
import cookieSession from 'cookie-session';
import express from 'express';
import session from 'express-session';
import { requestScope } from '../../../src/http/index.ts';
import { createResolver } from '../../../src/index.ts';
import { close, urlOf } from '../../support/frameworks.js';
import { SECRET } from './bodies.js';
import { COMMITS } from './store.js';

const SESSIONS = {
  'express-session': () => session({ secret: SECRET, resave: false, saveUninitialized: false }),
  'cookie-session': () => cookieSession({ secret: SECRET }),
};

async function messageAfter(commit, inOrder) {
  const app = createResolver().register('tx').asFunction(Object, []).asScoped().onCommit(commit);
  const setup = (scope, { method }) => method === 'POST' && scope.resolve('tx');
  const show = (request, response, message) => {
    request.session.message = message;
    response.redirect(303, '/');
  };
  const server = express()
    .use(compression(), inOrder(requestScope(app, { setup })))
    .post('/', (request, response) => show(request, response, 'saved'))
    .get('/', (request, response) => response.send(request.session.message))
    .use((error, request, response, _next) => show(request, response, error.message))
    .listen(0, '127.0.0.1');
  await once(server, 'listening');
  try {
    const posted = await fetch(urlOf(server), { method: 'POST', redirect: 'manual' });
    await posted.text();
    const cookie = posted.headers
      .getSetCookie()
      .map((each) => each.split(';')[0])
      .join('; ');
    return await (await fetch(urlOf(server), { headers: { cookie } })).text();
  } finally {
    await close(server);
  }
}

for (const [name, sessions] of Object.entries(SESSIONS)) {
  for (const [place, inOrder] of Object.entries({
    before: (adapter) => [sessions(), adapter],
    after: (adapter) => [adapter, sessions()],
  })) {
    describe(`${name} ${place} the adapter`, () => {
      it("keeps the handler's message if the commit succeeds", async () =>
        expect(await messageAfter(COMMITS.succeeds, inOrder)).to.equal('saved'));

      it("keeps the error handler's message if the commit fails", async () =>
        expect(await messageAfter(COMMITS.fails, inOrder)).to.equal('refused'));
    });
  }
}
