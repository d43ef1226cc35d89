import { application } from './serve.js';

const { Deno } = globalThis;
Deno.serve(
  {
    hostname: '127.0.0.1',
    port: 0,
    onListen: ({ port }) => console.log(`http://127.0.0.1:${port}`),
  },
  application({
    file: async () => new Response((await Deno.open('file.txt')).readable),
    upgrade(request) {
      const { socket, response } = Deno.upgradeWebSocket(request);
      socket.onopen = () => socket.send('welcome');
      return response;
    },
  }),
);
