/** Reads an object's class from its prototypes, without calling any getter. */

import { isFunction, isObject } from '../../core.js';

const dataAt = (object: object, key: PropertyKey): unknown =>
  Object.getOwnPropertyDescriptor(object, key)?.value;

export const sourceOf = (fn: object): string => Function.prototype.toString.call(fn);

export function nameOf(fn: object): string {
  const name = dataAt(fn, 'name');
  return typeof name === 'string' ? name : '';
}

/** The class whose `prototype` this is. An ordinary object that was given to `Object.create` has none. */
export function classWith(prototype: object): object | undefined {
  const type = dataAt(prototype, 'constructor');
  return isFunction(type) && dataAt(type, 'prototype') === prototype ? type : undefined;
}

export function prototypesOf(object: object): object[] {
  const prototypes = new Set<object>();
  let each: unknown = Object.getPrototypeOf(object);
  // A proxy can be its own prototype.
  while (isObject(each) && !prototypes.has(each)) {
    prototypes.add(each);
    each = Object.getPrototypeOf(each);
  }
  return [...prototypes];
}

/**
 * The name of the built-in class, such as `Map`, that has this prototype. Unlike `instanceof`, this
 * also works for classes from another realm, as under Jest.
 */
export function builtInNameOf(prototype: object): string | undefined {
  const tag = dataAt(prototype, Symbol.toStringTag);
  if (typeof tag === 'string') return tag;
  const type = classWith(prototype);
  return type && /\[native code\]\s*\}\s*$/.test(sourceOf(type).slice(-30))
    ? nameOf(type)
    : undefined;
}
