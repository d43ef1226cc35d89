/**
 * Argument lists, as in `as(Users, [Db, Log])`. A list is short for one `param(index)` per item.
 */

import { badArgument } from '../errors.js';
import { type Name, toName } from '../names.js';
import { ITEM } from '../protocol.js';
import { signatureOf } from '../signature/signature.js';
import { type Callable, isObject, ownValue } from '../values.js';
import type { Registration, Registry, Source } from './records.js';
import { ref, valueSource } from './sources.js';

/**
 * Wraps a source as a list item. `value()`, `optional()`, `lazy()`, `tagged()` and the helpers of
 * `compose()` return these.
 */
export const listItem = (source: Source): object => ({ [ITEM]: source });

/** The source inside an item that `listItem` made, in this or any other copy of the library. */
export const markedSource = (item: unknown): Source | undefined =>
  isObject(item) ? (ownValue(item, ITEM) as Source | undefined) : undefined;

/** The source of a list item, or `undefined` if `item` is neither a name nor a marker. */
export function itemSource(item: unknown): Source | undefined {
  const name = toName(item);
  return name ? ref(name) : markedSource(item);
}

/** Checks a list, if there is one, and gives its sources. */
export function listSources(step: string, list: unknown, subject: Name): Source[] | undefined {
  if (list === undefined) return undefined;
  if (!Array.isArray(list)) throw badArgument(step, 'an array as its list', list, subject);
  return Array.from(list, (item, index) => {
    const source = itemSource(item);
    if (source) return source;
    const expected = `a name, value(), optional(), lazy(), tagged() or unitOfWork() at index ${index} of its list`;
    throw badArgument(step, expected, item, subject);
  });
}

/**
 * The sources of `[...dependencies, function]`. An item that is not a name is passed as a value. So
 * is an unregistered name, unless it is a string or symbol in strict mode.
 */
export const arraySources = ({ options }: Registry, items: unknown[], fn: Callable): Source[] =>
  Array.from(items.slice(0, -1), (item, position) => {
    const name = toName(item);
    if (!name) return markedSource(item) ?? valueSource(item);
    if (!options.strict || name !== item) return { ...ref(name, 'item'), item };
    return ref(name, signatureOf(fn).parameters[position]?.optional ? 'undefined' : 'error');
  });

export function setList(registration: Registration, sources: Source[] | undefined): void {
  if (!sources) return;
  registration.params = sources.map((source, key) => ({ key, source }));
  registration.listed = true;
}
