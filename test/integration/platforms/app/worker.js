import { application } from './serve.js';

const { FixedLengthStream, WebSocketPair } = globalThis;
export default {
  fetch: application({
    // A worker's files are in a store, which gives a stream of known length, as a plain upstream does.
    async file({ headers }) {
      return new Response((await fetch(`${headers.get('x-upstream')}/file`)).body);
    },
    pipe: (length) => new FixedLengthStream(length),
    upgrade() {
      const { 0: client, 1: server } = new WebSocketPair();
      server.accept();
      server.send('welcome');
      return new Response(null, { status: 101, webSocket: client });
    },
  }),
};
