/** Helper types that work on the map `S` from service names to their types. */

import type { Signal, Unchecked } from './common.js';
import type { Carried, ClassOrToken, Key } from './names.js';

/** The mode in which each registration of a new name adds that name to the map of services. */
export interface Inferred {
  readonly declared?: boolean;
}

/**
 * The mode in which the map of services is declared up front, and registrations add nothing to it.
 */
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
 * Whether the name `K` is in the map. Use this in place of `K extends Names<S>`, which would narrow
 * `K` to the union of all names and make the compiler try each of them at every call.
 */
export type Has<S, K> = K extends Names<S> ? true : false;

export type Builtin = '$resolver' | '$services' | '$consumer' | '$signal';

/** Whether a name may be referred to: it is in the map, is built in, or carries its own type. */
export type IsKnown<S, K> =
  K extends Names<S> ? true : K extends Builtin | ClassOrToken ? true : false;

/**
 * The type of the service named `K`. If the map is `any`, it has every symbol as a key, so the type
 * that a token carries takes precedence.
 */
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

/**
 * The type that the compiler's error shows for an unknown name. It is a conditional type because
 * for a plain union the error would show this alias, and not the names.
 */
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

/**
 * The names of `More` that would change the map `S`: those that `S` lacks, and those whose type in
 * `S` is not assignable to their type in `More`.
 */
type News<S, More, K extends keyof More = keyof More> = K extends unknown
  ? [Lookup<S, K>] extends [More[K]]
    ? Exclude<K, Names<S>>
    : K
  : never;

export type Merged<S, More, K extends keyof More = News<S, More>> = MapOf<
  Entries<S, Exclude<keyof S, K>> | Entries<More, K>
>;

type Primitive = string | number | bigint | boolean | symbol | null | undefined;

/**
 * The map after `N` has been registered as a `T`. A name that is not a literal type cannot be
 * added. A class or a token need not be added, since it carries its own type.
 */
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

/**
 * The type of a service whose function returns `R`. A real promise is awaited, but other thenables
 * are not.
 */
export type Settled<R> = R extends Promise<infer T> ? T : R;

/** Shows up in the compiler's message when a service does not fit where it is put. */
export interface WrongType<Details> {
  readonly wrongType: Details;
}

/** `K` if `Given` is assignable to `Needed`, and otherwise a `WrongType` error. */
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

/**
 * The position that `param(key)` fills. It is plain `number` once any argument has been given by
 * name, since the compiler cannot map names to positions.
 */
export type Position<P, Used> = P extends number
  ? P
  : P extends string
    ? number
    : number extends Used
      ? number
      : FirstFree<Used>;

export type ArgumentAt<A extends unknown[], I extends number> = number extends I ? Unchecked : A[I];

/**
 * The `this` type of `param()`: `unknown` if there is a parameter at index `I`, and otherwise an
 * error message.
 */
export type RoomAt<A extends unknown[], I extends number> = number extends I | A['length']
  ? unknown
  : `${I}` extends keyof A
    ? unknown
    : `One param() too many: there is no parameter at index ${I}`;
