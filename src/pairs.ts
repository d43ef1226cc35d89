/**
 * The `values` option of React's `Scope` and of a unit of work: `[name, value]` pairs to register
 * in the child resolver.
 */

import { badArgument, checkName, misuse } from './errors.js';
import type { IDependencyResolver } from './resolver/types/loose.js';
import type { Carried, Key } from './resolver/types/names.js';
import { hasDisposer } from './rules.js';

export type Pair = readonly [name: Key, value: unknown];

export type Pairs = readonly Pair[];

/** The pairs `P`, with each value required to be of the type that its class or token stands for. */
export type CheckedPairs<P extends Pairs> = {
  readonly [Index in keyof P]: readonly [name: P[Index][0], value: Carried<P[Index][0], unknown>];
};

export const NO_PAIRS: Pairs = [];

export function checkPairs(method: string, values: unknown): void {
  const isPair = (pair: unknown): boolean => Array.isArray(pair) && pair.length === 2;
  if (!Array.isArray(values) || !values.every(isPair))
    throw misuse(method, undefined, 'expects a list of pairs as values, as in [[USER_ID, id]].');
  for (const [key, value] of values) {
    const name = checkName(method, key);
    if (value === undefined) throw badArgument(method, 'a value or null', value, name);
  }
}

/**
 * Registers the values in the child. They belong to the caller, so the child does not dispose them.
 */
export function registerPairs(child: IDependencyResolver, values: Pairs): void {
  for (const [name, value] of values) {
    child.register(name).instance(value);
    if (hasDisposer(value)) child.onDispose(false);
  }
}
