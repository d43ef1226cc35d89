/**
 * The interface between `ReplyGate` and the classes that hold a reply back, `HeldReply` and
 * `HeldCalls`.
 */

import { isFunction } from '../values.js';

/**
 * Called when a reply begins, and for each later piece of it. Returns true if that piece has to be
 * held back.
 */
export type MustKeep = (status: number) => boolean;

export interface Hold {
  /** Sends the part of the reply that was held back. */
  send(): void;
  /**
   * Called before `takeBack()`. If the handler has ended its reply, this settles once middleware
   * has passed all of that reply on.
   */
  flush?(): Promise<void>;
  /**
   * Discards the held reply and resets the response, so that another reply can be written. The
   * wrappers of any middleware that has seen the first reply are removed. Returns false if the
   * handler is still writing the first reply.
   */
  takeBack(error: unknown): boolean;
}

/**
 * Passes `error` to the callback of a write that will never be sent. The callback, if any, is the
 * last of `args`.
 */
export function failCallback(args: unknown[], error: unknown): void {
  const callback = args.at(-1);
  if (isFunction(callback)) queueMicrotask(() => callback(error));
}
