import { shared } from './protocol.js';

/** What a service, a tag or a member is called. */
export type Name = string | symbol;

/** The reserved name that stands for the resolver itself. */
export const RESOLVER_NAME = '$resolver';

/** These two have their meaning only where nothing is registered under them. */
export const SERVICES_NAME = '$services';
export const CONSUMER_NAME = '$consumer';

export const SIGNAL_NAME = '$signal';

/** A class or a token is the same name to every copy of the library. */
const known = /* @__PURE__ */ shared('names', {
  classes: new WeakMap<object, symbol>(),
  /** The symbols of classes and tokens. */
  labelled: new WeakSet() as unknown as Pick<Set<symbol>, 'has' | 'add'>,
});

/** A symbol that is shown by its description alone. */
export function labelledSymbol(description: string): symbol {
  const symbol = Symbol(description);
  try {
    known.labelled.add(symbol);
  } catch {
    // Not every engine can hold a symbol weakly.
    known.labelled = new Set([symbol]);
  }
  return symbol;
}

export const isLabelled = (name: unknown): name is symbol => known.labelled.has(name as symbol);

export const labelOf = (name: unknown): string =>
  isLabelled(name) ? (name.description as string) : String(name);

/** A name as the records hold it, in which a class is a symbol; `undefined` for what is no name. */
export function toName(value: unknown): Name | undefined {
  if (isName(value)) return value;
  if (typeof value !== 'function' || !value.prototype) return undefined;
  let symbol = known.classes.get(value);
  if (!symbol) {
    const { name } = value;
    symbol = labelledSymbol((typeof name === 'string' && name) || 'anonymous class');
    known.classes.set(value, symbol);
  }
  return symbol;
}

export const isName = (value: unknown): value is Name =>
  typeof value === 'string' ? value !== '' : typeof value === 'symbol';

/** Spells out control and direction characters, so that a name cannot steer a terminal. */
export const printable = (text: unknown): string =>
  labelOf(text).replace(
    // biome-ignore lint/suspicious/noControlCharactersInRegex: these are what it looks for
    /[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

export const quote = (name: unknown): string => `'${printable(name)}'`;

/** Each name once, and no more than fit a message. */
export function listNames(names: Name[]): string {
  const all = [...new Set(names)].map(quote);
  return all.slice(0, 20).join(', ') + (all.length > 20 ? ` and ${all.length - 20} more` : '');
}

/** Drops case and what build tools add to a name: `_logger`, `logger2`, `logger$1`. */
const stem = (name: string): string =>
  name
    .normalize()
    .toLowerCase()
    .replace(/[-_$.\d]/g, '');

/** How many characters of the longer text lie between the common start and the common end. */
function difference(a: string, b: string): number {
  const shorter = Math.min(a.length, b.length);
  let start = 0;
  let end = 0;
  while (start < shorter && a[start] === b[start]) start++;
  while (start + end < shorter && a.at(-1 - end) === b.at(-1 - end)) end++;
  return Math.max(a.length, b.length) - start - end;
}

/** Each suggestion reads every name, so a list of faults has no more than this, to stay linear. */
export const MAX_SUGGESTIONS = 50;

/** A sentence that offers the nearest of `candidates`, or nothing if none is near. */
export function suggest(name: unknown, candidates: Iterable<unknown>): string {
  if (typeof name !== 'string') return '';
  const wanted = stem(name);
  let best = '';
  let least = Math.min(3, name.length / 2 + 0.5);
  for (const candidate of candidates) {
    if (typeof candidate !== 'string' || candidate === name) continue;
    const spelling = difference(name, candidate);
    const distance = wanted && wanted === stem(candidate) ? spelling / (spelling + 1) : spelling;
    if (distance < least) [best, least] = [candidate, distance];
  }
  return best && ` Did you mean ${quote(best)}?`;
}
