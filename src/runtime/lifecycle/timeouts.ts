import { badArgument, checkOptions } from '../../errors.js';
import { suggest } from '../../names.js';
import { isPlainObject } from '../../values.js';

/** `setTimeout` fires at once if its delay is longer than this. */
const LONGEST = 2 ** 31 - 1;

/**
 * Reads the option `{ timeout }`. `start` and `disposeAsync` are also passed around as callbacks, and then get a
 * signal's name or a server. So only an argument that looks like options is checked.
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
