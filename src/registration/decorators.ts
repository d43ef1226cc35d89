/**
 * A decorator is a function registration that takes the place of another, and has that one as its
 * first argument. It has the same lifetime, so it runs once for each instance of the inner one.
 */

import { checkFunction, checkName, misuse } from '../errors.js';
import { type Name, suggest } from '../names.js';
import type { Callable } from '../values.js';
import { noop } from '../values.js';
import { moveTo } from './cursor.js';
import { listSources, setList } from './lists.js';
import { allOf, Registration, type Registry, type Source } from './records.js';
import { add, find, isPresent, isRegistered, swap, visibleNames } from './registry.js';

/** What a decorator wraps. In a child that is whatever the parent has under the name by now. */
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

/** Whether `inner` is what `outer` wraps, or a variant of that. */
export const wraps = (outer: Registration, inner: Registration): boolean =>
  innerOf(outer) === (inner.of?.[0] ?? inner);

/**
 * A decorator that `follows` wraps different services in different resolvers. This gives its record for
 * one of them: with that service's lifetime, and owned by the nearest resolver that has a say in it.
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

/** What a child's decorator wraps once the parent has nothing under the name. */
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
