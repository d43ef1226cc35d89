/** What a scope is made from, and how the inputs of two renders compare. */

import type { Pair, Pairs } from '../pairs.js';
import type { Services } from './services.js';

export interface Inputs {
  parent: Services;
  values: Pairs;
  setup: ((scope: never) => unknown) | undefined;
  /** The type of the `Scope`'s only child. It helps to recognise a render, and another makes no new scope. */
  childType: unknown;
}

type Compare = (a: unknown, b: unknown) => boolean;

const matches = (a: Inputs, b: Inputs, compare: Compare): boolean =>
  compare(a.setup, b.setup) &&
  a.values.length === b.values.length &&
  a.values.every(([name, value], index) => {
    const other = b.values[index] as Pair;
    return name === other[0] && compare(value, other[1]);
  });

const isObject = (value: unknown): boolean => Object(value) === value;

/** One scope serves both. */
export const isSame = (a: Inputs, b: Inputs): boolean =>
  a.parent === b.parent && matches(a, b, Object.is);

/** They differ only in objects and functions, as two renders do that write those inline. */
export const isAlike = (a: Inputs, b: Inputs): boolean =>
  matches(a, b, (x, y) => Object.is(x, y) || (isObject(x) && isObject(y)));

/** They could come from the same line of JSX, whatever the values are. */
export const hasSameShape = (a: Inputs, b: Inputs): boolean =>
  a.childType === b.childType && matches(a, b, (x, y) => typeof x === typeof y);
