/** Tokens, and the items of a list that are not names. */

import { badArgument, checkName } from '../errors.js';
import { labelledSymbol } from '../names.js';
import { listItem } from '../registration/lists.js';
import type { Source } from '../registration/records.js';
import { ref, valueSource } from '../registration/sources.js';
import type { LazyItem, OptionalItem, TaggedItem, ValueItem } from './types/list.js';
import type { Key, Token } from './types/names.js';

const marker = (source: Source): never => listItem(source) as never;

/**
 * Makes a name that carries a type, for something with no class of its own, such as an interface, a
 * setting or a tag. Each call returns a distinct token. Error messages show the `description`.
 */
export function token<T>(description: string): Token<T> {
  if (typeof description === 'string' && description)
    return labelledSymbol(description) as Token<T>;
  throw badArgument('token', 'a description', description);
}

/** In a list: passes `constant` as it is. */
export const value = <const T>(constant: T): ValueItem<T> => marker(valueSource(constant));

/** In a list: passes the service, or `undefined` if it is not registered. */
export const optional = <K extends Key>(name: K): OptionalItem<K> =>
  marker(ref(checkName('optional', name), 'undefined'));

/** In a list: passes a function that resolves the service each time it is called. */
export const lazy = <K extends Key>(name: K): LazyItem<K> =>
  marker({ kind: 'lazy', name: checkName('lazy', name) });

/** In a list: passes an array of all services with the tag. */
export const tagged = <K extends Key>(tag: K): TaggedItem<K> =>
  marker({ kind: 'tagged', name: checkName('tagged', tag) });
