import { badArgument, checkOptions, isFunction, isObject, misuse } from '../../core.js';
import type { CompareOptions, GraphDifference } from '../types.js';
import { builtInNameOf, prototypesOf } from './classes.js';
import { Comparison } from './comparison.js';

const METHOD = 'compareGraphs';

/** Used in place of the core's `isPromise`, which may call a getter. */
const isPromise = (value: unknown): boolean =>
  isObject(value) && prototypesOf(value).map(builtInNameOf).includes('Promise');

/**
 * Refuses promises and non-objects, because two promises or two `undefined` values would compare as
 * equal graphs.
 */
function checkRoot(root: unknown, position: string): void {
  if (!isObject(root))
    throw badArgument(METHOD, `a built object as its ${position} argument`, root);
  if (isPromise(root))
    throw misuse(METHOD, undefined, `got a promise as its ${position} argument. Await it first.`);
  const items = Array.isArray(root) ? Object.values(Object.getOwnPropertyDescriptors(root)) : [];
  if (items.some(({ value }) => isPromise(value)))
    throw misuse(
      METHOD,
      undefined,
      `got a promise in the array of its ${position} argument. Await it first.`,
    );
}

/** Refuses a promise from `ignore()`. A promise is truthy, so the whole graph would be ignored. */
function checkAnswer(answer: unknown): boolean {
  if (isPromise(answer))
    throw misuse(METHOD, undefined, 'got a promise from ignore(). Return a boolean.');
  return !!answer;
}

/**
 * Compares two built objects and everything that they refer to, and lists the differences: a
 * different class, a different value, something missing, or an object that is shared in only one
 * graph. It calls no getters, and cannot see `#private` fields or the variables of a closure.
 */
export function compareGraphs(
  before: object,
  after: object,
  options: CompareOptions = {},
): GraphDifference[] {
  checkRoot(before, 'first');
  checkRoot(after, 'second');
  if (isFunction(options as unknown)) throw badArgument(METHOD, 'the options { ignore }', options);
  checkOptions(METHOD, options, ['ignore']);
  const { ignore } = options;
  if (ignore !== undefined && !isFunction(ignore))
    throw badArgument(METHOD, 'a function as ignore', ignore);
  return new Comparison(ignore && ((path) => checkAnswer(ignore(path)))).run(before, after);
}
