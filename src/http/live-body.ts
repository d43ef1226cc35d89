/**
 * A response body that the handler is still producing is read inside the request's scope, and keeps
 * the scope open until the body ends.
 */

import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Unchecked } from '../resolver/types/common.js';
import { noop } from '../values.js';
import { isByteStream } from './body-kind.js';
import { copyResponse } from './copy-response.js';
import { watchClose } from './node-close.js';
import { type OpenScope, storage } from './open-scope.js';
import { lengthInWorkerd } from './probes.js';

/**
 * How many chunks of a byte stream are read in advance. A text body thus reaches its end and
 * releases the scope even if nobody reads it.
 */
const READ_AHEAD = 16;

/**
 * Returns a function that cancels `body` inside the scope, and keeps the scope open until the
 * stream's cancel code has finished. A byte stream is not waited for: it may be one branch of a
 * cloned body, whose cancellation never settles while the other branch is open.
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
  /**
   * Stops the early read. Call this before reading `whole`, or every chunk would be kept in memory.
   */
  stop(): void;
}

/**
 * Starts reading a body while its reply waits for the commit, and returns a stream that still has
 * all of the chunks. Sources expect to be read at once: a Node stream without listeners loses its
 * data or throws its error, and a fetched body is cancelled when its response is garbage collected.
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

/**
 * Patches a web stream so that it is always read inside the scope. Cancelling its reader keeps the
 * scope open until the cancellation has finished.
 */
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

/**
 * Keeps the scope open until Node's response closes. The connection shows when the reply has ended,
 * so the `Response` need not be replaced with a copy.
 */
export function followConnection(
  scope: OpenScope,
  incoming: IncomingMessage,
  outgoing: ServerResponse,
  body: ReadableStream | undefined,
): void {
  function endStream(): void {
    // Nobody reads the body of a reply to HEAD, or one that other middleware has swapped for another.
    discard(scope, body);
    // Release a moment later, because the server's own 'close' listener has yet to cancel a body
    // that it is reading.
    queueMicrotask(scope.release);
  }
  if (body) readInScope(scope, body);
  scope.hold();
  outgoing.on('close', watchClose(incoming, outgoing, body ? endStream : scope.release));
}

/**
 * On workerd, pipes the stream through one of workerd's native streams. workerd sends a
 * `Content-Length` only for those, and it may drop any other stream without cancelling it if the
 * client has left before the reply.
 */
function forWorkerd(stream: ReadableStream, length: bigint | undefined): ReadableStream {
  const { FixedLengthStream, IdentityTransformStream } = globalThis as Unchecked;
  if (!IdentityTransformStream) return stream;
  return stream.pipeThrough(
    length === undefined ? new IdentityTransformStream() : new FixedLengthStream(length),
  );
}

/**
 * Keeps the scope open until the body has been read or cancelled. Without Node's response, only a
 * stream's reader can tell when it has ended, so this returns a copy of the response with a wrapper
 * stream as its body.
 */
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
      // After an abort, fail the stream so that a truncated body does not look complete.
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
