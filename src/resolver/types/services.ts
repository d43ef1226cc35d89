/** Computing with maps of names to types. */

import type { Signal, Unchecked } from './common.js';
import type { Carried, ClassOrToken, Key } from './names.js';

/** The mode in which a new name adds to the map. */
export interface Inferred {
  readonly declared?: boolean;
}

/** The mode in which the map is complete. */
export interface Declared {
  readonly declared: true;
}

/** The mode in which a chain has to give every required parameter. */
export interface Exhaustive extends Inferred {
  readonly exhaustive: true;
}

/** `keyof S`. The compiler caches a conditional type, but works out a plain `keyof` at each use. */
export type Names<S> = S extends unknown ? keyof S : never;

/**
 * Code that depends on a name tests this, not `K extends Names<S>`. That would narrow `K` to the
 * union of all names, and the compiler would try each of them at every call.
 */
export type Has<S, K> = K extends Names<S> ? true : false;

export type Builtin = '$resolver' | '$services' | '$consumer' | '$signal';

/** Whether a name may be referred to: it is in the map, is built in, or carries its own type. */
export type IsKnown<S, K> =
  K extends Names<S> ? true : K extends Builtin | ClassOrToken ? true : false;

/** What a name stands for. A map of `any` has every symbol as a key, but a token knows better. */
export type Lookup<S, K, Otherwise = never> = K extends infer Known extends Names<S>
  ? 0 extends 1 & S
    ? Carried<Known, Unchecked>
    : S[Known]
  : K extends '$services'
    ? Readonly<S>
    : K extends '$consumer'
      ? string | undefined
      : K extends '$signal'
        ? Signal
        : K extends ClassOrToken
          ? Carried<K, Otherwise>
          : Otherwise;

/** Shows up in the compiler's message for a name that an inferred chain has not seen yet. */
export interface UseDeclaredMapOrToken<Text, K> {
  readonly advice: [Text, K];
}

type Advice<M, K> = M extends Declared
  ? never
  : UseDeclaredMapOrToken<
      'not registered yet: for a later step or another statement, use a declared map, createResolver<Services>(), or a token',
      K
    >;

/** What is shown in place of an unknown name. As a plain union, it would be shown by this alias. */
export type UnknownName<S, M, K> = M extends unknown ? Names<S> | Advice<M, K> : never;

/** The names that can be asked for. */
export type KnownName<S, M> = M extends unknown
  ? Names<S> | '$resolver' | '$services' | '$consumer' | '$signal' | ClassOrToken | Advice<M, never>
  : never;

/** The names that may be mentioned without being registered yet. */
export type AnyName<S, M> = M extends Declared ? Names<S> | ClassOrToken : Key;

export interface Entry<K extends PropertyKey, T> {
  key: K;
  type: T;
}

type Entries<S, K extends keyof S = keyof S> = K extends unknown ? Entry<K, S[K]> : never;

/**
 * Each map is made anew from a union of entries. A map that referred to the one before it would
 * nest as deep as the chain is long, and an intersection takes cubic time.
 */
type MapOf<E extends Entry<PropertyKey, unknown>> = {
  [Each in E as Each['key']]: Each['type'];
} & {};

/** The names of `More` that say something new: an unknown name, or a type that `S`'s is not. */
type News<S, More, K extends keyof More = keyof More> = K extends unknown
  ? [Lookup<S, K>] extends [More[K]]
    ? Exclude<K, Names<S>>
    : K
  : never;

export type Merged<S, More, K extends keyof More = News<S, More>> = MapOf<
  Entries<S, Exclude<keyof S, K>> | Entries<More, K>
>;

type Primitive = string | number | bigint | boolean | symbol | null | undefined;

/** The map once `N` is registered as a `T`. A name that is no literal cannot be learnt, and a
 * class or a token need not be. */
export type Learn<S, M, N, T> = M extends Declared
  ? S
  : string extends N
    ? S
    : true extends (
          N extends string
            ? false
            : symbol extends N
              ? true
              : N extends ClassOrToken
                ? true
                : false
        )
      ? S
      : Has<S, N> extends true
        ? [T] extends [Primitive]
          ? S
          : string extends Names<S>
            ? S
            : MapOf<Entries<S, Exclude<keyof S, N>> | Entry<N & PropertyKey, T>>
        : MapOf<Entries<S> | Entry<N & PropertyKey, T>>;

/** What a function's name stands for: only a real promise is awaited. */
export type Settled<R> = R extends Promise<infer T> ? T : R;

/** Shows up in the compiler's message when a service does not fit where it is put. */
export interface WrongType<Details> {
  readonly wrongType: Details;
}

/** `K` if a `Given` may be used as a `Needed`. */
export type IfFits<K, Given, Needed> = [Given] extends [Needed]
  ? K
  : WrongType<{ needed: Needed; given: Given }>;

export type MethodNames<T, Shape = (...args: Unchecked[]) => unknown> = {
  [K in keyof T]-?: NonNullable<T[K]> extends Shape ? K : never;
}[keyof T];

export type ArgumentsOf<F> = NonNullable<F> extends (...args: infer A) => unknown ? A : never;

type FirstFree<Used, Count extends unknown[] = []> = Count['length'] extends Used
  ? FirstFree<Used, [...Count, unknown]>
  : Count['length'];

/** The position that `param(key)` fills; plain `number` once a parameter's name is involved. */
export type Position<P, Used> = P extends number
  ? P
  : P extends string
    ? number
    : number extends Used
      ? number
      : FirstFree<Used>;

export type ArgumentAt<A extends unknown[], I extends number> = number extends I ? Unchecked : A[I];

/** The `this` of `param()`: anything while there is such a parameter, and else a message. */
export type RoomAt<A extends unknown[], I extends number> = number extends I | A['length']
  ? unknown
  : `${I}` extends keyof A
    ? unknown
    : `One param() too many: there is no parameter at index ${I}`;
