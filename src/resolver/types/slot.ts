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
 * The compiler tries `Checked` with `string` and `symbol` at every call. If those gave all the names
 * there are, it would build that union each time.
 */
type NotLiteral = WrongType<'A name that is no literal cannot be checked. Use a token'>;

/**
 * `K` if it names a service and that `Is` what is `Needed`; for an unknown name, the names there
 * are. The first branch is never taken, and is there for `K` to be inferred from.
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

/** An open argument or property that takes a `Needed`. */
export interface Slot<Needed, S, M, Next> {
  /** Fills the slot with a value. */
  val(value: Needed): Next;
  /** Fills the slot with a service. */
  ref<K extends Key>(name: RefTo<S, M, K, Needed>): Next;
  /** Fills the slot with a service, or `undefined` if it is not registered. */
  refOptional<K extends AnyName<S, M>>(name: IfFits<K, Lookup<S, K> | undefined, Needed>): Next;
  /** Fills the slot with a function that resolves a service when called. */
  refLazy<K extends Key>(name: LazyRefTo<S, M, K, Needed>): Next;
  /** Fills the slot with an array of all services with a tag. */
  refTagged<K extends ClassOrToken>(
    tag: IfFits<K, Carried<K, never>[], Needed> | IfFits<PlainName, never[], Needed>,
  ): Next;
  /** Fills the slot with objects and arrays that hold references at any depth. */
  compose(structure: (markers: Markers<S, M>) => Composed<Needed>): Next;
}
