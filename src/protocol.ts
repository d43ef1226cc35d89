/**
 * What copies of the library agree on. A process may hold several: a framework bundles each route
 * apart, and `fluent-di/http` and `fluent-di/lite` do not load the core. So these keys are registered
 * symbols, and what stands under them may gain members but never lose one.
 */

import type { Name } from './names.js';
import type { Signal } from './resolver/types/common.js';

const keyOf = (name: string): never => Symbol.for(`fluent-di.${name}`) as never;

/** On a resolver: its `Place`. On `globalThis`, once an adapter is loaded: the `Surroundings`. */
export const SCOPES: unique symbol = /* @__PURE__ */ keyOf('scopes');

/** On an item of a list: its source. */
export const ITEM: unique symbol = /* @__PURE__ */ keyOf('item');

/** On a commit hook: it is that of `asTransaction()`. */
export const TRANSACTION: unique symbol = /* @__PURE__ */ keyOf('transaction');

/** On a resolver: the method that gives its `Access`. */
export const ACCESS: unique symbol = /* @__PURE__ */ keyOf('access');

/** On a resolver: the method of `Obtaining`. */
export const OBTAIN: unique symbol = /* @__PURE__ */ keyOf('obtain');

export interface Obtaining {
  /** The services of some names, or a promise of them. Pass the same array each time, so that it can be compiled. */
  [OBTAIN](names: readonly Name[]): unknown[] | Promise<unknown[]>;
}

/** What a binding to a user interface needs of a resolver beyond its public methods. */
export interface Access {
  /** Is aborted when its disposal begins, whatever the user has registered as `$signal`. */
  signal: Signal;
  /** Is another value in a later `Access` if registrations have changed in between. */
  revision?: unknown;
  /** The service at once if it is ready, and else a promise. It is in an array, in case it has a `then` method. */
  obtain(key: unknown): unknown[] | Promise<unknown[]>;
}

/** What a resolver knows of the adapter that made it. */
export interface AdapterScope {
  /** Completes "it was disposed because", in messages. */
  ending: string;
  /** Is told that a service with a commit hook is about to be built. False if it is too late for that. */
  expectCommit?(): boolean;
  /** Is told the same of an attached child, with a way to ask whether that service is still to be committed. */
  watchChild?(isUncommitted: () => boolean): void;
  /** Keeps the scope open until the promise settles. */
  waitUntil?(promise: PromiseLike<unknown>): void;
  /** The innermost resolver that may be waiting for what this scope builds now, if a unit of work is involved. */
  readonly around?: Place | undefined;
}

/** The little that an adapter needs of a resolver beyond its public methods. */
export interface Place {
  parent: Place | undefined;
  /** The registration that was made last. It stands in for a `revision` that the `Access` lacks. */
  readonly open?: unknown;
  /** The children that it disposes before itself. */
  attached?: ReadonlySet<Place> | undefined;
  /** Set if an adapter made it. */
  scope?: AdapterScope | undefined;
  /**
   * On a root: the adapters' scopes below it that are not disposed yet. An array, since the tables that
   * a busy `Set` discards keep each request alive until the next full collection.
   */
  scopes?: object[] | undefined;
  /** What `asTransaction()` has begun here. */
  transactions?: { rollBack(): void }[] | undefined;
}

type Run = <A extends unknown[]>(action: (...args: A) => unknown, ...args: A) => unknown;

export interface Surroundings {
  /** What runs an action in the nearest scope at or above `place`, or in none; nothing if that is current. */
  changeTo(place: Place): Run | undefined;
}

/** A singleton outlives the request that first needs it, and so would the timers that it starts. */
export const scopeChangeFor = (owner: Place): Run | undefined =>
  (globalThis as { [SCOPES]?: Surroundings })[SCOPES]?.changeTo(owner);

/** The one object of its kind in the process: `fresh`, unless another copy was first. */
export const shared = <T>(name: string, fresh: T): T =>
  ((globalThis as Record<symbol, T>)[keyOf(name)] ??= fresh);
