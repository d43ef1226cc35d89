/** Checking a list against the parameters that it is for. */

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

/** `value()` keeps literals, which makes an array written in it read-only. This undoes that. */
type Writable<T> = T extends AnyFunction ? T : { -readonly [K in keyof T]: Writable<T[K]> };

/** What a unit of work gives to its function. */
type UnitServices<S, Names extends readonly unknown[]> = {
  -readonly [I in keyof Names]: Names[I] extends '$resolver'
    ? AnyScope
    : Lookup<S, Names[I], Unchecked>;
};

/** What an item passes. The services of a plain tag are unknown, and so count as `Untyped`. */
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

/** The parameters that a list gives to a function which declares none. */
export type Passes<S, L extends readonly unknown[]> = {
  -readonly [I in keyof L]: Passed<S, L[I], IDependencyResolver, Unchecked>;
};

/** The name in an item, if that has to be known. */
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

/** `T`, of which the compiler sees nothing for as long as `I` is still being inferred. */
type Once<I, T> = [I, T] extends [unknown, infer Known] ? Known : never;

/**
 * What is shown in place of an unknown name. While it infers a list, the compiler looks into each branch of
 * `Item`, and tries an item as a mere `string`. To list all names each time would take quadratic time.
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

/** The parameters that a short list leaves out: each that the next item does not fit, and the last ones. */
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
 * What the list `L` has to be, to fit the parameters `A`: itself, but for its mistakes. The first
 * member always comes to `never`, and is there for `L` to be inferred from, as a tuple.
 */
export type List<S, M, L extends readonly unknown[], A extends unknown[]> =
  (L extends never ? L : never) | Checked<S, M, L, A>;

/** A function whose parameters are typed from `A` if it declares none. If it does, its list is checked. */
// biome-ignore lint/complexity/noBannedTypes: a second call signature would hide the first
export type Taking<A extends readonly unknown[], R> = ((...args: A) => R) | Function;

export type ResultOf<F> = F extends (...args: never) => infer R ? R : never;

export type Returning<F, Needed> = [ResultOf<F>] extends [Needed | Promise<Needed>]
  ? F extends AnyFunction
    ? unknown
    : 'This is no function. For a class, use as()'
  : WrongType<{ needed: Needed; given: Awaited<ResultOf<F>> }>;

/** A decorator's first parameter is the inner service, and has to take one. */
export type Wrapping<F, Inner> = F extends (inner: Inner, ...more: Unchecked[]) => unknown
  ? unknown
  : WrongType<{ needed: ArgumentsOf<F>[0]; given: Inner }>;

export type AfterFirst<A extends unknown[]> = A extends [unknown?, ...infer Rest] ? Rest : [];

/** The compiler checks a list once before it has typed an inline function, and anything goes then. */
// biome-ignore lint/complexity/noBannedTypes: see `Taking`
export type ParametersOf<F> = Function extends F ? Unchecked[] : ArgumentsOf<F>;
