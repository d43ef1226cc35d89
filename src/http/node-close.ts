/** Finds out that a response of Node's own server is over, also where it has no `close` event. */

import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Http2ServerResponse } from 'node:http2';
import { isFromServer } from './probes.js';

/** For each connection, what to call when it closes. One listener serves all its requests. */
const queued = new WeakMap<object, Set<() => void>>();

/** Calls `end` once, if the response never will be sent. Gives what the caller is to call on its `close`. */
export function watchClose(
  request: IncomingMessage,
  response: ServerResponse,
  end: () => void,
): () => void {
  const { socket } = request;
  if (response.closed || response.destroyed || socket?.destroyed) {
    end();
    return () => {};
  }

  let ended = false;
  let waiting: Set<() => void> | undefined;
  function once(): void {
    if (ended) return;
    ended = true;
    waiting?.delete(once);
    end();
  }
  // Over HTTP/2, a reply to HEAD closes only if it is ended, which a piped body never gets to do.
  (response as unknown as Partial<Http2ServerResponse>).stream?.once('close', once);

  // A response that no server has made may finish and never close.
  if (!isFromServer(socket)) response.once?.('finish', () => setImmediate(once));

  // A pipelined response that still waits for its turn hears nothing when the connection breaks.
  if (socket && response.socket === null) {
    const all = queued.get(socket) ?? new Set();
    if (!queued.has(socket)) {
      queued.set(socket, all);
      socket.once('close', () => {
        for (const each of all) each();
      });
    }
    waiting = all.add(once);
  }
  return once;
}
