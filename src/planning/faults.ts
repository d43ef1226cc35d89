import type { Fault } from '../errors.js';
import { type Name, quote, suggest } from '../names.js';
import type { Registry } from '../registration/records.js';
import { find, visibleNames } from '../registration/registry.js';
import type { Ref } from '../registration/sources.js';

/** How many services may be under construction, each for the one before it. */
export const MAX_DEPTH = 600;

export const RENAMING_HINT =
  '\nBuild tools rename parameters; add a static $inject list or use fluent-di/plugin.';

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

/** Anything built during disposal could come to depend on what is already closed. */
export const CLOSING: Fault = {
  code: 'ERR_NOT_REGISTERED',
  reason: 'the resolver was disposed and is still closing. Await disposeAsync() first.',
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

export function notRegistered(
  registry: Registry,
  { name, parameter }: Ref,
  known: Iterable<Name> = visibleNames(registry),
): Fault {
  let disposed = false;
  for (let level: Registry | undefined = registry; level; level = level.parent) {
    disposed ||= level.disposed;
  }
  const advice = find(registry, name)
    ? ' It is declared with fromScope(): register it in the child that asks.'
    : (disposed ? ' The resolver was disposed.' : '') +
      (suggest(name, known) || ' Register it first.') +
      (parameter ? RENAMING_HINT : '');
  return { code: 'ERR_NOT_REGISTERED', reason: `${quote(name)} is not registered.${advice}` };
}
