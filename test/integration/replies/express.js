import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import compression from 'compression';
import cors from 'cors';
import express5 from 'express';
import express4 from 'express-4';
import session from 'express-session';
import helmet from 'helmet';
import morgan from 'morgan';
import { requestScope, scopeOf } from '../../../src/http/index.ts';
import * as bodies from './bodies.js';

const { NOTE, TEXT, PLAIN, NOT_LATIN, routesFor } = bodies;

const MIDDLEWARE = {
  logging: () => morgan('combined', { stream: { write() {} } }),
  cors: () => cors({ origin: true }),
  security: () => helmet(),
  compression: () => compression(),
  session: () => session({ secret: bodies.SECRET, resave: false, saveUninitialized: true }),
};

const sending = (open) => (response) => {
  pipeline(open(), response.type('text')).catch(() => {});
};

const ROUTES = {
  succeed: {
    JSON: (response) => response.status(201).cookie('paid', '1').json(NOTE),
    'short JSON': (response) => response.status(201).location('/receipt').json({ id: 1 }),
    'a megabyte': (response) => response.send(TEXT.repeat(250)),
    'no content': (response) => response.sendStatus(204),
    'a redirect': (response) => response.redirect(303, '/receipt'),
    'sendFile() of a small file': (response) => response.sendFile(bodies.SMALL_FILE),
    'sendFile() of a large file': (response) => response.sendFile(bodies.LARGE_FILE),
    ...routesFor(bodies.STREAMS, 'pipe() of', (open) => (response) => {
      open().pipe(response.type('text'));
    }),
    ...routesFor(bodies.STREAMS, 'pipeline() of', sending),
    ...bodies.BY_HAND,
  },
  fail: {
    'a throw': () => Promise.reject(new Error('thrown')),
    'status 409': (response) => response.status(409).json(NOTE),
    'a BigInt': (response) => response.json({ id: 1n }),
    'sendFile() of a missing file': (response) => response.sendFile(bodies.MISSING_FILE),
    'a header that is not Latin': (response) => response.set('location', NOT_LATIN).end(),
    'the same in writeHead()': (response) => response.writeHead(201, { location: NOT_LATIN }).end(),
    ...routesFor(bodies.FAILING_STREAMS, 'pipeline() of', sending),
  },
  // These routes are only tested without other middleware. With compression or sessions, they break
  // the server whether it has a commit hook or not.
  failAlone: {
    'a number as the body': (response) => response.end(42),
    'a status text with a line break': (response) => response.writeHead(200, 'a\nb', PLAIN).end(),
    'a trailer beside a length': (response) => response.set('trailer', 'x-sum').send('short'),
  },
  failLater: {
    async 'a chunk and then a throw'(response) {
      response.write('id,name');
      await sleep(1);
      throw new Error('thrown');
    },
    'a stream that breaks off': sending(bodies.failingLater),
  },
  failAfterwards: {
    'JSON and then a throw'(response) {
      response.status(201).json(NOTE);
      throw new Error('thrown');
    },
    'JSON twice': (response) => response.status(201).json(NOTE).json({ second: true }),
    'JSON and then a closed socket'(response) {
      response.status(201).json(NOTE);
      response.req.socket.destroy();
    },
  },
};

const on = (express) => ({
  routes: ROUTES,
  sending,
  start({ app, options, before, after, handle }) {
    const server = express().set('env', 'test');
    for (const name of before) server.use(MIDDLEWARE[name]());
    server.use(requestScope(app, options));
    for (const name of after) server.use(MIDDLEWARE[name]());
    server.use((request, response, next) => {
      handle(scopeOf(request), request, response).catch(next);
    });
    server.use((error, _request, response, next) => {
      if (response.headersSent) return next(error);
      response.statusMessage = '';
      response.removeHeader('trailer');
      response.status(500).send(`handled: ${error.message}`);
    });
    return server.listen(0, '127.0.0.1');
  },
});

export const EXPRESS = { 'Express 4': on(express4), 'Express 5': on(express5) };
