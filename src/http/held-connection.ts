import type { ServerResponse } from 'node:http';
import type { Unchecked } from '../resolver/types/common.js';
import { isFromServer } from './probes.js';

const CLOSERS = ['end', 'destroy'];

/**
 * Keeps a connection open for a reply that is kept back. Code that has written a reply takes it for sent:
 * Express destroys the socket after a late throw, and so does `server.close()`.
 */
export class HeldConnection {
  readonly #response: ServerResponse;
  readonly #isEnded: () => boolean;
  readonly #calls: (() => void)[] = [];
  readonly #restorers: (() => void)[] = [];

  /** `isEnded` tells whether the handler has ended its reply. */
  constructor(response: ServerResponse, isEnded: () => boolean) {
    this.#response = response;
    this.#isEnded = isEnded;
    const socket: Unchecked = response.socket;
    for (const name of socket ? CLOSERS : []) {
      const close = socket[name];
      socket[name] = (...args: unknown[]): unknown => {
        if (!this.#canWait(socket, args[0])) return close.apply(socket, args);
        this.#calls.push(() => close.apply(socket, args));
        return socket;
      };
      this.#restorers.push(() => {
        socket[name] = close;
      });
    }
  }

  /** A host without a server, such as serverless-http, returns the reply at once if it finds the response finished. */
  hideEndFromHost(): void {
    const response: Unchecked = this.#response;
    if (!response.finished || isFromServer(response.req?.socket)) return;
    response.finished = false;
    this.#restorers.push(() => {
      response.finished = true;
    });
  }

  /**
   * A connection that the client has left, or that has failed, closes at once. So does one whose writer waits for
   * 'drain', as at a timeout, since the commit may be waiting for that writer's cursor.
   */
  #canWait(socket: Unchecked, reason: unknown): boolean {
    const { destroyed, writableNeedDrain } = this.#response;
    if (!socket.readable) return false;
    if (destroyed) return true;
    return !(reason instanceof Error) && (this.#isEnded() || !writableNeedDrain);
  }

  /** Closes the connection if that was asked for, but only after what has been written. */
  release(): void {
    const response = this.#response;
    for (const restore of this.#restorers) restore();
    const willFinish = this.#isEnded() && !response.destroyed;
    for (const close of this.#calls) {
      if (willFinish) response.once('finish', close);
      else setImmediate(close);
    }
  }
}
