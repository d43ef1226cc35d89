/** What the reply gate needs of whatever keeps a reply back. */

import { isFunction } from '../values.js';

/** Is called when a reply begins, and for each later piece of it. True if that piece has to be kept. */
export type MustKeep = (status: number) => boolean;

export interface Hold {
  /** Sends what was kept. */
  send(): void;
  /** Comes before `takeBack()`. Settles once middleware has passed on all of a reply that the handler has ended. */
  flush?(): Promise<void>;
  /**
   * Drops what was kept, and leaves a response to which nothing has been written, without the wrappers of
   * any middleware that has seen the first reply. Gives false if the handler is still writing that one.
   */
  takeBack(error: unknown): boolean;
}

/** Tells a writer that waits for its callback, which is the last argument, that nothing was sent. */
export function failCallback(args: unknown[], error: unknown): void {
  const callback = args.at(-1);
  if (isFunction(callback)) queueMicrotask(() => callback(error));
}
