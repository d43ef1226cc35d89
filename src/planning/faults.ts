import type { Fault } from '../errors.js';
import { labelOf, type Name, quote, suggest } from '../names.js';
import type { Registry } from '../registration/records.js';
import { find, visibleNames } from '../registration/registry.js';
import type { Ref } from '../registration/sources.js';

/** How many services may be under construction, each for the one before it. */
export const MAX_DEPTH = 600;

/** Minifiers leave one letter, and bundlers add a number or, to a name that exists, a `_`. */
export function renamingHint(parameters: unknown[], exists: (name: string) => boolean): string {
  const looksRenamed = (name: unknown): boolean =>
    typeof name === 'string' &&
    (/^.$|\d$/.test(name) || (name[0] === '_' && exists(name.slice(1))));
  return parameters.some(looksRenamed)
    ? '\nBuild tools rename parameters; add a static $inject list or use fluent-di/plugin.'
    : '';
}

const LIST_HINT =
  "\nIf the parameter names no service, pass a list, as in as(Class, ['db']), or ['$services'] for all in one object.";

export const CYCLE: Fault = {
  code: 'ERR_CYCLE',
  reason: 'this is a cycle. Break it with refLazy(), or join singletons through properties.',
};

export const TOO_DEEP: Fault = {
  code: 'ERR_TOO_DEEP',
  reason: `it nests too deep (the limit is ${MAX_DEPTH}). Look for a service that resolves itself.`,
};

export const INCOMPLETE: Fault = {
  code: 'ERR_CHAIN_ORDER',
  reason: 'register() must be followed by as(), asFunction(), asAlias() or instance().',
};

const ending = (registry: Registry): string =>
  registry.scope
    ? `${registry.scope.ending}. Pass work that has to outlast that to waitUntil().`
    : 'dispose() or disposeAsync() was called. Call that only once its work is done.';

/** Anything built during disposal could come to depend on what is already closed. */
export const closing = (registry: Registry): Fault => ({
  code: 'ERR_NOT_REGISTERED',
  reason: `the resolver was disposed, and is still closing, because ${ending(registry)}`,
});

export const CACHED_CONSUMER: Fault = {
  code: 'ERR_LIFETIME',
  reason: 'a cached service has many consumers, so only a transient may use $consumer.',
};

export const invalid = (reason: string): Fault => ({ code: 'ERR_INVALID_ARGUMENT', reason });

export const captive = (singleton: Name, scoped: Name): Fault => ({
  code: 'ERR_LIFETIME',
  reason: `singleton ${quote(singleton)} would outlive scoped ${quote(scoped)}. Use asScoped() for both.`,
});

export const unknownMember = (what: string, key: PropertyKey, known: Iterable<unknown>): Fault => ({
  code: 'ERR_UNKNOWN_MEMBER',
  reason: `it has no ${what} ${quote(key)}.${suggest(key, known) || ' Check the name.'}`,
});

function adviceFor(registry: Registry, { name, parameter }: Ref, known: Name[]): string {
  if (find(registry, name))
    return ' It is declared with fromScope(): register it in the child that asks.';
  let disposed: Registry | undefined = registry;
  while (disposed && !disposed.disposed) disposed = disposed.parent;
  const twin = known.some((each) => labelOf(each) === labelOf(name));
  const nearest = twin
    ? ' A different class, token or string of that name is: check which one is imported.'
    : suggest(name, known);
  const renamed = renamingHint([parameter], (each) => known.includes(each));
  if (disposed)
    return ` The resolver was disposed, because ${ending(disposed)}${nearest}${renamed}`;
  return (nearest || ' Register it first.') + (renamed || (parameter && !nearest ? LIST_HINT : ''));
}

export const notRegistered = (
  registry: Registry,
  source: Ref,
  known = visibleNames(registry),
): Fault => ({
  code: 'ERR_NOT_REGISTERED',
  reason: `${quote(source.name)} is not registered.${adviceFor(registry, source, known)}`,
});
