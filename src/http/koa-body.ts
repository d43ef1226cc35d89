/** Koa writes a body after all middleware has returned. These find out before the commit whether that will work. */

import type { Readable } from 'node:stream';
import type { Unchecked } from '../resolver/types/common.js';
import { isFunction, noop, peek } from '../values.js';
import { webStreamOf } from './body-kind.js';
import { discard, startReading, throwIfFailed } from './live-body.js';
import { rehearse } from './rehearsal.js';
import type { RequestScope } from './requests.js';

/** How many milliseconds a stream has for its first chunk. An event stream may have none until after the commit. */
const FIRST_CHUNK_TIME = 250;

const isNodeStream = (body: unknown): body is Readable =>
  isFunction(peek(body, 'pipe')) && isFunction(peek(body, 'read'));

/** Koa destroys the body itself if the client has left. */
const isUsedUp = (body: Unchecked, hasClient: boolean): boolean =>
  body.bodyUsed || body.locked || (hasClient && body.destroyed && !body.errored);

/** False if Koa would fail, unless middleware before the adapter changes the reply. */
export function canBeWritten({ res, body, status, writable }: Unchecked): boolean {
  try {
    rehearse(res, [{ name: 'writeHead', args: [status] }]);
    if (body == null || typeof body === 'string' || ArrayBuffer.isView(body)) return true;
    const isStream =
      isNodeStream(body) || body instanceof ReadableStream || body instanceof Response;
    return isStream ? !isUsedUp(body, writable) : JSON.stringify(body) !== undefined;
  } catch {
    return false;
  }
}

function withinTime(firstChunk: Promise<unknown>): Promise<unknown> {
  let timer: ReturnType<typeof setTimeout>;
  const timeIsUp = new Promise((done) => {
    timer = setTimeout(done, FIRST_CHUNK_TIME);
  });
  return Promise.race([firstChunk, timeIsUp]).finally(() => clearTimeout(timer));
}

/** While there is a listener for 'readable', a stream keeps its data, even if another listener wants them. */
const SIGNS_OF_LIFE = ['readable', 'end', 'close'];

/** From the commit on, a stream that fails breaks the connection. Koa 2 would answer stored data with a 500. */
async function commitStream(context: Unchecked, commit: () => unknown): Promise<void> {
  const { res, onerror } = context;
  context.onerror = (error: unknown): void => {
    if (error && !res.headersSent) {
      res.flushHeaders();
      res.destroy();
    }
    onerror.call(context, error);
  };
  try {
    await commit();
  } catch (error) {
    context.onerror = onerror;
    throw error;
  }
}

async function withNodeStream(context: Unchecked, commit: () => unknown): Promise<void> {
  const body: Readable = context.body;
  let listener: () => void = noop;
  const firstChunk = new Promise<void>((done, fail) => {
    listener = done;
    if (body.errored) fail(body.errored);
    // This listener stays, since Koa 3 has none until it sends the body.
    body.on('error', fail);
  });
  for (const event of SIGNS_OF_LIFE) body.on(event, listener);
  try {
    await withinTime(firstChunk);
    await commitStream(context, commit);
    if (body.errored) context.flushHeaders();
  } finally {
    for (const event of SIGNS_OF_LIFE) body.removeListener(event, listener);
  }
}

async function withWebStream(
  scope: RequestScope,
  context: Unchecked,
  body: ReadableStream,
  commit: () => unknown,
): Promise<void> {
  const { whole, firstChunk, stop } = startReading(body);
  context.body = whole;
  await withinTime(firstChunk).finally(stop);
  try {
    await commit();
    await throwIfFailed(whole).catch(() => context.flushHeaders());
  } finally {
    scope.watch?.whenClosed(() => discard(scope, whole));
  }
}

/**
 * Commits once a streamed body has begun well. It rejects if that fails first, as a missing file does. If it fails
 * during the commit, the head still goes out, as it would have without the wait.
 */
export async function commitWhenBodyBegins(scope: RequestScope, context: Unchecked): Promise<void> {
  const { body, status } = context;
  const commit = (): unknown => scope.decide(status);
  const webStream = webStreamOf(body);
  if (webStream) await withWebStream(scope, context, webStream, commit);
  else if (isNodeStream(body)) {
    scope.watch?.follow(body);
    await withNodeStream(context, commit);
  } else await commit();
}
