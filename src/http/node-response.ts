/** Follows a request on a server of Node's own, whatever framework runs on that. */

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
 * A socket's events come in the async context of its connection, which has no scope. Node has no
 * hook for that, so `emit` is wrapped. If adapters are nested, the last one's scope counts.
 */
function emitInScope(emitter: EventEmitter, request: object, afterwards?: Heard): void {
  const { emit } = emitter;
  if (!emit) return;
  // V8 puts a function that is assigned where it is written in its old generation, where this one would
  // keep each request alive until the next full collection. That costs more than all the rest together.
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
 * Holds a scope until its response has closed and the handler is through with it. A client may leave at
 * any moment, and the handler then goes on: to the end of its reply, or of the stream that it pipes.
 */
export class ResponseWatch implements Watch {
  readonly #scope: RequestScope;
  readonly #response: ServerResponse;
  #state: 'open' | 'closed' | 'over' = 'open';
  /** Only a call of `end()` would show that the handler is through. */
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
    // Over HTTP/2, a reply to HEAD is whole once its head is out.
    const isWhole =
      response.writableEnded !== false || (response.req?.method === 'HEAD' && response.headersSent);
    if (isWhole) {
      this.#giveUp();
      return;
    }
    const hasBegun = response.headersSent && !isHeadStillBuffered(response);
    if (hasBegun) this.#expectsEnd = false;
    // The server itself has given the reply up, as `pipeline()` does for a missing file.
    const options = response.errored && this.#expectsEnd ? NO_GRACE : this.#scope.options;
    this.#stopGrace = startGrace(options, () => this.#giveUp());
    if (this.#expectsEnd) this.#listenForEnd();
    this.#releaseIfOver();
  }

  /** A response without a connection has no event for this. */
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

  /** From here on it waits only for the streams that are sure to close. */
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
