/** Types that check a dependency list against the parameters of its constructor or function. */

import type { Name } from '../../names.js';
import type { AnyFunction, Unchecked } from './common.js';
import type { IDependencyResolver } from './loose.js';
import type { Carried, ClassOrToken } from './names.js';
import type { AnyScope } from './scope.js';
import type { ArgumentsOf, Declared, IsKnown, Lookup, UnknownName, WrongType } from './services.js';
import type { Given } from './slot.js';
import type { UnitItem, UnitOfWork } from './unit.js';

export interface ValueItem<T> {
  readonly '~value': T;
}

export interface OptionalItem<K> {
  readonly '~optional': K;
}

export interface LazyItem<K> {
  readonly '~lazy': K;
}

export interface TaggedItem<K> {
  readonly '~tagged': K;
}

/**
 * Removes `readonly` at every depth. `value()` keeps literal types, which also makes an array
 * literal passed to it read-only.
 */
type Writable<T> = T extends AnyFunction ? T : { -readonly [K in keyof T]: Writable<T[K]> };

/** The services that a unit of work passes to its function. */
type UnitServices<S, Names extends readonly unknown[]> = {
  -readonly [I in keyof Names]: Names[I] extends '$resolver'
    ? AnyScope
    : Lookup<S, Names[I], Unchecked>;
};

/**
 * The type of the argument that the list item `I` passes. A tag that is a plain name does not say
 * what type its services have, so they count as `Untyped`.
 */
type Passed<S, I, Needed, Untyped> = I extends abstract new (
  ...args: never
) => infer T
  ? T
  : I extends PropertyKey
    ? Given<S, I, Needed>
    : I extends ValueItem<infer T>
      ? T
      : I extends OptionalItem<infer K>
        ? Lookup<S, K> | undefined
        : I extends LazyItem<infer K>
          ? () => Lookup<S, K, Unchecked>
          : I extends TaggedItem<infer K>
            ? Carried<K, Untyped>[]
            : I extends UnitItem<infer Names extends readonly unknown[]>
              ? UnitOfWork<UnitServices<S, Names>>
              : Carried<I, never>;

/**
 * The argument types that the list `L` passes. They type the parameters of a function that has no
 * annotations.
 */
export type Passes<S, L extends readonly unknown[]> = {
  -readonly [I in keyof L]: Passed<S, L[I], IDependencyResolver, Unchecked>;
};

/**
 * The service name in the list item `I`, or `never` if the item has no name that must be
 * registered.
 */
type NameIn<M, I> = I extends PropertyKey
  ? I
  : I extends LazyItem<infer K>
    ? K
    : I extends OptionalItem<infer K>
      ? M extends Declared
        ? K
        : never
      : I extends ValueItem<unknown> | TaggedItem<unknown>
        ? never
        : I extends UnitItem<readonly (infer K)[]>
          ? K
          : I;

/** The same as `T`, but the compiler cannot evaluate it until `I` has been inferred. */
type Once<I, T> = [I, T] extends [unknown, infer Known] ? Known : never;

/**
 * The type that the compiler's error shows for an unknown name in a list. While the compiler infers
 * a list, it looks into each branch of `Item`, and also tries each item as a plain `string`.
 * Listing all registered names on each of those tries would take quadratic time.
 */
type Unknown<S, M, I> =
  string extends NameIn<M, I>
    ? 'A name has to be a literal. Add `as const`'
    :
        | Once<I, UnknownName<S, M, NameIn<M, I>>>
        | (I extends string ? 'or wrap it in value() or tagged()' : never);

type Item<S, M, I, Needed, Is = Passed<S, I, Needed, never>> = I extends abstract new (
  ...args: never
) => Needed
  ? I
  : false extends IsKnown<S, NameIn<M, I>>
    ? I extends Name | LazyItem<unknown> | OptionalItem<unknown> | UnitItem<unknown>
      ? Unknown<S, M, I>
      : 'A list holds names. Wrap anything else in value()'
    : [Is] extends [Needed]
      ? I
      : [I, Writable<Is>] extends [ValueItem<unknown>, Needed]
        ? I
        : [I, Is[]] extends [ClassOrToken, Needed]
          ? WrongType<{ needed: Needed; given: Is; advice: 'For a tag, use tagged()' }>
          : WrongType<{ needed: Needed; given: Is }>;

/** Shows up in the compiler's message, with the parameters that a list leaves out. */
export interface MissingArguments<Parameters> {
  readonly 'add them, or run `npx fluent-di wire`': Parameters;
}

/** The parameters that are left after those of the list. */
type Remaining<A, L> = L extends readonly [unknown, ...infer Items]
  ? A extends readonly [unknown?, ...infer Rest]
    ? Remaining<Rest, Items>
    : []
  : A;

/**
 * The parameters that a list which is too short has left out: each parameter that the next item
 * does not fit, and those that remain after the last item.
 */
type LeftOut<S, L, A> = L extends readonly [infer I, ...infer Items]
  ? A extends readonly [infer Needed, ...infer Rest]
    ? [Passed<S, I, Needed, never>] extends [Needed]
      ? LeftOut<S, Items, Rest>
      : A extends readonly [...infer First, ...Rest]
        ? [...First, ...Extract<LeftOut<S, L, Rest>, unknown[]>]
        : A
    : []
  : A;

type Items<S, M, L, A extends unknown[]> = {
  readonly [I in keyof L]: I extends keyof A
    ? Item<S, M, L[I], A[I]>
    : number extends A['length']
      ? Item<S, M, L[I], I extends `${infer N extends number}` ? A[N] : never>
      : 'One item too many: there is no parameter for it';
};

type Checked<S, M, L extends readonly unknown[], A extends unknown[]> = number extends L['length']
  ? 'The items of this list are not known. Write it in place, or add `as const`'
  : [A['length']] extends [L['length']]
    ? Items<S, M, L, A>
    : [] extends Remaining<A, L>
      ? Items<S, M, L, A>
      : MissingArguments<LeftOut<S, L, A>>;

/**
 * The type that the list `L` must have to fit the parameters `A`: `L` itself, with an error message
 * in place of each wrong item. The first member of the union is always `never`. It is only there so
 * that the compiler infers `L`, and infers it as a tuple.
 */
export type List<S, M, L extends readonly unknown[], A extends unknown[]> =
  (L extends never ? L : never) | Checked<S, M, L, A>;

/**
 * A function that is registered with a list. Parameters without annotations get their types from
 * `A`. A function with annotations matches `Function`, and the list is checked against it instead.
 */
// biome-ignore lint/complexity/noBannedTypes: a second call signature would hide the first
export type Taking<A extends readonly unknown[], R> = ((...args: A) => R) | Function;

export type ResultOf<F> = F extends (...args: never) => infer R ? R : never;

export type Returning<F, Needed> = [ResultOf<F>] extends [Needed | Promise<Needed>]
  ? F extends AnyFunction
    ? unknown
    : 'This is no function. For a class, use as()'
  : WrongType<{ needed: Needed; given: Awaited<ResultOf<F>> }>;

/** Checks that a decorator's first parameter accepts the service that it wraps. */
export type Wrapping<F, Inner> = F extends (inner: Inner, ...more: Unchecked[]) => unknown
  ? unknown
  : WrongType<{ needed: ArgumentsOf<F>[0]; given: Inner }>;

export type AfterFirst<A extends unknown[]> = A extends [unknown?, ...infer Rest] ? Rest : [];

/**
 * The parameters of `F`. The compiler checks a list once before it has inferred the type of an
 * inline function, so in that pass any list is accepted.
 */
// biome-ignore lint/complexity/noBannedTypes: see `Taking`
export type ParametersOf<F> = Function extends F ? Unchecked[] : ArgumentsOf<F>;
