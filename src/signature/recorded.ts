import type { Name } from '../names.js';
import { ownValue } from '../values.js';
import { type Parameter, parseParameters } from './parse.js';

/**
 * The property under which the bundler plugin leaves parameter lists. Its value maps `''` (the
 * function or constructor itself) and the names of methods to source such as `(db,{a,b=0})`.
 * A top-level function has that text in its body instead, URI-encoded, after this key and a colon.
 * Libraries ship with these records built in, so the key and the format must stay readable.
 */
export const RECORD_KEY = '__fluentDiParams';

export function recordedSource(holder: object, member: Name): string | undefined {
  const record = ownValue(holder, RECORD_KEY);
  return (record && ownValue(record, member)) as string | undefined;
}

/**
 * Returns the parameters that the bundler plugin recorded in a function's body, or `own` if there
 * is no record. A minifier may have inlined other functions along with their records, so a record
 * is used only if its shape matches `own`.
 */
export function recordedIn(source: string, own: Parameter[]): Parameter[] {
  for (const text of source.split(`${RECORD_KEY}:`).slice(1)) {
    const list = parseParameters(decodeURI(text.split(/["'`]/, 1)[0] as string)) as Parameter[];
    const fits = ({ keys }: Parameter, index: number): unknown =>
      keys ? list[index]?.keys : list[index];
    if (own.length ? own.every(fits) : list[0]?.optional) return list;
  }
  return own;
}
