import type { Name } from '../../names.js';
import type { AnyFunction, AnyResolver, Unchecked } from './common.js';
import type { IDependencyResolver } from './loose.js';
import type { AnyName, Has, IfFits, Lookup, Names } from './services.js';

/** `$resolver` fits a parameter typed as any kind of resolver. */
type Given<S, K, Needed> = K extends '$resolver'
  ? NonNullable<Needed> extends AnyResolver
    ? Needed
    : IDependencyResolver
  : Lookup<S, K>;

/**
 * `K` if it names a service and that `Is` what is `Needed`; for an unknown name, the names there
 * are. The first branch is never taken, and is there for `K` to be inferred from.
 */
type Checked<S, K, Is, Needed> = K extends never
  ? K
  : true extends Has<S, K> | (K extends '$resolver' ? true : false)
    ? IfFits<K, Is, Needed>
    : Names<S>;

export type RefTo<S, K, Needed> = Checked<S, K, Given<S, K, Needed>, Needed>;

type LazyRefTo<S, K, Needed> = Checked<S, K, () => Lookup<S, K, Unchecked>, Needed>;

/** Stands for a `T` inside `compose()`. */
export interface Marker<T> {
  readonly marks: T;
}

export interface Markers<S, M> {
  /** A service. */
  ref<K extends Names<S> | '$resolver'>(name: K): Marker<Lookup<S, K, Unchecked>>;
  /** A service, or `undefined` if it is not registered. */
  refOptional<K extends AnyName<S, M>>(name: K): Marker<Lookup<S, K> | undefined>;
  /** A function that resolves a service when called. */
  refLazy<K extends Names<S> | '$resolver'>(name: K): Marker<() => Lookup<S, K, Unchecked>>;
  /** An array of all services with a tag. */
  refTagged<T = never>(tag: Name): Marker<T[]>;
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
  ref<K extends Name>(name: RefTo<S, K, Needed>): Next;
  /** Fills the slot with a service, or `undefined` if it is not registered. */
  refOptional<K extends AnyName<S, M>>(name: IfFits<K, Lookup<S, K> | undefined, Needed>): Next;
  /** Fills the slot with a function that resolves a service when called. */
  refLazy<K extends Name>(name: LazyRefTo<S, K, Needed>): Next;
  /** Fills the slot with an array of all services with a tag. */
  refTagged(tag: IfFits<Name, never[], Needed>): Next;
  /** Fills the slot with objects and arrays that hold references at any depth. */
  compose(structure: (markers: Markers<S, M>) => Composed<Needed>): Next;
}
