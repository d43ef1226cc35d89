import { badArgument, checkFunction, checkOptions } from '../errors.js';
import type { Unchecked } from '../resolver/types/common.js';

/** Made from a method, so that a callback may declare a framework's own subclass of the request. */
type Callback<First, Request, Result = unknown> = {
  method(first: First, request: Request, second: Unchecked): Result;
}['method'];

/** The last argument of each callback is the response under Express and Fastify, and else the context. */
export interface RequestScopeOptions<Scope, Request = Unchecked> {
  /** Adds registrations before the request goes on. It may be async, and its error fails the request. */
  setup?: Callback<Scope, Request> | undefined;
  /** Receives a failure that no framework can be told of, such as a disposer's. Default: a process warning. */
  onError?: Callback<unknown, Request> | undefined;
  /** Says whether a reply with this status commits, if the handler has not thrown. Default: below 400. */
  commitIf?: Callback<number, Request, boolean | PromiseLike<boolean>> | undefined;
  /** How many milliseconds a handler whose end cannot be seen has after its client has left. Default: 30,000. */
  abortGrace?: number | undefined;
}

export type Options = RequestScopeOptions<never>;

const CALLBACKS = ['setup', 'onError', 'commitIf'] as const;

/** A timer that is set for longer fires at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

/** Gives a checked copy. */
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

/** What an inner adapter has to say counts before what an outer one has. */
export const mergeOptions = (outer: Options, inner: Options): Options => ({
  onError: inner.onError ?? outer.onError,
  commitIf: inner.commitIf ?? outer.commitIf,
  abortGrace: inner.abortGrace ?? outer.abortGrace,
});

/** Calls `expire` when the grace is over. The timer keeps no process alive. */
export function startGrace(options: Options, expire: () => void): () => void {
  const timer = setTimeout(expire, Math.min(options.abortGrace ?? 30_000, LONGEST_TIMER));
  timer.unref?.();
  return () => clearTimeout(timer);
}
