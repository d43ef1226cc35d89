import { once } from 'node:events';

/** Takes no more connections, and waits for the replies that are under way. */
export async function stopServer(server) {
  const closed = once(server.close(), 'close');
  const closing = setInterval(() => server.closeIdleConnections(), 10);
  await closed.finally(() => clearInterval(closing));
}
