/** Lists of arguments: short for one `param(index)` for each item. */

import { badArgument } from '../errors.js';
import { type Name, toName } from '../names.js';
import { ITEM } from '../protocol.js';
import { signatureOf } from '../signature/signature.js';
import { type Callable, isObject, ownValue } from '../values.js';
import type { Registration, Registry, Source } from './records.js';
import { ref, valueSource } from './sources.js';

/** Makes what `value()`, `optional()`, `lazy()` and `tagged()` give, and the markers of `compose()`. */
export const listItem = (source: Source): object => ({ [ITEM]: source });

/** The source of a marker from any copy of the library. */
export const markedSource = (item: unknown): Source | undefined =>
  isObject(item) ? (ownValue(item, ITEM) as Source | undefined) : undefined;

/** The source of a list's item, or `undefined` if it is none. */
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

/** The sources of `[...dependencies, function]`, in which anything that names nothing is a value. */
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
