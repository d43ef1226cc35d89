/** The type of a scope whose application is not known, as `scopeOf(request)` gives it. */

import type { Injectable, Unchecked } from './common.js';
import type { IDependencyResolver, LooseList } from './loose.js';
import type { Class, Token } from './names.js';
import type { Resolver } from './typed.js';

/** The steps that may follow `register()` of a class or a token. Each has to provide a `T`. */
export interface Providing<T> {
  /** Builds the service with `new`. `list` gives all its constructor arguments, in order. */
  as(type: Class<T>, list?: LooseList): AnyScope;
  /** Builds the service by calling a function. A promise that it returns is awaited. */
  asFunction(fn: Injectable<T | Promise<T>>, list?: LooseList): AnyScope;
  /** Registers an existing value, which is injected as it is. */
  instance(value: T): AnyScope;
}

export type Named<T> = Providing<T> & Omit<AnyScope, keyof Providing<T>>;

export interface CheckedNames {
  /**
   * Starts the registration of a class or a token. The service must be of that class's or token's
   * type.
   */
  register<T>(name: Token<T> | (abstract new (...args: Unchecked[]) => T)): Named<T>;
  /** Like `register()`, but replaces this resolver's earlier registration of the name. */
  replace<T>(name: Token<T> | (abstract new (...args: Unchecked[]) => T)): Named<T>;
}

/**
 * A scope whose application's services are not known. Registrations of classes and tokens are
 * type-checked, and any string is accepted as a name. It is assignable to both `Resolver` and
 * `IDependencyResolver`. It has no map of services, so its children are loosely typed too.
 */
export type AnyScope = CheckedNames & IDependencyResolver & Omit<Resolver, '~services'>;
