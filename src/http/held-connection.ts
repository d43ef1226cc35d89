import type { ServerResponse } from 'node:http';
import type { Unchecked } from '../resolver/types/common.js';
import { isFromServer } from './probes.js';

const CLOSERS = ['end', 'destroy'];

/**
 * Keeps the connection open while its reply is held back. Once a reply has been written, other code
 * assumes that it was sent and may destroy the socket. Express does so if the handler throws
 * afterwards, and so does `server.close()`.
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

  /**
   * Makes the response look unfinished. A host without a real server, such as serverless-http,
   * would otherwise return the reply at once, before the commit.
   */
  hideEndFromHost(): void {
    const response: Unchecked = this.#response;
    if (!response.finished || isFromServer(response.req?.socket)) return;
    response.finished = false;
    this.#restorers.push(() => {
      response.finished = true;
    });
  }

  /**
   * Whether closing the socket can be postponed. It cannot if the client has left or the connection
   * has failed. Nor can it while the writer waits for 'drain', as at a timeout, because the commit
   * may be waiting for that writer's database cursor.
   */
  #canWait(socket: Unchecked, reason: unknown): boolean {
    const { destroyed, writableNeedDrain } = this.#response;
    if (!socket.readable) return false;
    if (destroyed) return true;
    return !(reason instanceof Error) && (this.#isEnded() || !writableNeedDrain);
  }

  /**
   * Stops holding the connection. Any postponed `end()` or `destroy()` of the socket runs after the
   * reply has been written.
   */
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
