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

/** How many services may be under construction, each for the one before it. */
export const MAX_DEPTH = 600;

/** Minifiers leave one letter, and bundlers add a number or, to a name that exists, a `_`. */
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

/** The advice is in the form that the user wrote. `path` ends with the service that is asked for again. */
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

/** Completes "it was disposed because". */
export const endingOf = ({ scope }: Place): string =>
  scope
    ? `${scope.ending}. Use waitUntil() to keep it open.`
    : 'dispose() or disposeAsync() was called. Call that last.';

/** Anything built during disposal could come to depend on what is already closed. */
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

/** Who wants a name: the service whose plan has it, and the resolver that was asked at first. */
export interface Wanting {
  by?: Registration | undefined;
  asked?: Registry | undefined;
}

/** For what a child has, when a singleton of an ancestor needs it. */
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
