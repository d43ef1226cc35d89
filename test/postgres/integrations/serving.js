import { once } from 'node:events';
import { createServer } from 'node:http';
import { close, urlOf } from '../../support/frameworks.js';

/** Returns a function that serves a handler on loopback until the test ends, and gives its address. */
export function serving() {
  let server;
  afterEach(() => server && close(server));
  return async (handler) => {
    server = createServer(handler).listen(0, '127.0.0.1');
    await once(server, 'listening');
    return urlOf(server);
  };
}
