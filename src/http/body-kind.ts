/**
 * Tells apart a response body that the handler's code may still be producing and one that the
 * platform supplies, such as a text or a file.
 */

import type { Unchecked } from '../resolver/types/common.js';
import { isFunction, peek } from '../values.js';
import { givenToHono, hasSource, isFinishedInBun } from './probes.js';

/** Only a response from `fetch()` has a `url`, and its body comes from the network. */
const isFetched = (response: Response): boolean => !!response.url;

const unlockedStream = (body: Unchecked): ReadableStream | undefined =>
  isFunction(peek(body, 'getReader')) && !body.locked ? body : undefined;

/**
 * Returns the body's stream if the handler may still be producing it, and `undefined` if it
 * certainly is not.
 */
export function liveBodyOf(response: Unchecked): ReadableStream | undefined {
  if (!('clone' in Object(response))) return undefined;
  const given = givenToHono(response);
  if (!given && (isFetched(response) || hasSource(response) || isFinishedInBun(response)))
    return undefined;
  return unlockedStream(given ? given[1] : response.body);
}

/** The web stream of a body that was given to Koa or Fastify, which take a stream or a whole `Response`. */
export const webStreamOf = (payload: unknown): ReadableStream | undefined =>
  unlockedStream(payload instanceof Response ? payload.body : payload);

/**
 * The streams that platforms make for a text, a file or a fetch are byte streams, and few other
 * streams are.
 */
export function isByteStream(body: ReadableStream): boolean {
  try {
    body.getReader({ mode: 'byob' }).releaseLock();
    return true;
  } catch {
    return false;
  }
}
