/**
 * Holds back a reply's bytes at the point where Node hands them to the socket, below all
 * middleware. The response is really written, so Node validates it, and to middleware it looks like
 * a slow client.
 */

import type { ServerResponse } from 'node:http';
import type { Unchecked } from '../resolver/types/common.js';
import { failCallback } from './hold.js';
import { divertBytes, type Send } from './probes.js';

export class HeldBytes {
  readonly #response: Unchecked;
  readonly #send: Send;
  #kept: Parameters<Send>[] = [];
  /** Set by `untilEnd()`, and called after each piece that is written from then on. */
  #onPiece: (() => void) | undefined;

  constructor(response: ServerResponse, isKeeping: () => boolean) {
    this.#response = response;
    this.#send = divertBytes(response, (...piece) =>
      isKeeping() ? this.#keep(piece) : this.#send(...piece),
    );
  }

  /**
   * Buffers a piece, and counts it in `outputSize` as Node does with bytes that wait for a socket.
   * Returning false makes the writer wait for 'drain'.
   */
  #keep(piece: Parameters<Send>): boolean {
    const response = this.#response;
    this.#kept.push(piece);
    response.outputSize += piece[0].length;
    if (!this.#onPiece) return response.outputSize < response.writableHighWaterMark;
    queueMicrotask(this.#onPiece);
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
    }
    // A socket that is full emits 'drain' by itself.
    if (hasRoom && response.writableNeedDrain) response.emit('drain');
  }

  /**
   * Buffers all further writes without backpressure. Resolves when the response has ended or
   * closed.
   */
  untilEnd(): Promise<void> {
    const response = this.#response;
    return new Promise((done) => {
      this.#onPiece = () => {
        if (response.finished || response.destroyed) done();
      };
      this.#onPiece();
      response.once('close', done).emit('drain');
    });
  }

  /** Discards the buffered bytes, and passes `error` to the callbacks of their writes. */
  drop(error?: unknown): void {
    const waiting = this.#takeKept().filter(([, , callback]) => callback);
    // If the reply was ended, the last callback is Node's own. Skip it, or it would emit 'finish'.
    if (this.#response.finished) waiting.pop();
    for (const [, , callback] of waiting) failCallback([callback], error);
  }
}
