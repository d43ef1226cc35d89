/**
 * Follows a request on Node's HTTP server until it is over, whichever framework runs on the server.
 */

import type { EventEmitter } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';
import { watchClose } from './node-close.js';
import { byRequest, storage } from './open-scope.js';
import { startGrace } from './options.js';
import { isHeadStillBuffered } from './probes.js';
import type { RequestScope, Watch } from './requests.js';

const NO_GRACE = { abortGrace: 0 };

type Heard = (event: string | symbol, argument: unknown) => void;

/**
 * Makes the emitter's listeners run inside the request's scope. A socket's events are emitted in
 * the async context of the connection, which has no scope. Node has no hook for changing that, so
 * `emit` is wrapped. If adapters are nested, the innermost scope is used.
 */
function emitInScope(emitter: EventEmitter, request: object, afterwards?: Heard): void {
  const { emit } = emitter;
  if (!emit) return;
  // Do not inline this as `emitter.emit = function …`. V8 allocates such a function in its old
  // generation, where it would keep each request alive until the next full garbage collection. That
  // costs more than all the rest of the adapter.
  function inScope(...args: Parameters<typeof emit>): boolean {
    const event = args[0];
    try {
      // Most events have no listener, and so need no scope.
      return emitter.listenerCount?.(event) === 0
        ? Reflect.apply(emit, emitter, args)
        : storage.run(byRequest.get(request), Reflect.apply, emit, emitter, args);
    } finally {
      afterwards?.(event, args[1]);
    }
  }
  emitter.emit = inScope;
}

/** A stream that is destroyed runs its own code, such as a generator's `finally`, until it has closed. */
const isClosing = (source: Readable): boolean => source.destroyed && source.closed === false;

/**
 * Keeps a scope open until its response has closed and the handler has finished with the response.
 * A client may disconnect at any moment, but the handler keeps running until it ends its reply, or
 * until the stream that it pipes has ended.
 */
export class ResponseWatch implements Watch {
  readonly #scope: RequestScope;
  readonly #response: ServerResponse;
  #state: 'open' | 'closed' | 'over' = 'open';
  /**
   * True while a call of `response.end()` is the only way to learn that the handler has finished.
   */
  #expectsEnd = true;
  #sources: Set<Readable> | undefined;
  #closeListeners: (() => void)[] | undefined;
  #stopGrace: (() => void) | undefined;

  constructor(scope: RequestScope, request: IncomingMessage, response: ServerResponse) {
    this.#scope = scope;
    this.#response = response;
    byRequest.set(request, scope);
    scope.hold();
    const onClose = watchClose(request, response, () => this.#close());
    emitInScope(request, request);
    emitInScope(response, request, (event, argument) => {
      if (event === 'close') onClose();
      else if (event === 'pipe') this.follow(argument as Readable);
    });
  }

  whenClosed(listener: () => void): void {
    if (this.#state === 'open') this.#closeListeners = [...(this.#closeListeners ?? []), listener];
    else listener();
  }

  stopExpectingEnd(): void {
    this.#expectsEnd = false;
    this.#releaseIfOver();
  }

  noteReply(): void {
    if (this.#state === 'open') this.#expectsEnd = false;
  }

  follow(source: Readable): void {
    if (source.closed || source.readableEnded || this.#sources?.has(source)) return;
    this.#sources ??= new Set();
    const sources = this.#sources.add(source);
    const forget = (): void => {
      source.removeListener('end', forget).removeListener('close', forget);
      sources.delete(source);
      if (this.#state !== 'open') this.stopExpectingEnd();
    };
    source.on('end', forget).on('close', forget);
  }

  #close(): void {
    this.#state = 'closed';
    for (const listener of this.#closeListeners ?? []) listener();
    const response = this.#response;
    // Over HTTP/2, the reply to a HEAD request is complete once its headers are sent.
    const isWhole =
      response.writableEnded !== false || (response.req?.method === 'HEAD' && response.headersSent);
    if (isWhole) {
      this.#giveUp();
      return;
    }
    const hasBegun = response.headersSent && !isHeadStillBuffered(response);
    if (hasBegun) this.#expectsEnd = false;
    // No grace period if the server itself has aborted the reply, as `pipeline()` does for a
    // missing file.
    const options = response.errored && this.#expectsEnd ? NO_GRACE : this.#scope.options;
    this.#stopGrace = startGrace(options, () => this.#giveUp());
    if (this.#expectsEnd) this.#listenForEnd();
    this.#releaseIfOver();
  }

  /**
   * Wraps `end()`, because a response that has lost its connection emits no event when it is ended.
   */
  #listenForEnd(): void {
    const response = this.#response;
    const { end } = response;
    response.end = (...args: unknown[]): ServerResponse => {
      try {
        return Reflect.apply(end, response, args);
      } finally {
        this.stopExpectingEnd();
      }
    };
  }

  /**
   * Stops waiting for the handler. From now on, only streams that are already closing keep the
   * scope open.
   */
  #giveUp(): void {
    for (const source of this.#sources ?? []) {
      if (!isClosing(source)) this.#sources?.delete(source);
    }
    this.stopExpectingEnd();
  }

  #releaseIfOver(): void {
    if (this.#state !== 'closed' || this.#expectsEnd || this.#sources?.size) return;
    this.#state = 'over';
    this.#stopGrace?.();
    this.#scope.release();
  }
}
