// An application with the replies that only Hono's server for Node supports. It prints its address,
// and each request's path when that request's scope is disposed.

import { serve } from '@hono/node-server';
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import { createNodeWebSocket } from '@hono/node-ws';
import { createResolver } from 'fluent-di';
import { honoScope, scopeOf } from 'fluent-di/http';
import { Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';

const setup = (scope, _, { req }) =>
  scope
    .register('path')
    .instance(req.path)
    .onDispose((path) => console.log(`ended ${path}`));

const app = new Hono().use(honoScope(createResolver(), { setup }));
const { injectWebSocket } = createNodeWebSocket({ app });
app.get('/no-content', (c) => c.body('ignored', 204));
app.get('/sent', (c) => {
  c.env.outgoing.writeHead(200).write('by ');
  setTimeout(() => c.env.outgoing.end(scopeOf(c).resolve('path')), 20);
  return RESPONSE_ALREADY_SENT;
});
app.post('/limited', bodyLimit({ maxSize: 100 }), (c) =>
  c.text(scopeOf(c.req.raw).resolve('path')),
);
app.get('/refused/text', (c) => c.text('no', 401));
app.get('/refused/stream', (c) => c.body(new ReadableStream(), 401));

const options = { fetch: app.fetch, hostname: '127.0.0.1', port: 0 };
injectWebSocket(serve(options, ({ port }) => console.log(`http://127.0.0.1:${port}`)));
