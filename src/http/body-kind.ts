/**
 * Tells a body that the handler's code may still be producing from one that the platform has. The
 * standard offers no way to ask, so this reads what each runtime shows to its own console.
 */

import type { Unchecked } from '../resolver/types/common.js';
import { isFunction, noop } from '../values.js';

const runtime = globalThis as { Bun?: { inspect(value: unknown): string } };

/** The symbol that was last found for each name, since listing them for each reply is slow. */
const keys = new Map<string, symbol | undefined>();

/** What `object` has under a symbol of `holder` that is described as `name`. */
function internal(object: object, name: string, holder = object): Unchecked {
  let key = keys.get(name);
  if (!key || !(key in holder)) {
    key = Object.getOwnPropertySymbols(holder).find((each) => each.description === name);
    keys.set(name, key);
  }
  return key && (object as Unchecked)[key];
}

/** The length of a stream, where workerd knows it. */
export const lengthOf = (body: object): bigint | undefined =>
  internal(body, 'length', Object.getPrototypeOf(body));

/** Bun knows the size of a text or a file, and a clone finds that again behind its stream. */
function isSizedByBun(response: Response): boolean {
  const isSized = (): boolean => !runtime.Bun?.inspect(response).startsWith('Response (0 ');
  if (isSized()) return true;
  const copy = response.bodyUsed || response.body?.locked ? undefined : response.clone();
  if (isSized()) return true;
  copy?.body?.cancel().catch(noop);
  return false;
}

/** Whoever compresses as they go cannot know the length, so these headers are an upstream's. */
const isRelayed = ({ url, headers }: Response): boolean =>
  !!url ||
  (headers.has('content-encoding') &&
    (headers.has('content-length') || headers.has('transfer-encoding')));

/** The body's stream, unless it is certain that the handler does not produce that. */
export function streamOf(response: Unchecked): ReadableStream | undefined {
  if (!('clone' in Object(response))) return undefined;
  // Hono's stand-in for Node's class keeps what it was given, and loses its fast path once `body` is read.
  const given = internal(response, 'cache');
  if (!given) {
    if (isRelayed(response)) return undefined;
    // Deno, and Node before 24, show the text or the bytes that a body was made from.
    const inner = internal(response, 'state') ?? internal(response, 'response');
    if ((inner?.body?.source ?? null) !== null) return undefined;
    if (runtime.Bun && isSizedByBun(response)) return undefined;
  }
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

/** More than a text takes, and little enough to keep in memory. */
const MAX_READS = 32;

/** Whether a body ends within one whole turn of the event loop, found by reading a clone. */
export async function endsAtOnce(response: Response): Promise<boolean> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  let reader: ReadableStreamDefaultReader | undefined;
  try {
    reader = (response.clone().body as ReadableStream).getReader();
    const turn = new Promise<undefined>((resolve) => {
      // After a stall, one timer would fire before the turn in which Node ends a Blob's stream.
      timer = setTimeout(() => {
        timer = setTimeout(resolve as () => void);
      });
    });
    for (let reads = 0; reads < MAX_READS; reads++) {
      const result = await Promise.race([reader.read(), turn]);
      if (!result || result.done) return !!result;
    }
  } catch {
    // Its real reader is going to hear of the failure too.
  } finally {
    clearTimeout(timer);
    reader?.cancel().catch(noop);
  }
  return false;
}
