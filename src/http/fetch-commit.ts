/** Commits a request whose handler has returned a `Response`, if the server will be able to send that. */

import type { ServerResponse } from 'node:http';
import type { Unchecked } from '../resolver/types/common.js';
import { liveBodyOf } from './body-kind.js';
import { copyResponse } from './copy-response.js';
import { discard, startReading, throwIfFailed } from './live-body.js';
import { storage } from './open-scope.js';
import { givenToHono } from './probes.js';
import { rehearse } from './rehearsal.js';
import type { RequestScope } from './requests.js';

/** Hono's mark on the empty reply of a handler that writes to `outgoing`. */
function isWrittenByHand(response: Unchecked): boolean {
  // Reading the headers of a reply with a body would change what Hono sends.
  const hasBody = !!givenToHono(response)?.[1];
  return !hasBody && response.headers?.has('x-hono-already-sent');
}

/** Hono's stand-in for `Response` checks nothing, and Node refuses more characters than `Headers` does. */
function throwIfUnsendable(response: Unchecked, outgoing: ServerResponse | undefined): void {
  const given = givenToHono(response);
  if (given ? given[1]?.locked : response.bodyUsed)
    throw new TypeError('The body of this Response has been read. Return a new one, or a clone().');
  if (!outgoing) return;
  const headers = given ? (given[2] ?? {}) : response.headers;
  const args = [response.status, Symbol.iterator in headers ? [...headers].flat() : headers];
  rehearse(outgoing, [{ name: 'writeHead', args }]);
}

/** A server answers with a 500 if a body has failed already. It has to send the head first, as it would have. */
const failingLater = (error: unknown): ReadableStream =>
  new ReadableStream(
    { pull: () => new Promise((_, fail) => setTimeout(fail, 0, error)) },
    { highWaterMark: 0 },
  );

/** The commit does not wait for the first chunk, since the head of the reply would not either. */
async function commitWithStream(
  scope: RequestScope,
  response: Response,
  body: ReadableStream,
): Promise<Response> {
  await throwIfFailed(body);
  const { whole, stop } = startReading(body);
  try {
    await scope.decide(response.status);
  } catch (error) {
    discard(scope, whole);
    throw error;
  } finally {
    stop();
  }
  return copyResponse(response, await throwIfFailed(whole).then(() => whole, failingLater));
}

/** Gives the response to send once the commit is through, or nothing if there is none to wait for. */
export function commitFor(scope: RequestScope, response: Unchecked): Promise<Response> | undefined {
  const status = response?.status ?? 0;
  if (response && scope.mightCommit(status)) {
    // On Node the reply gate decides what cannot be decided here, by what the server sends in the end.
    const outgoing = scope.outlet?.responseOf(scope);
    try {
      throwIfUnsendable(response, outgoing);
    } catch (error) {
      return outgoing ? undefined : Promise.reject(error);
    }
    if (outgoing && (outgoing.headersSent || isWrittenByHand(response))) return undefined;
    const body = liveBodyOf(response);
    if (body) return storage.run(scope, commitWithStream, scope, response, body);
  }
  return scope.decide(status)?.then(() => response);
}
