import { shared } from './protocol.js';

/** What a service, a tag or a member is called. */
export type Name = string | symbol;

/** The reserved name that stands for the resolver itself. */
export const RESOLVER_NAME = '$resolver';

/**
 * Unlike `$resolver`, the names below are special only if the user has registered nothing under
 * them.
 */
export const SERVICES_NAME = '$services';
export const CONSUMER_NAME = '$consumer';

export const SIGNAL_NAME = '$signal';

/**
 * Shared between all copies of the library in a process, so that a class or a token names the same
 * service in each.
 */
const known = /* @__PURE__ */ shared('names', {
  classes: new WeakMap<object, symbol>(),
  /** The symbols of classes and tokens. */
  labelled: new WeakSet() as unknown as Pick<Set<symbol>, 'has' | 'add'>,
});

/** Makes a symbol that messages print as `description`, without the `Symbol(…)` around it. */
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

/**
 * Converts a key to the name that registrations are stored under: a class becomes a symbol. Returns
 * `undefined` if the value cannot be a name.
 */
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

/**
 * Escapes control and text-direction characters, so that a name in a message cannot manipulate a
 * terminal.
 */
export const printable = (text: unknown): string =>
  labelOf(text).replace(
    // biome-ignore lint/suspicious/noControlCharactersInRegex: these are what it looks for
    /[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

export const quote = (name: unknown): string => `'${printable(name)}'`;

/** Lists names for an error message, without duplicates and cut off after 20. */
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

/**
 * The most "Did you mean" suggestions in one list of errors. Each suggestion reads every name, so
 * without a limit a long list would take quadratic time.
 */
export const MAX_SUGGESTIONS = 50;

/**
 * Returns a "Did you mean" sentence for the candidate nearest to `name`, or `''` if none is near.
 */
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
