import { application } from './serve.js';

const { Bun } = globalThis;
const server = Bun.serve({
  hostname: '127.0.0.1',
  port: 0,
  fetch: application({
    file: () => new Response(Bun.file('file.txt')),
    slice: () => new Response(Bun.file('file.txt').slice(2, 5)),
    upgrade: (request) => server.upgrade(request) && new Response(null),
  }),
  error: () => new Response('failed', { status: 500 }),
  websocket: { open: (socket) => socket.send('welcome'), message() {} },
});
console.log(`http://127.0.0.1:${server.port}`);
