import type { Name } from '../../names.js';
import type { AnyFunction, AnyResolver, Unchecked } from './common.js';
import type { IDependencyResolver } from './loose.js';
import type { Carried, ClassOrToken, Key, KeyOf, PlainName } from './names.js';
import type {
  AnyName,
  IfFits,
  IsKnown,
  KnownName,
  Lookup,
  UnknownName,
  WrongType,
} from './services.js';

/** `$resolver` fits a parameter typed as any kind of resolver. */
export type Given<S, K, Needed> = K extends '$resolver'
  ? NonNullable<Needed> extends AnyResolver
    ? Needed
    : IDependencyResolver
  : Lookup<S, K>;

/**
 * The error for a name of type `string` or `symbol`. The compiler tries `Checked` with those two
 * types at every call, so listing the registered names here would make it build that union each
 * time.
 */
type NotLiteral = WrongType<'A name that is no literal cannot be checked. Use a token'>;

/**
 * Checks a reference to the service `K`, whose type is `Is`. Gives `K` if `Is` fits `Needed`. For
 * an unknown name it gives the registered names, which the error then lists. The first branch is
 * never taken: it is only there so that the compiler can infer `K`.
 */
type Checked<S, M, K, Is, Needed> = K extends never
  ? K
  : IsKnown<S, K> extends true
    ? IfFits<K, Is, Needed>
    : Name extends K | (K extends string ? symbol : string)
      ? NotLiteral
      : UnknownName<S, M, K>;

export type RefTo<S, M, K, Needed> = Checked<S, M, K, Given<S, K, Needed>, Needed>;

type LazyRefTo<S, M, K, Needed> = Checked<S, M, K, () => Lookup<S, K, Unchecked>, Needed>;

/** Stands for a `T` inside `compose()`. */
export interface Marker<T> {
  readonly marks: T;
}

export interface Markers<S, M> {
  /** A service. */
  ref<K extends KnownName<S, M>>(name: K): Marker<Lookup<S, K, Unchecked>>;
  /** A service, or `undefined` if it is not registered. */
  refOptional<K extends AnyName<S, M>>(name: K): Marker<Lookup<S, K> | undefined>;
  /** A function that resolves a service when called. */
  refLazy<K extends KnownName<S, M>>(name: K): Marker<() => Lookup<S, K, Unchecked>>;
  /** An array of all services with a tag. */
  refTagged<T = never>(tag: KeyOf<T>): Marker<T[]>;
}

/** A `T` in which markers may stand for any part. */
export type Composed<T> =
  | Marker<T>
  | (T extends AnyFunction ? T : T extends object ? T | { [K in keyof T]: Composed<T[K]> } : T);

/** An argument or property that has been selected and now takes a value of type `Needed`. */
export interface Slot<Needed, S, M, Next> {
  /** Passes a value to the selected argument or property. */
  val(value: Needed): Next;
  /** Passes a service to the selected argument or property. */
  ref<K extends Key>(name: RefTo<S, M, K, Needed>): Next;
  /** Like `ref()`, but passes `undefined` if the name is not registered. */
  refOptional<K extends AnyName<S, M>>(name: IfFits<K, Lookup<S, K> | undefined, Needed>): Next;
  /** Like `ref()`, but passes a function that resolves the service when it is called. */
  refLazy<K extends Key>(name: LazyRefTo<S, M, K, Needed>): Next;
  /** Passes an array of all services with the tag to the selected argument or property. */
  refTagged<K extends ClassOrToken>(
    tag: IfFits<K, Carried<K, never>[], Needed> | IfFits<PlainName, never[], Needed>,
  ): Next;
  /**
   * Passes the object or array that `structure` returns. It may contain references to services at
   * any depth.
   */
  compose(structure: (markers: Markers<S, M>) => Composed<Needed>): Next;
}
