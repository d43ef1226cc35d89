import {
  describe,
  isFunction,
  isObject,
  isPlainObject,
  MAX_SUGGESTIONS,
  type Maker,
  ownValue,
  quote,
  ref,
  suggest,
} from '../core.js';
import type { Place } from './problems.js';

/**
 * Looks up the class or function that a `class` or `factory` key names. Only own properties are
 * followed, so that a dotted path cannot reach anything outside `types`.
 */
export function readMaker(
  kind: Maker['kind'],
  name: unknown,
  place: Place,
  types: object,
): Maker | undefined {
  if (isPlainObject(name)) {
    place.object(name, ['$ref']);
    return { kind, type: ref(place.at('$ref').name(name.$ref) ?? '') };
  }
  if (typeof name !== 'string' || !name) return place.expected('a name in types, or a $ref', name);
  let self: unknown;
  let type: unknown = types;
  for (const key of Object.hasOwn(types, name) ? [name] : name.split('.')) {
    // A class's own `prototype` would lead on to its methods and its constructor.
    if (!isObject(type) || !Object.hasOwn(type, key) || (isFunction(type) && key === 'prototype')) {
      const offered = isObject(type) && place.problems.length < MAX_SUGGESTIONS;
      const advice = offered && suggest(key, Object.keys(type as object));
      return place.report(`${quote(name)} is not in types.${advice || ' Pass it in { types }.'}`);
    }
    [self, type] = [type, ownValue(type, key)];
  }
  return isFunction(type)
    ? { kind, type, self }
    : place.report(`${quote(name)} must be a class or function, but is ${describe(type)}.`);
}
