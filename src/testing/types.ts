import type {
  IDependencyResolver,
  KeyOf,
  KnownName,
  Lookup,
  NoInference,
  Resolver,
  ServicesOf,
  Unchecked,
} from '../core.js';

/** The step that a fork adds to a resolver. */
export interface Mocking<S, M> {
  /**
   * Replaces a service with `partial`, everywhere in this fork. The name keeps its tags, but its
   * hooks and decorators no longer apply.
   */
  mock<K extends KnownName<S, M>>(name: K, partial: Partial<Lookup<S, K>>): this;
}

export interface LooseMocking {
  /** Replaces a service with `partial`, everywhere in this fork. */
  mock<T = Unchecked>(name: KeyOf<T>, partial: Partial<NoInference<T>>): this;
}

export type Fork<R> = '~services' extends keyof R
  ? R extends Resolver<infer S, infer M>
    ? Resolver<S, M> & Mocking<S, M>
    : R extends { readonly '~lite'?: [infer M] }
      ? Resolver<ServicesOf<R>, M> & Mocking<ServicesOf<R>, M>
      : never
  : IDependencyResolver & LooseMocking;

export interface GraphDifference {
  /** The keys that lead from the two objects to the place that differs. */
  path: PropertyKey[];
  message: string;
}

export interface CompareOptions {
  /**
   * Return `true` to skip the value at `path`, and everything that is reachable only through it.
   */
  ignore?: ((path: readonly PropertyKey[]) => boolean) | undefined;
}
