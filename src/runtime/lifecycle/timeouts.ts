import { badArgument, checkOptions } from '../../errors.js';
import { suggest } from '../../names.js';
import { isPlainObject } from '../../values.js';

/** A timer fires at once if it is set to more than this. */
const LONGEST = 2 ** 31 - 1;

/**
 * Reads `{ timeout }`. These methods are also passed around as callbacks, and are then given a
 * signal's name or a server, so only what looks like an attempt at options is checked.
 */
export function timeoutIn(method: string, options: unknown): number | undefined {
  if (typeof options === 'number') throw badArgument(method, '{ timeout }', options);
  if (!isPlainObject(options)) return undefined;
  const typo = Object.keys(options).find((key) => suggest(key, ['timeout']));
  if (typo) checkOptions(method, options, ['timeout']);
  const { timeout } = options;
  if (timeout === undefined) return undefined;
  if (typeof timeout === 'number' && timeout >= 0) return Math.min(timeout, LONGEST);
  throw badArgument(method, 'a number of milliseconds as timeout', timeout);
}
