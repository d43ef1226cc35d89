import { application } from './serve.js';

const { FixedLengthStream, WebSocketPair } = globalThis;
export default {
  fetch: application({
    // A worker has no file system, and its file store returns a stream of known length. A fetch
    // from the upstream server stands in for that.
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
