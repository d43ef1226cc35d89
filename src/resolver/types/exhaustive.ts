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

/** A registration that lacks a required argument. It offers only the steps that continue it. */
export interface Unfinished<S, M, R extends Open, Used>
  extends Hooking<R['type'], S, M, Unfinished<S, M, R, Used>> {
  /** One instance, shared with all children. */
  asSingleton(): Unfinished<S, M, R, Used>;
  /** One instance for each resolver that asks. */
  asScoped(
    this: Unless<R['lifetime'], 'eager'>,
  ): Unfinished<S, M, Open<R['type'], R['args'], 'scoped'>, Used>;
  /** A singleton that `start()` builds. */
  eager(
    this: Unless<R['lifetime'], 'scoped'>,
  ): Unfinished<S, M, Open<R['type'], R['args'], 'eager'>, Used>;
  /** Makes the service eager, and runs on `start()` once every eager service is ready. */
  onStart(
    this: Unless<R['lifetime'], 'scoped'>,
    hook: Hook<R['type'], S, M>,
  ): Unfinished<S, M, Open<R['type'], R['args'], 'eager'>, Used>;
  /** Creates the instance in place of `new`, and so needs no more arguments. */
  setFactory(factory: FactoryOf<R['type']>): Registered<S, M, R>;
  /** Starts the constructor's arguments. */
  withConstructor(): UnfinishedArguments<S, M, R, Used>;
  /** Starts the function's arguments. */
  withParameters(): UnfinishedArguments<S, M, R, Used>;
}

/** The arguments of a registration, of which a required one is still missing. */
export interface UnfinishedArguments<S, M, R extends Open, Used> extends Unfinished<S, M, R, Used> {
  /** Opens an argument: the next one, or the one at this index. The compiler cannot count a name. */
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
