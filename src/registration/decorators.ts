/**
 * A decorator is a function registration that replaces another registration, and gets the replaced
 * (inner) service as its first argument. It has the inner service's lifetime, so it runs once for
 * each instance of that service.
 */

import { checkFunction, checkName, misuse } from '../errors.js';
import { type Name, suggest } from '../names.js';
import type { Callable } from '../values.js';
import { noop } from '../values.js';
import { moveTo } from './cursor.js';
import { listSources, setList } from './lists.js';
import { allOf, Registration, type Registry, type Source } from './records.js';
import { add, find, isPresent, isRegistered, swap, visibleNames } from './registry.js';

/**
 * The registration that a decorator wraps. If a child decorates a parent's service, this is the
 * parent's current registration of that name, which may have been replaced since.
 */
export function innerOf(decorator: Registration): Registration | undefined {
  const { inner, owner, name } = decorator.of?.[0] ?? decorator;
  const above =
    inner && inner.owner !== owner ? owner.parent && find(owner.parent, name) : undefined;
  return isPresent(above) ? above : inner;
}

export function undecorated(registration: Registration): Registration {
  let at = registration;
  while (at.inner) at = innerOf(at) as Registration;
  return at;
}

/**
 * Whether the decorator `outer` wraps `inner`, or wraps the decorator that `inner` is a variant of.
 */
export const wraps = (outer: Registration, inner: Registration): boolean =>
  innerOf(outer) === (inner.of?.[0] ?? inner);

/**
 * A decorator with `follows` set may wrap a different service in each resolver. This returns the
 * variant of the decorator for `registry`: a copy with the lifetime of the wrapped service. Its
 * owner is the nearest resolver that owns the decorator, the service, or an alias or decorator in
 * between.
 */
export function variantOf(registry: Registry, decorator: Registration): Registration {
  const way = new Set([decorator]);
  let target = decorator;
  for (target of way) {
    const { follows, provider, siblings } = target;
    const next = follows
      ? innerOf(target)
      : provider.kind === 'ref' && !siblings && find(registry, provider.name);
    if (next) way.add(next);
  }
  if (target.lifetime === 'transient') return decorator;
  let owner = registry;
  while (owner.parent && ![...way].some((each) => each.owner === owner)) owner = owner.parent;
  owner.variants ??= new Map();
  let variant = owner.variants.get(decorator);
  if (variant?.of?.[1] !== target || variant.lifetime !== target.lifetime) {
    variant = {
      ...decorator,
      owner,
      lifetime: target.lifetime,
      follows: false,
      of: [decorator, target],
    };
    owner.variants.set(decorator, variant);
  }
  return variant;
}

/** The names along a path. A service and its decorators count as one. */
export const namesOf = (path: Registration[]): Name[] =>
  path
    .filter((each, index) => !index || !wraps(path[index - 1] as Registration, each))
    .map(({ name }) => name);

export const innerSource = (decorator: Registration): Source => ({
  kind: 'inline',
  get registration() {
    return innerOf(decorator) as Registration;
  },
});

/**
 * The registration that a child's decorator wraps if the parent no longer has the name. Resolving
 * it throws `ERR_NOT_REGISTERED`.
 */
function standInFor({ name, owner }: Registration): Registration {
  const registration = new Registration(name, owner, {
    kind: 'function',
    type: noop as Callable,
  });
  const reason = 'it is decorated, but not registered in a parent.';
  setList(registration, [{ kind: 'fault', code: 'ERR_NOT_REGISTERED', reason }]);
  return registration;
}

export function decorate(registry: Registry, name: unknown, fn: unknown, list: unknown): void {
  const key = checkName('decorate', name);
  const type = checkFunction('decorate', fn as Callable, key);
  const sources = listSources('decorate', list, key);
  const found = find(registry, key);
  if (found?.provider.kind === 'supplied') {
    const reason =
      'found a name of fromScope(), which only a child has. Decorate it in that child.';
    throw misuse('decorate', key, reason, 'ERR_NOT_REGISTERED');
  }
  if (!isRegistered(found)) {
    const advice = suggest(key, visibleNames(registry)) || ' Register it first.';
    throw misuse('decorate', key, `found no such service.${advice}`, 'ERR_NOT_REGISTERED');
  }
  if (found.siblings && found.owner !== registry) {
    throw misuse('decorate', key, 'found several in a parent. Decorate them there.');
  }
  for (const inner of [...allOf(found)]) {
    const decorator = new Registration(key, registry, { kind: 'function', type });
    decorator.inner = inner.owner === registry ? inner : standInFor(inner);
    decorator.follows = inner.owner !== registry || inner.provider.kind === 'ref' || inner.follows;
    if (!decorator.follows) decorator.lifetime = inner.lifetime;
    decorator.eager = inner.eager;
    setList(decorator, [innerSource(decorator), ...(sources ?? [])]);
    decorator.listed = !!sources;
    if (inner.owner === registry) swap(inner, decorator);
    else add(registry, decorator);
  }
  moveTo(registry);
}
