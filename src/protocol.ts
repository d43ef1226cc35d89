/**
 * The protocol between copies of the library. A process may hold several copies: a framework may
 * bundle each route separately, and `fluent-di/http` and `fluent-di/lite` do not load the core. So
 * the keys are `Symbol.for` symbols, and the objects stored under them may gain members but must
 * never lose one.
 */

import type { Name } from './names.js';
import type { Signal } from './resolver/types/common.js';

const keyOf = (name: string): never => Symbol.for(`fluent-di.${name}`) as never;

/** On a resolver: its `Place`. On `globalThis`, once an adapter is loaded: the `Surroundings`. */
export const SCOPES: unique symbol = /* @__PURE__ */ keyOf('scopes');

/** On an item of a list: its source. */
export const ITEM: unique symbol = /* @__PURE__ */ keyOf('item');

/** On a commit hook: marks the hook as one that `asTransaction()` made. */
export const TRANSACTION: unique symbol = /* @__PURE__ */ keyOf('transaction');

/** On a resolver: the method that gives its `Access`. */
export const ACCESS: unique symbol = /* @__PURE__ */ keyOf('access');

/** On a resolver: the method of `Obtaining`. */
export const OBTAIN: unique symbol = /* @__PURE__ */ keyOf('obtain');

export interface Obtaining {
  /**
   * Resolves all of `names`, and returns the services or a promise of them. Pass the same array
   * object on every call, so that the resolver can compile the list.
   */
  [OBTAIN](names: readonly Name[]): unknown[] | Promise<unknown[]>;
}

/** What a UI binding such as `fluent-di/react` needs from a resolver beyond its public methods. */
export interface Access {
  /** Aborted when the resolver's disposal begins, even if the user has overridden `$signal`. */
  signal: Signal;
  /** Differs between two `Access` objects if the resolver's registrations changed in between. */
  revision?: unknown;
  /**
   * Returns the service synchronously if it is ready, and a promise otherwise. The service is
   * wrapped in an array, so that one with a `then` method is not mistaken for a promise.
   */
  obtain(key: unknown): unknown[] | Promise<unknown[]>;
}

/** What a resolver knows of the adapter that made it. */
export interface AdapterScope {
  /** The end of the sentence "it was disposed because ...", for error messages. */
  ending: string;
  /**
   * Called just before a service with a commit hook is built in this scope. Returns false if it is
   * too late to commit that service.
   */
  expectCommit?(): boolean;
  /**
   * Called when an attached child is about to build a service with a commit hook. `isUncommitted`
   * tells whether that service still has to be committed.
   */
  watchChild?(isUncommitted: () => boolean): void;
  /** Keeps the scope open until the promise settles. */
  waitUntil?(promise: PromiseLike<unknown>): void;
  /** The innermost resolver that may be waiting for what this scope builds now, if a unit of work is involved. */
  readonly around?: Place | undefined;
}

/** What an adapter needs from a resolver beyond its public methods. */
export interface Place {
  parent: Place | undefined;
  /**
   * The most recent registration. It is used to detect changes when the resolver's `Access` has no
   * `revision`.
   */
  readonly open?: unknown;
  /** The attached children, which are disposed before this resolver. */
  attached?: ReadonlySet<Place> | undefined;
  /** Set if an adapter created this resolver. */
  scope?: AdapterScope | undefined;
  /**
   * On a root: the adapters' scopes below it that are not disposed yet. This is an array because a
   * busy `Set` keeps discarding its internal tables, and those keep each request alive until the
   * next full garbage collection.
   */
  scopes?: object[] | undefined;
  /** The transactions that `asTransaction()` has begun in this resolver. */
  transactions?: { rollBack(): void }[] | undefined;
}

type Run = <A extends unknown[]>(action: (...args: A) => unknown, ...args: A) => unknown;

export interface Surroundings {
  /**
   * Returns a function that runs an action in the async context of the nearest scope at or above
   * `place`, or outside all scopes if there is no such scope. Returns `undefined` if that context
   * is already the current one.
   */
  changeTo(place: Place): Run | undefined;
}

/**
 * Returns a function for building a singleton in its owner's async context, if that is not the
 * current one. A singleton outlives the request that first needs it, so the timers that it starts
 * must not inherit that request's scope.
 */
export const scopeChangeFor = (owner: Place): Run | undefined =>
  (globalThis as { [SCOPES]?: Surroundings })[SCOPES]?.changeTo(owner);

/**
 * A process-wide object that all copies of the library share. The first copy to ask stores its
 * `fresh` object, and later copies get that one.
 */
export const shared = <T>(name: string, fresh: T): T =>
  ((globalThis as Record<symbol, T>)[keyOf(name)] ??= fresh);
