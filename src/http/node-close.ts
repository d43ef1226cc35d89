/**
 * Detects that a response of Node's server is over, including the cases in which it emits no
 * `close` event.
 */

import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Http2ServerResponse } from 'node:http2';
import { isFromServer } from './probes.js';

/** For each connection, what to call when it closes. One listener serves all its requests. */
const queued = new WeakMap<object, Set<() => void>>();

/**
 * Calls `end` once, when the response has closed or can no longer be sent. Returns a listener that
 * the caller has to run on the response's `close` event.
 */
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
  // Over HTTP/2, the response to a HEAD request closes only if end() is called, and a piped body
  // never gets that far.
  (response as unknown as Partial<Http2ServerResponse>).stream?.once('close', once);

  // A response that was made without a real server may emit 'finish' but never 'close'.
  if (!isFromServer(socket)) response.once?.('finish', () => setImmediate(once));

  // A pipelined response that is still queued behind another gets no event when the connection
  // breaks, so listen on the socket.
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
