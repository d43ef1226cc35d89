import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { serve } from '@hono/node-server';
import { WebSocketServer } from 'ws';
import { application } from './serve.js';

const handler = application({
  file: () => new Response(Readable.toWeb(createReadStream('file.txt'))),
  // Node hands an upgrade to a listener, which asks the application whether to accept it.
  upgrade: () => new Response('accepted'),
});
const options = { hostname: '127.0.0.1', port: 0, overrideGlobalObjects: !process.argv[2] };
const sockets = new WebSocketServer({ noServer: true });
serve({ fetch: handler, ...options }, ({ port }) => console.log(`http://127.0.0.1:${port}`)).on(
  'upgrade',
  async (incoming, socket, head) => {
    const request = new Request(`http://localhost${incoming.url}`, { headers: incoming.headers });
    await handler(request, { incoming });
    sockets.handleUpgrade(incoming, socket, head, (client) => client.send('welcome'));
  },
);
