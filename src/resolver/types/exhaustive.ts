/** The states of an exhaustive chain while a required parameter is still to be given. */

import type { FactoryOf } from './common.js';
import type { ArgumentAt, Position, RoomAt } from './services.js';
import type { Slot } from './slot.js';
import type { Hook, Hooking, Open, Registered, Unless, WithArguments } from './typed.js';

type RequiredPositions<A, Before extends unknown[] = []> = A extends readonly [
  unknown,
  ...infer Rest,
]
  ? Before['length'] | RequiredPositions<Rest, [...Before, unknown]>
  : never;

/** Whether the positions `Used` cover all that `A` requires. */
export type IsComplete<A, Used> = [RequiredPositions<A>] extends [Used] ? true : false;

/**
 * A registration that still lacks a required argument. It offers only the steps that continue this
 * registration, so the chain cannot end here.
 */
export interface Unfinished<S, M, R extends Open, Used>
  extends Hooking<R['type'], S, M, Unfinished<S, M, R, Used>> {
  /** Makes the service a singleton: one instance, shared with all child resolvers. */
  asSingleton(): Unfinished<S, M, R, Used>;
  /** Makes the service scoped: each resolver that resolves it gets an instance of its own. */
  asScoped(
    this: Unless<R['lifetime'], 'eager'>,
  ): Unfinished<S, M, Open<R['type'], R['args'], 'scoped'>, Used>;
  /** Makes the service a singleton that `start()` builds, without waiting for its first use. */
  eager(
    this: Unless<R['lifetime'], 'scoped'>,
  ): Unfinished<S, M, Open<R['type'], R['args'], 'eager'>, Used>;
  /**
   * Adds a hook that `start()` runs once every eager service is ready. This also makes the service
   * eager.
   */
  onStart(
    this: Unless<R['lifetime'], 'scoped'>,
    hook: Hook<R['type'], S, M>,
  ): Unfinished<S, M, Open<R['type'], R['args'], 'eager'>, Used>;
  /**
   * Sets a factory that creates the instance in place of `new`. No further constructor arguments
   * are required after this.
   */
  setFactory(factory: FactoryOf<R['type']>): Registered<S, M, R>;
  /** Starts the constructor arguments. Give each one with `param()`. */
  withConstructor(): UnfinishedArguments<S, M, R, Used>;
  /** Starts the function's arguments. Give each one with `param()`. */
  withParameters(): UnfinishedArguments<S, M, R, Used>;
}

/** The arguments of a registration, of which a required one is still missing. */
export interface UnfinishedArguments<S, M, R extends Open, Used> extends Unfinished<S, M, R, Used> {
  /**
   * Selects the next argument, or the one at `index`. A parameter's name is not accepted here,
   * because the compiler could not tell which position it fills.
   */
  param<P extends number | undefined = undefined>(
    this: RoomAt<R['args'], Position<P, Used>>,
    index?: P,
  ): Slot<
    ArgumentAt<R['args'], Position<P, Used>>,
    S,
    M,
    AfterArgument<S, M, R, Used | Position<P, Used>>
  >;
}

type AfterArgument<S, M, R extends Open, Used> =
  IsComplete<R['args'], Used> extends true
    ? WithArguments<S, M, R, Used>
    : UnfinishedArguments<S, M, R, Used>;
