/**
 * Commits the scope of a request whose handler has returned a `Response`, provided that the server
 * will be able to send that response.
 */

import type { ServerResponse } from 'node:http';
import type { Unchecked } from '../resolver/types/common.js';
import { liveBodyOf } from './body-kind.js';
import { copyResponse } from './copy-response.js';
import { discard, startReading, throwIfFailed } from './live-body.js';
import { storage } from './open-scope.js';
import { givenToHono } from './probes.js';
import { rehearse } from './rehearsal.js';
import type { RequestScope } from './requests.js';

/**
 * Whether the handler writes directly to Node's `outgoing` response. It then returns an empty
 * response with a marker header of Hono's.
 */
function isWrittenByHand(response: Unchecked): boolean {
  // Reading the headers of a reply with a body would change what Hono sends.
  const hasBody = !!givenToHono(response)?.[1];
  return !hasBody && response.headers?.has('x-hono-already-sent');
}

/**
 * Throws if the server would fail to send the response. Hono's stand-in for `Response` validates
 * nothing, and Node rejects more header characters than `Headers` does.
 */
function throwIfUnsendable(response: Unchecked, outgoing: ServerResponse | undefined): void {
  const given = givenToHono(response);
  if (given ? given[1]?.locked : response.bodyUsed)
    throw new TypeError('The body of this Response has been read. Return a new one, or a clone().');
  if (!outgoing) return;
  const headers = given ? (given[2] ?? {}) : response.headers;
  const args = [response.status, Symbol.iterator in headers ? [...headers].flat() : headers];
  rehearse(outgoing, [{ name: 'writeHead', args }]);
}

/**
 * A stream that fails in a later task. Servers answer with a 500 if the body has already failed,
 * but after a commit they must send the original status and headers, as they would have without the
 * wait.
 */
const failingLater = (error: unknown): ReadableStream =>
  new ReadableStream(
    { pull: () => new Promise((_, fail) => setTimeout(fail, 0, error)) },
    { highWaterMark: 0 },
  );

/**
 * Commits for a streamed response. It does not wait for the first chunk, because the server would
 * not wait for that to send the headers either.
 */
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

/**
 * Returns a promise of the response to send after the commit, or `undefined` if there is no commit
 * to wait for.
 */
export function commitFor(scope: RequestScope, response: Unchecked): Promise<Response> | undefined {
  const status = response?.status ?? 0;
  if (response && scope.mightCommit(status)) {
    // On Node, doubtful cases are left to `ReplyGate`, which decides by the reply that the server
    // actually sends.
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
