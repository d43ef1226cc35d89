/** The wording of differences. */

import { isFunction, isObject, printable, quote } from '../../core.js';
import { classWith, nameOf, prototypesOf } from './classes.js';
import { Accessor } from './contents.js';
import { type Place, pathOf } from './places.js';

/** The value of a place in a graph that lacks the property or entry which the other graph has. */
export const MISSING: unique symbol = Symbol('missing');

const MAX_TEXT = 200;
const MAX_KEYS = 10;

export const showText = (text: string): string =>
  quote(text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT)}...` : text);

function showObject(object: object): string {
  if (object instanceof Accessor) return 'a getter or setter';
  if (isFunction(object))
    return nameOf(object) ? `the function ${showText(nameOf(object))}` : 'a function';
  const type = prototypesOf(object).map(classWith).find(Boolean);
  if (!type) return 'an object without a class';
  return `an instance of ${nameOf(type) ? showText(nameOf(type)) : 'an anonymous class'}`;
}

function show(value: unknown): string {
  if (typeof value === 'string') return showText(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (!isObject(value)) return Object.is(value, -0) ? '-0' : printable(value);
  try {
    return showObject(value);
  } catch {
    return 'an object that cannot be read';
  }
}

/** Such as "Another value: 1 before, and 2 after." */
export const contrast = (title: string, before: string, after: string): string =>
  before === after
    ? `${title}: both sides have ${before}, but not the same one.`
    : `${title}: ${before} before, and ${after} after.`;

export function another(what: 'class' | 'function' | 'value', { before, after }: Place): string {
  if (after === MISSING) return `Missing after: ${show(before)}.`;
  if (before === MISSING) return `Missing before: ${show(after)}.`;
  return contrast(`Another ${what}`, show(before), show(after));
}

export function twoClasses(
  place: Place,
  before: object | undefined,
  after: object | undefined,
): string {
  const name = before && nameOf(before);
  if (!name || !after || name !== nameOf(after)) return another('class', place);
  return `Another class: two classes are called ${showText(name)}. If there should be one, look for a module that is loaded twice.`;
}

/** `other` is the place at which the object of that `side` was met as well. */
export function sharedOnly(side: 'before' | 'after', place: Place, other: Place): string {
  const keys = pathOf(other, MAX_KEYS).map(printable).join('.');
  const where = other.parent ? `at ${other.depth > MAX_KEYS ? '...' : ''}${keys}` : 'the root';
  const opposite = side === 'before' ? 'after' : 'before';
  return `Shared only ${side}: this is ${show(place[side])} that is also ${where}, but ${opposite} it is a separate object, ${show(place[opposite])}.`;
}
