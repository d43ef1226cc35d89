/**
 * Koa writes the body after all middleware has returned. These functions check before the commit
 * whether writing the body will work.
 */

import type { Readable } from 'node:stream';
import type { Unchecked } from '../resolver/types/common.js';
import { isFunction, noop, peek } from '../values.js';
import { webStreamOf } from './body-kind.js';
import { discard, startReading, throwIfFailed } from './live-body.js';
import { rehearse } from './rehearsal.js';
import type { RequestScope } from './requests.js';

/**
 * How many milliseconds to wait for a stream's first chunk before committing anyway. An event
 * stream may send nothing until after the commit.
 */
const FIRST_CHUNK_TIME = 250;

const isNodeStream = (body: unknown): body is Readable =>
  isFunction(peek(body, 'pipe')) && isFunction(peek(body, 'read'));

/**
 * Whether the body can no longer be read. A destroyed stream does not count if the client has left,
 * because Koa then destroys the body itself.
 */
const isUsedUp = (body: Unchecked, hasClient: boolean): boolean =>
  body.bodyUsed || body.locked || (hasClient && body.destroyed && !body.errored);

/**
 * Returns false if Koa would fail to write the reply as it is now. Middleware before the adapter
 * may still change the reply.
 */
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

/**
 * The events that end the wait for a first chunk. While a stream has a 'readable' listener it keeps
 * its data, even if it also has a 'data' listener.
 */
const SIGNS_OF_LIFE = ['readable', 'end', 'close'];

/**
 * Commits, and makes any later stream error break the connection. Koa 2 would otherwise answer with
 * a 500 although the data has been committed.
 */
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
 * Commits once a streamed body has produced its first chunk, or `FIRST_CHUNK_TIME` has passed.
 * Rejects if the stream fails before that, as it does for a missing file. If the stream fails
 * during the commit, the status and headers are still sent, as they would have been without the
 * wait.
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
