import type { Name } from '../names.js';
import { ownValue } from '../values.js';

/**
 * The property under which the bundler plugin leaves parameter lists. Its value maps `''` (the
 * function or constructor itself) and the names of methods to source such as `(db,{a,b=0})`.
 * Libraries ship with these records built in, so the key and the format must stay readable.
 */
export const RECORD_KEY = '__fluentDiParams';

export function recordedSource(holder: object, member: Name): string | undefined {
  const record = ownValue(holder, RECORD_KEY);
  return (record && ownValue(record, member)) as string | undefined;
}
