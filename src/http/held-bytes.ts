/**
 * Keeps a reply back below all middleware, where Node hands its bytes to the socket. The response is really
 * written, so Node checks it, and middleware sees what it would see of a slow client.
 */

import type { ServerResponse } from 'node:http';
import type { Unchecked } from '../resolver/types/common.js';
import { DelayedClose } from './delayed-close.js';
import { failCallback, type Hold, type MustKeep } from './hold.js';
import { divertBytes, type Send, statusInHead, unwrittenStateOf } from './probes.js';

type Method = (...args: unknown[]) => unknown;

/** What middleware replaces in order to see a reply. `compression()` also takes the listeners for 'drain'. */
const WRAPPED = ['writeHead', 'write', 'end', 'on'];

/** Calls `listener` after each call of a method. Middleware that replaces the method later is wrapped in turn. */
function afterEachCall(response: Unchecked, name: string, listener: () => void): void {
  const wrap = (method: Method): Method =>
    function (this: unknown, ...args: unknown[]): unknown {
      const result = method.apply(this, args);
      listener();
      return result;
    };
  let current = wrap(response[name]);
  Object.defineProperty(response, name, {
    configurable: true,
    get: () => current,
    set(method: Method) {
      current = wrap(method);
    },
  });
}

export class HeldBytes implements Hold {
  readonly #response: Unchecked;
  readonly #mustKeep: MustKeep;
  readonly #unwritten: object;
  readonly #send: Send;
  #kept: Parameters<Send>[] = [];
  /** The handler has called `end()`. Middleware may not have passed that on yet. */
  #isEnded = false;
  #close: DelayedClose | undefined;
  /** Is called after each piece, once `flush()` has been. */
  #onFlushing: (() => void) | undefined;

  constructor(response: ServerResponse, mustKeep: MustKeep) {
    this.#response = response;
    this.#mustKeep = mustKeep;
    this.#unwritten = unwrittenStateOf(response);
    this.#send = divertBytes(response, (...piece) =>
      this.#isKeeping() ? this.#keep(piece) : this.#send(...piece),
    );
    // A compressor gives its first bytes later, and none at all if the client has left.
    const noticeReply = (): void => {
      if (response.headersSent || response.destroyed) this.#isKeeping();
    };
    afterEachCall(response, 'write', noticeReply);
    afterEachCall(response, 'end', () => {
      this.#isEnded = true;
      noticeReply();
    });
  }

  #isKeeping(): boolean {
    const response = this.#response;
    if (!this.#mustKeep(statusInHead(response))) return false;
    this.#close ??= new DelayedClose(response, () => this.#isEnded);
    return true;
  }

  /** Counts the bytes as Node counts those that wait for a socket. False has the writer wait for 'drain'. */
  #keep(piece: Parameters<Send>): boolean {
    const response = this.#response;
    this.#kept.push(piece);
    response.outputSize += piece[0].length;
    if (!this.#onFlushing) return response.outputSize < response.writableHighWaterMark;
    queueMicrotask(this.#onFlushing);
    return true;
  }

  #takeKept(): Parameters<Send>[] {
    for (const [data] of this.#kept) this.#response.outputSize -= data.length;
    return this.#kept.splice(0);
  }

  send(): void {
    const response = this.#response;
    const { socket } = response;
    let hasRoom = true;
    socket?.cork();
    try {
      for (const piece of this.#takeKept()) hasRoom = this.#send(...piece) !== false;
    } finally {
      socket?.uncork();
      this.#close?.resume();
    }
    // A socket that is full emits 'drain' by itself.
    if (hasRoom && response.writableNeedDrain) response.emit('drain');
  }

  /** A compressor or a session store passes a reply on later, which must not fall into the next reply. */
  async flush(): Promise<void> {
    const response = this.#response;
    const isOver = (): boolean => response.writableEnded || response.destroyed;
    if (!this.#isEnded || isOver()) return;
    await new Promise<void>((done) => {
      this.#onFlushing = () => isOver() && done();
      response.once('close', done).emit('drain');
    });
  }

  takeBack(error: unknown): boolean {
    const response = this.#response;
    const { writableEnded } = response;
    const waiting = this.#takeKept().filter(([, , callback]) => callback);
    // The last callback of a whole reply is Node's own, which would emit 'finish'.
    if (writableEnded) waiting.pop();
    for (const [, , callback] of waiting) failCallback([callback], error);

    for (const name of WRAPPED) delete response[name];
    Object.assign(response, this.#unwritten);
    this.#close?.resume();
    return this.#isEnded && (writableEnded || response.destroyed);
  }
}
