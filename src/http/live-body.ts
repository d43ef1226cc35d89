/** A body that the handler is still producing is read in its scope, and holds that until it ends. */

import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Unchecked } from '../resolver/types/common.js';
import { noop } from '../values.js';
import { isByteStream, lengthOf } from './body-kind.js';
import { watchEnd } from './node-response.js';
import { type OpenScope, storage } from './open-scope.js';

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

/**
 * On Node's server the connection tells when a reply has ended, so the response stays the same object.
 * Whoever reads its stream is only made to do that in the scope. This takes over the caller's hold.
 */
export function followConnection(
  scope: OpenScope,
  incoming: IncomingMessage,
  outgoing: ServerResponse,
  body: Unchecked,
): void {
  if (!body) {
    outgoing.on('close', watchEnd(incoming, outgoing, scope.release));
    return;
  }
  const cancelling = cancellerOf(scope, body);
  const onClose = watchEnd(incoming, outgoing, () => {
    // Nobody reads the body of a reply to HEAD, or one that other middleware has swapped for another.
    if (!body.locked) cancelling(() => body.cancel()).catch(noop);
    // The server's own listener has yet to cancel a body that it is reading.
    queueMicrotask(scope.release);
  });
  outgoing.on('close', onClose);
  const inScope = (
    object: Unchecked,
    key: string,
    then = (result: Unchecked): unknown => result,
  ): void => {
    const method = object[key].bind(object);
    const wrapper = (...args: unknown[]): unknown => then(storage.run(scope, method, ...args));
    object[key] = wrapper;
  };
  for (const key of ['pipeTo', 'pipeThrough']) inScope(body, key);
  inScope(body, 'getReader', (reader) => {
    inScope(reader, 'read');
    inScope(reader, 'cancel', (work) => cancelling(() => work));
    return reader;
  });
}

/** Elsewhere only its reader knows when a stream has ended, so the reply gets a stream in front of it. */
export function followStream(
  scope: OpenScope,
  request: Request,
  response: Response,
  socket?: IncomingMessage['socket'],
): Response {
  const body = response.body as ReadableStream;
  const length = lengthOf(body);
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

  scope.hold();
  signal?.addEventListener('abort', abandon);
  socket?.on('close', abandon);
  // Nobody reads the body of a reply to HEAD, or to a client that has left.
  if (request.method === 'HEAD' || signal?.aborted) abandon();

  let stream = new ReadableStream({ pull, cancel }, { highWaterMark: 0 });
  // workerd sends a `Content-Length` only for a stream that has one of its own.
  if (length) stream = stream.pipeThrough(new (globalThis as Unchecked).FixedLengthStream(length));
  const copy = new Response(stream, response);
  // A subclass, such as Next.js's, keeps its methods and its fields.
  if (Object.getPrototypeOf(response) instanceof Response) {
    const fields = Object.getOwnPropertyDescriptors;
    Object.setPrototypeOf(copy, Object.getPrototypeOf(response));
    Object.defineProperties(copy, { ...fields(response), ...fields(copy) });
  }
  return copy;
}
