/**
 * Finds the differences in two objects themselves, such as their class, leaving aside the objects
 * that they refer to.
 */

import type { Contents, Parts } from './contents.js';
import { another, contrast, showText, twoClasses } from './messages.js';
import type { Place } from './places.js';

const isClass = ({ source = '' }: Contents): boolean => /^class\b/.test(source);

const showState = ({ text }: Contents): string =>
  text === undefined ? 'no empty slot at the end' : showText(text);

function otherBytes(before: Uint8Array, after: Uint8Array): string | undefined {
  if (before.length !== after.length)
    return contrast('Another value', `${before.length} bytes`, `${after.length} bytes`);
  const at = before.findIndex((byte, index) => byte !== after[index]);
  return at < 0 ? undefined : `Another value: the bytes differ, first at offset ${at}.`;
}

/** Returns a message if two objects differ so much that comparing their properties is pointless. */
export function mismatchOf(place: Place, before: Contents, after: Contents): string | undefined {
  if (isClass(before) && isClass(after))
    return twoClasses(place, place.before as object, place.after as object);
  if (before.source && after.source && before.source !== after.source)
    return another('function', place);
  if (before.type !== after.type) return twoClasses(place, before.type, after.type);
  if (before.source !== after.source) return another('value', place);
  if (before.text !== after.text)
    return contrast('Another value', showState(before), showState(after));
  return before.bytes && after.bytes && otherBytes(before.bytes, after.bytes);
}

/** Whether the keys that two maps have in common come in the same order. */
export function haveSameOrder(before: Parts, after: Parts): boolean {
  const keys = [...after.keys()].filter((key) => before.has(key));
  return [...before.keys()]
    .filter((key) => after.has(key))
    .every((key, index) => Object.is(key, keys[index]));
}
