/**
 * Keeps bytes back below all middleware, where Node hands them to the socket. The response is really written,
 * so Node checks it, and middleware sees what it would see of a slow client.
 */

import type { ServerResponse } from 'node:http';
import type { Unchecked } from '../resolver/types/common.js';
import { failCallback } from './hold.js';
import { divertBytes, type Send } from './probes.js';

export class HeldBytes {
  readonly #response: Unchecked;
  readonly #send: Send;
  #kept: Parameters<Send>[] = [];
  /** Is called after each piece, once `untilEnd()` has been. */
  #onPiece: (() => void) | undefined;

  constructor(response: ServerResponse, isKeeping: () => boolean) {
    this.#response = response;
    this.#send = divertBytes(response, (...piece) =>
      isKeeping() ? this.#keep(piece) : this.#send(...piece),
    );
  }

  /** Counts the bytes as Node counts those that wait for a socket. False has the writer wait for 'drain'. */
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

  /** Takes all that is written, without backpressure, and settles when that has ended. */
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

  /** Forgets what was kept. Writers that wait for a callback get the error. */
  drop(error?: unknown): void {
    const waiting = this.#takeKept().filter(([, , callback]) => callback);
    // The last callback of a whole reply is Node's own, which would emit 'finish'.
    if (this.#response.finished) waiting.pop();
    for (const [, , callback] of waiting) failCallback([callback], error);
  }
}
