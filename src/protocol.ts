/**
 * What copies of the library agree on. A process may hold several: a framework bundles each route
 * apart, and `fluent-di/http` and `fluent-di/lite` do not load the core. So these keys are registered
 * symbols, and what stands under them may gain members but never lose one.
 */

/** On a resolver: its `Place`. On `globalThis`, once an adapter is loaded: the `Surroundings`. */
export const SCOPES: unique symbol = /* @__PURE__ */ Symbol.for('fluent-di.scopes');

/** On an item of a list: its source. */
export const ITEM: unique symbol = /* @__PURE__ */ Symbol.for('fluent-di.item');

/** The little that an adapter needs of a resolver beyond its public methods. */
export interface Place {
  parent: Place | undefined;
  /** Set if an adapter made it. `ending` completes "it was disposed because", in messages. */
  scope?: { ending: string } | undefined;
  /**
   * On a root: the adapters' scopes below it that are not disposed yet. An array, since the tables that
   * a busy `Set` discards keep each request alive until the next full collection.
   */
  scopes?: object[] | undefined;
}

export interface Surroundings {
  /** Runs `build` with the nearest scope at or above `place` as the current one, or with none. */
  enter(place: Place, build: () => unknown): unknown;
}

/** A singleton outlives the request that first needs it, and so would the timers that it starts. */
export function inScopeOf(owner: Place, build: () => unknown): unknown {
  const surroundings = (globalThis as { [SCOPES]?: Surroundings })[SCOPES];
  return surroundings ? surroundings.enter(owner, build) : build();
}

/** The one object of its kind in the process: `fresh`, unless another copy was first. */
export const shared = <T>(key: symbol, fresh: T): T =>
  ((globalThis as Record<symbol, T>)[key] ??= fresh);
