/** The type of a scope whose application is not known, as `scopeOf(request)` gives it. */

import type { Injectable, Unchecked } from './common.js';
import type { IDependencyResolver, LooseList } from './loose.js';
import type { Class, Token } from './names.js';
import type { Resolver } from './typed.js';

/** After `register()` of a class or a token: the steps that have to give a `T`. */
export interface Providing<T> {
  /** Builds the service with `new`. A `list` gives all its arguments, in order. */
  as(type: Class<T>, list?: LooseList): AnyScope;
  /** Builds the service by calling a function. A promise that it returns is awaited. */
  asFunction(fn: Injectable<T | Promise<T>>, list?: LooseList): AnyScope;
  /** Hands out a value as it is. */
  instance(value: T): AnyScope;
}

export type Named<T> = Providing<T> & Omit<AnyScope, keyof Providing<T>>;

export interface CheckedNames {
  /** Starts the registration of a class or a token, which keeps to its type. */
  register<T>(name: Token<T> | (abstract new (...args: Unchecked[]) => T)): Named<T>;
  /** The same, in place of this resolver's earlier registration of the name. */
  replace<T>(name: Token<T> | (abstract new (...args: Unchecked[]) => T)): Named<T>;
}

/**
 * It checks what a class or a token is registered as, and takes any string as a name. It passes for both kinds of
 * resolver. It has no map of names, so what is made from it is loose too.
 */
export type AnyScope = CheckedNames & IDependencyResolver & Omit<Resolver, '~services'>;
