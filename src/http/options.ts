import { badArgument, checkFunction, checkOptions } from '../errors.js';
import type { Unchecked } from '../resolver/types/common.js';

/**
 * Declared as a method so that its parameters are bivariant: a callback may then take a framework's
 * own subclass of the request.
 */
type Callback<First, Request, Result = unknown> = {
  method(first: First, request: Request, second: Unchecked): Result;
}['method'];

/**
 * Options for the request adapters. The last argument of each callback is the response under
 * Express and Fastify, and the context otherwise.
 */
export interface RequestScopeOptions<Scope, Request = Unchecked> {
  /**
   * Adds registrations to the request's scope before the handler runs. It may be async. If it
   * throws, the request fails.
   */
  setup?: Callback<Scope, Request> | undefined;
  /**
   * Receives errors that cannot be passed to the framework, such as a disposer's error. Default: a
   * process warning.
   */
  onError?: Callback<unknown, Request> | undefined;
  /**
   * Decides from the response's status code whether to commit. It is not asked if the handler has
   * thrown, except under Express, which does not tell the adapter of a throw. Default: commit if
   * the status is below 400.
   */
  commitIf?: Callback<number, Request, boolean | PromiseLike<boolean>> | undefined;
  /**
   * How many milliseconds the scope stays open after the client has disconnected, if the adapter
   * cannot tell whether the handler has finished. Default: 30,000.
   */
  abortGrace?: number | undefined;
}

export type Options = RequestScopeOptions<never>;

const CALLBACKS = ['setup', 'onError', 'commitIf'] as const;

/** The longest delay that `setTimeout` supports. A longer one fires at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

/** Validates the options and returns a copy of them. */
export function readOptions(method: string, options: Options): Options {
  checkOptions(method, options, [...CALLBACKS, 'abortGrace']);
  for (const key of CALLBACKS) {
    if (options[key] != null) checkFunction(method, options[key]);
  }
  const { setup, onError, commitIf, abortGrace } = options;
  if (abortGrace !== undefined && !(typeof abortGrace === 'number' && abortGrace >= 0))
    throw badArgument(method, 'a number of milliseconds as abortGrace', abortGrace);
  return { setup, onError, commitIf, abortGrace };
}

/** Merges the options of nested adapters. The inner adapter's options take precedence. */
export const mergeOptions = (outer: Options, inner: Options): Options => ({
  onError: inner.onError ?? outer.onError,
  commitIf: inner.commitIf ?? outer.commitIf,
  abortGrace: inner.abortGrace ?? outer.abortGrace,
});

/**
 * Calls `expire` after `abortGrace` milliseconds, and returns a function that cancels the timer.
 * The timer does not keep the process alive.
 */
export function startGrace(options: Options, expire: () => void): () => void {
  const timer = setTimeout(expire, Math.min(options.abortGrace ?? 30_000, LONGEST_TIMER));
  timer.unref?.();
  return () => clearTimeout(timer);
}
