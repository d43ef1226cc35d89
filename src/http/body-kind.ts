/** Tells a body that the handler's code may still be producing from one that the platform has. */

import type { Unchecked } from '../resolver/types/common.js';
import { isFunction } from '../values.js';
import { givenToHono, hasSource, isFinishedInBun } from './probes.js';

/** Only what `fetch` gives has an address, and its body comes from the network. */
const isFetched = (response: Response): boolean => !!response.url;

/** The body's stream, unless it is certain that the handler does not produce that. */
export function liveBodyOf(response: Unchecked): ReadableStream | undefined {
  if (!('clone' in Object(response))) return undefined;
  const given = givenToHono(response);
  if (!given && (isFetched(response) || hasSource(response) || isFinishedInBun(response)))
    return undefined;
  const body = given ? given[1] : response.body;
  return isFunction(body?.getReader) && !body.locked ? body : undefined;
}

/** What a platform makes of a text, a file or a fetch is a byte stream, and few other streams are. */
export function isByteStream(body: ReadableStream): boolean {
  try {
    body.getReader({ mode: 'byob' }).releaseLock();
    return true;
  } catch {
    return false;
  }
}
