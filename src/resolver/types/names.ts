/** Names that carry their own type, and so need no map. */

import type { Name } from '../../names.js';
import type { Unchecked } from './common.js';

/** A symbol that names a `T`. The members exist only for the compiler. */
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

/** The same, where a class or a token tells that it is a `T`. */
export type KeyOf<T> = Name | Token<T> | (abstract new (...args: never) => T) | Class<T>;

/** What a class or a token stands for. */
export type Carried<K, Otherwise> = K extends abstract new (
  ...args: never
) => infer T
  ? T
  : K extends { readonly '~type': infer T }
    ? T
    : K extends Class<infer T>
      ? T
      : Otherwise;

/** A tag that a `T` may have: a token only if its type fits. */
export type TagFor<T> = string | Class | (symbol & { readonly '~accepts'?: (service: T) => void });

/** A name that says nothing of its type. */
export type PlainName = string | (symbol & { readonly '~type'?: never });
