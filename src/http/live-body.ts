/** A body that the handler is still producing is read in its scope, and holds that until it ends. */

import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Unchecked } from '../resolver/types/common.js';
import { noop } from '../values.js';
import { isByteStream } from './body-kind.js';
import { copyResponse } from './copy-response.js';
import { watchClose } from './node-close.js';
import { type OpenScope, storage } from './open-scope.js';
import { lengthInWorkerd } from './probes.js';

/** How many chunks of a byte stream are read unasked. A text then ends its scope although nobody reads it. */
const READ_AHEAD = 16;

/**
 * Gives what cancels a stream in the scope, which stays open until the stream's own code has ended. A byte
 * stream is not waited for: as the half of a clone, it may never be done, because the other half is not.
 */
function cancellerOf(
  scope: OpenScope,
  body: ReadableStream,
): (cancel: () => Promise<void>) => Promise<void> {
  const waits = !isByteStream(body);
  return (cancel) => {
    const work = storage.run(scope, cancel);
    if (!waits) return work;
    scope.hold();
    work.then(scope.release, scope.release);
    return work;
  };
}

/** Cancels a body that nobody is going to read. */
export function discard(scope: OpenScope, body: ReadableStream | undefined): void {
  if (body && !body.locked) cancellerOf(scope, body)(() => body.cancel()).catch(noop);
}

interface StartedBody {
  whole: ReadableStream;
  firstChunk: Promise<unknown>;
  /** Call it before `whole` is read, or each chunk would be kept. */
  stop(): void;
}

/**
 * Has a body produce its first chunk while its reply waits for the commit, and gives a stream with all of the
 * chunks. A source expects to be read at once: a stream of Node's loses its data or throws its error if nobody
 * listens, and a fetched body is cancelled when its response is garbage collected.
 */
export function startReading(body: ReadableStream): StartedBody {
  const [probe, whole] = body.tee();
  const reader = probe.getReader();
  const firstChunk = reader.read();
  firstChunk.catch(noop);
  return { whole, firstChunk, stop: () => void reader.cancel().catch(noop) };
}

export async function throwIfFailed(body: ReadableStream): Promise<void> {
  const reader = body.getReader();
  await Promise.race([reader.closed, undefined]).finally(() => reader.releaseLock());
}

/** Has whoever reads a stream do that in the scope. Cancelling it holds the scope until that is done. */
export function readInScope(scope: OpenScope, body: Unchecked): void {
  const cancelling = cancellerOf(scope, body);
  function inScope(object: Unchecked, key: string): Unchecked {
    const method = object[key].bind(object);
    return (...args: unknown[]): unknown => storage.run(scope, method, ...args);
  }
  const getReader = inScope(body, 'getReader');
  function getReaderInScope(...args: unknown[]): unknown {
    const reader = getReader(...args);
    const cancel = reader.cancel.bind(reader);
    const cancelInScope = (reason: unknown): Promise<void> => cancelling(() => cancel(reason));
    reader.read = inScope(reader, 'read');
    reader.cancel = cancelInScope;
    return reader;
  }
  body.pipeTo = inScope(body, 'pipeTo');
  body.pipeThrough = inScope(body, 'pipeThrough');
  body.getReader = getReaderInScope;
}

/** On Node's server the connection tells when a reply has ended, so the response stays the same object. */
export function followConnection(
  scope: OpenScope,
  incoming: IncomingMessage,
  outgoing: ServerResponse,
  body: ReadableStream | undefined,
): void {
  function endStream(): void {
    // Nobody reads the body of a reply to HEAD, or one that other middleware has swapped for another.
    discard(scope, body);
    // The server's own listener has yet to cancel a body that it is reading.
    queueMicrotask(scope.release);
  }
  if (body) readInScope(scope, body);
  scope.hold();
  outgoing.on('close', watchClose(incoming, outgoing, body ? endStream : scope.release));
}

/**
 * workerd needs a stream of its own in front. It sends a `Content-Length` only for such a one, and may drop
 * any other without cancelling it, if the client has left before the reply.
 */
function forWorkerd(stream: ReadableStream, length: bigint | undefined): ReadableStream {
  const { FixedLengthStream, IdentityTransformStream } = globalThis as Unchecked;
  if (!IdentityTransformStream) return stream;
  return stream.pipeThrough(
    length === undefined ? new IdentityTransformStream() : new FixedLengthStream(length),
  );
}

/** Elsewhere only its reader knows when a stream has ended, so the reply gets a stream in front of it. */
export function followStream(
  scope: OpenScope,
  request: Request,
  response: Response,
  socket?: IncomingMessage['socket'],
): Response {
  const body = response.body as ReadableStream;
  const length = lengthInWorkerd(body);
  const highWaterMark = isByteStream(body) ? READ_AHEAD : 0;
  const cancelling = cancellerOf(scope, body);
  const reader = body.getReader();
  // Deno warns of any use of the signal, and always cancels a body that it does not finish.
  const signal = 'Deno' in globalThis ? undefined : request.signal;
  let ended = false;

  function end(): void {
    if (ended) return;
    ended = true;
    signal?.removeEventListener('abort', abandon);
    socket?.off('close', abandon);
    scope.release();
  }
  function cancel(reason: unknown): Promise<void> {
    const cancelled = cancelling(() => reader.cancel(reason));
    end();
    return cancelled;
  }
  function abandon(): void {
    cancel(signal?.reason).catch(noop);
  }
  async function pull(controller: ReadableStreamDefaultController): Promise<void> {
    try {
      const { done, value } = await storage.run(scope, () => reader.read());
      if (!done) return controller.enqueue(value);
      // A body that was cut short must not pass for a whole one.
      if (signal?.aborted) throw signal.reason;
      controller.close();
    } catch (error) {
      controller.error(error);
    }
    end();
  }

  const stream = forWorkerd(new ReadableStream({ pull, cancel }, { highWaterMark }), length);
  scope.hold();
  signal?.addEventListener('abort', abandon);
  socket?.on('close', abandon);
  // Nobody reads the body of a reply to HEAD, or to a client that has left.
  if (request.method === 'HEAD' || signal?.aborted) abandon();
  try {
    return copyResponse(response, stream);
  } catch (error) {
    abandon();
    throw error;
  }
}
