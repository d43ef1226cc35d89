import type { Fault } from '../errors.js';
import { labelOf, type Name, quote, suggest } from '../names.js';
import type { Place } from '../protocol.js';
import type { Maker, Registration, Registry } from '../registration/records.js';
import { contains, find, fromEachLevel, visibleNames } from '../registration/registry.js';
import type { Ref } from '../registration/sources.js';
import { ownTagged } from '../registration/tags.js';
import { adviceForSingleton, type Singleton } from '../rules.js';
import { injectionList } from '../signature/signature.js';
import { isFunction } from '../values.js';

/**
 * The longest allowed chain of services under construction, each a dependency of the one before.
 */
export const MAX_DEPTH = 600;

/**
 * Advice for an error message, if a parameter looks as if a build tool renamed it. Minifiers
 * shorten a name to one letter. Bundlers append a number, or put `_` before a name.
 */
export function renamingHint(parameters: unknown[], exists: (name: string) => boolean): string {
  const looksRenamed = (name: unknown): boolean =>
    typeof name === 'string' &&
    (/^.$|\d$/.test(name) || (name[0] === '_' && exists(name.slice(1))));
  return parameters.some(looksRenamed)
    ? '\nBuild tools rename parameters; add a static $inject list or use fluent-di/plugin.\nTurbopack takes no plugin: have `npx fluent-di wire` write lists.'
    : '';
}

/** Whether the arguments come from a list, given in the chain or as a static `$inject`. */
function usesList({ listed, params, provider }: Registration): boolean {
  const { type } = provider as Maker;
  return listed || (!params && isFunction(type) && !!injectionList(type));
}

/**
 * The fault for a dependency cycle. `path` ends with the service that is requested a second time.
 * The advice names `lazy()` if the cycle uses lists, and `refLazy()` if it uses chain steps.
 */
export function cycle(path: Registration[]): Fault {
  const last = path.at(-1) as Registration;
  const loop = path.slice(path.indexOf(last));
  const advice =
    last.inner && loop.at(-2) === last
      ? 'A decorator gets the service as its first argument, not from its list.'
      : `Break it with ${loop.some(usesList) ? 'lazy' : 'refLazy'}(), or join singletons through properties.`;
  return { code: 'ERR_CYCLE', reason: `this is a cycle. ${advice}` };
}

export const TOO_DEEP: Fault = {
  code: 'ERR_TOO_DEEP',
  reason: `it nests too deep (the limit is ${MAX_DEPTH}). Look for a service that resolves itself.`,
};

export const INCOMPLETE: Fault = {
  code: 'ERR_CHAIN_ORDER',
  reason: 'register() must be followed by as(), asFunction(), asAlias() or instance().',
};

/** The end of the sentence "it was disposed because ...", for error messages. */
export const endingOf = ({ scope }: Place): string =>
  scope
    ? `${scope.ending}. Use waitUntil() to keep it open.`
    : 'dispose() or disposeAsync() was called. Call that last.';

/**
 * The fault for building a service during disposal. It is refused because the new service could
 * depend on services that are already disposed.
 */
export const closing = (place: Place): Fault => ({
  code: 'ERR_NOT_REGISTERED',
  reason: `the resolver was disposed, and is still closing, because ${endingOf(place)}`,
});

export const NOT_READY: Fault = {
  code: 'ERR_ASYNC',
  reason: 'it is async and not ready. Use resolveAsync(), or eager() and await start().',
};

export const CACHED_CONSUMER: Fault = {
  code: 'ERR_LIFETIME',
  reason: 'only a transient may use $consumer.',
};

export const invalid = (reason: string): Fault => ({ code: 'ERR_INVALID_ARGUMENT', reason });

export const captive = (singleton: Singleton, scoped: Name): Fault => ({
  code: 'ERR_LIFETIME',
  reason: `singleton ${quote(singleton.name)} would outlive scoped ${quote(scoped)}. ${adviceForSingleton(singleton)}`,
});

export const unknownMember = (what: string, key: PropertyKey, known: Iterable<unknown>): Fault => ({
  code: 'ERR_UNKNOWN_MEMBER',
  reason: `it has no ${what} ${quote(key)}.${suggest(key, known) || ' Check the name.'}`,
});

/**
 * Context for a "not registered" error: `by` is the service that needs the missing name, and
 * `asked` is the resolver on which the resolution began.
 */
export interface Wanting {
  by?: Registration | undefined;
  asked?: Registry | undefined;
}

/** Advice for when an ancestor's singleton needs a name that only the child has registered. */
export const ONLY_IN_CHILD =
  ' The child that asks has it, but a singleton is built from its own resolver. Use asScoped() in place of asSingleton(), or take a unitOfWork().';

function adviceFor(
  registry: Registry,
  { name, parameter }: Ref,
  { by, asked }: Wanting,
  known: Name[],
): string {
  if (asked && contains(asked, name)) return ONLY_IN_CHILD;
  if (find(registry, name))
    return ' It is declared with fromScope(): register it in the child that asks, or pass it in values.';
  if (fromEachLevel(registry, (level) => ownTagged(level, name)).length)
    return ' It is a tag: use tagged() or refTagged().';
  let disposed: Registry | undefined = registry;
  while (disposed && !disposed.disposed) disposed = disposed.parent;
  const twin = known.some((each) => labelOf(each) === labelOf(name));
  const nearest = twin
    ? ' A different class, token or string of that name is: check the import.'
    : suggest(name, known);
  const renamed = renamingHint([parameter], (each) => known.includes(each));
  if (disposed)
    return ` The resolver was disposed, because ${endingOf(disposed)}${nearest}${renamed}`;
  const constant = by?.listed && typeof name === 'string' ? ' Or use value() for a constant.' : '';
  const list = "\nOr pass a list, such as ['db'] or ['$services'].";
  return (
    (nearest || ' Register it first.') + constant + (renamed || (parameter && !nearest ? list : ''))
  );
}

export const notRegistered = (
  registry: Registry,
  source: Ref,
  wanting: Wanting = {},
  known = visibleNames(registry),
): Fault => ({
  code: 'ERR_NOT_REGISTERED',
  reason: `${quote(source.name)} is not registered${wanting.by?.inner ? ', and a decorator needs it' : ''}.${adviceFor(registry, source, wanting, known)}`,
});
