/** Koa writes a body after all middleware has returned. These find out before the commit whether that will work. */

import type { ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';
import type { Unchecked } from '../resolver/types/common.js';
import { isFunction, noop, peek } from '../values.js';
import { webStreamOf } from './body-kind.js';
import { discard } from './live-body.js';
import { rehearse } from './rehearsal.js';
import type { RequestScope } from './requests.js';

/** How many milliseconds a stream has for its first chunk. An event stream may have none until after the commit. */
const FIRST_CHUNK_TIME = 250;

const isNodeStream = (body: unknown): body is Readable =>
  isFunction(peek(body, 'pipe')) && isFunction(peek(body, 'read'));

/** False if Koa would throw, unless middleware before the adapter changes the reply. */
export function canBeWritten({ res, body, status }: Unchecked): boolean {
  try {
    rehearse(res, [{ name: 'writeHead', args: [status] }]);
    const isBytes = body == null || typeof body === 'string' || ArrayBuffer.isView(body);
    return isBytes || isNodeStream(body) || JSON.stringify(body) !== undefined;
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

async function withNodeStream(
  body: Readable,
  res: ServerResponse,
  commit: () => unknown,
): Promise<void> {
  let listener: () => void = noop;
  const firstChunk = new Promise<void>((done, fail) => {
    listener = done;
    if (body.errored) fail(body.errored);
    // This listener stays, since Koa 3 has none until it sends the body.
    body.on('error', fail);
  });
  // Koa 2 would answer with a 500, although the data are being stored.
  function breakOff(): void {
    res.flushHeaders();
    res.destroy();
  }
  for (const event of SIGNS_OF_LIFE) body.on(event, listener);
  try {
    await withinTime(firstChunk);
    body.prependListener('error', breakOff);
    await commit();
  } finally {
    for (const event of SIGNS_OF_LIFE) body.removeListener(event, listener);
    body.removeListener('error', breakOff);
  }
}

/** A web stream cannot be read without losing the chunk, so Koa gets one half of it. */
async function startWebStream(
  scope: RequestScope,
  body: ReadableStream,
  context: Unchecked,
): Promise<void> {
  const [probe, forKoa] = body.tee();
  context.body = forKoa;
  scope.watch?.whenClosed(() => discard(scope, forKoa));
  const reader = probe.getReader();
  await withinTime(reader.read()).finally(() => {
    reader.cancel().catch(noop);
  });
}

/** Calls `commit` once a streamed body has begun well. It rejects if that fails first, as a missing file does. */
export async function onceBodyHasBegun(
  scope: RequestScope,
  context: Unchecked,
  commit: () => unknown,
): Promise<void> {
  const { body } = context;
  if (isNodeStream(body)) {
    scope.watch?.follow(body);
    return withNodeStream(body, context.res, commit);
  }
  const stream = webStreamOf(body);
  if (stream) await startWebStream(scope, stream, context);
  await commit();
}
