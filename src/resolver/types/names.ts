/**
 * Classes and tokens as service names. They carry the service's type, so they need no entry in the
 * map of services.
 */

import type { Name } from '../../names.js';
import type { Unchecked } from './common.js';

/** A symbol that names a service of type `T`. Its members exist only for the compiler. */
export type Token<T> = symbol & {
  readonly '~type': T;
  readonly '~accepts'?: (service: T) => void;
};

/** Any class, also one that is abstract or has a private constructor. */
// biome-ignore lint/complexity/noBannedTypes: a private constructor has no signature to match
export interface Class<T = unknown> extends Function {
  readonly prototype: T;
}

export type ClassOrToken = Class | Token<Unchecked>;

/** Anything that can name a service or a tag. */
export type Key = Name | Class;

/**
 * A `Key` from which the compiler infers the service's type `T`, if the key is a class or a token.
 */
export type KeyOf<T> = Name | Token<T> | (abstract new (...args: never) => T) | Class<T>;

/**
 * The service type that the class or token `K` stands for. For any other name it is `Otherwise`.
 */
export type Carried<K, Otherwise> = K extends abstract new (
  ...args: never
) => infer T
  ? T
  : K extends { readonly '~type': infer T }
    ? T
    : K extends Class<infer T>
      ? T
      : Otherwise;

/**
 * A tag that may be put on a service of type `T`. A token is accepted only if `T` fits the token's
 * type.
 */
export type TagFor<T> = string | Class | (symbol & { readonly '~accepts'?: (service: T) => void });

/** A string or a symbol that is not a token, and so carries no type. */
export type PlainName = string | (symbol & { readonly '~type'?: never });
