import type { Name } from '../names.js';
import { undecorated, variantOf } from '../registration/decorators.js';
import {
  allOf,
  isMaker,
  type Registration,
  type Registry,
  type Source,
} from '../registration/records.js';
import { find, findTarget, fromEachLevel, isRegistered } from '../registration/registry.js';
import { valueSource } from '../registration/sources.js';
import { ownTagged } from '../registration/tags.js';
import { type Callable, isFunction } from '../values.js';
import { planMembers, planOf } from './plan.js';

/**
 * A single dependency or value of a source, with arrays and objects flattened. A `unitOfWork()`
 * item has one leaf for each name that it lists.
 */
export type Leaf = Exclude<Source, { kind: 'structure' | 'bound' }> | { kind: 'unit'; name: Name };

export function leavesOf(source: Source): Leaf[] {
  if (source.kind === 'bound') return source.names.map((name) => ({ kind: 'unit', name }));
  return source.kind === 'structure' ? source.items.flatMap(leavesOf) : [source];
}

/** Whether a leaf is resolved when the service asks for it, and not while the service is built. */
export const isDeferred = (leaf: Leaf): leaf is Leaf & { kind: 'lazy' | 'unit' } =>
  leaf.kind === 'lazy' || leaf.kind === 'unit';

/**
 * The source that applies in `registry`. Whether `$services` keys, a `fallback` or a function in an
 * array are used depends on which names that resolver has registered.
 */
export function settledIn(registry: Registry, source: Source): Source {
  if (source.kind === 'structure')
    return { ...source, items: source.items.map((item) => settledIn(registry, item)) };
  if (source.kind !== 'ref') return source;
  const found = find(registry, source.name);
  if (source.keys && !isRegistered(found)) return source.keys;
  if (found) return source;
  return isFunction(source.item) ? valueSource(source.item) : (source.fallback ?? source);
}

/** The names that some sources ask for. */
export const namesIn = (sources: Source[]): Name[] =>
  sources
    .flatMap(leavesOf)
    .flatMap((leaf) => (leaf.kind === 'ref' || isDeferred(leaf) ? [leaf.name] : []));

/**
 * The resolver that builds `registration` when `asker` resolves it: the owner for a singleton, and
 * `asker` itself otherwise.
 */
export const homeOf = <R extends Registry>(asker: R, registration: Registration): R =>
  registration.lifetime === 'singleton' ? (registration.owner as R) : asker;

/** A registration's class or function, if that is known without building anything. */
export function typeOf(registry: Registry, { provider }: Registration): Callable | undefined {
  if (!isMaker(provider)) return undefined;
  if (isFunction(provider.type)) return provider.type;
  const named = findTarget(registry, provider.type.name)?.provider;
  return named?.kind === 'value' && isFunction(named.value) ? named.value : undefined;
}

/**
 * A registration's dependencies in two groups: those needed `before` the instance is created (its
 * arguments), and those injected `after` (its properties and method calls).
 */
export function sourcesOf(
  registry: Registry,
  registration: Registration,
): [before: Source[], after: Source[]] {
  const { provider, params = [] } = registration;
  if (!isMaker(provider)) return [provider.kind === 'ref' ? [provider] : [], []];
  const type = typeOf(registry, registration);
  const plan = type && planOf(registry, registration, type);
  const args = (plan?.args ?? params.flatMap((slot) => slot.source ?? [])).map((source) =>
    settledIn(registry, source),
  );
  const members = plan?.members ?? planMembers(registry, registration);
  return [
    isFunction(provider.type) ? args : [provider.type, ...args],
    members.map((member) => member.source),
  ];
}

/**
 * The registrations with `tag`, parents first. A child that overrides a name hides the parent's
 * tagged registration, but a child's decorator of that name takes its place in the result.
 */
export const findTagged = (registry: Registry, tag: Name): Registration[] =>
  fromEachLevel(registry, (level) => ownTagged(level, tag)).flatMap((each) => {
    const nearest = find(registry, each.name) as Registration;
    if (nearest.owner === each.owner) return each;
    return undecorated(nearest) === undecorated(each) ? nearest : [];
  });

/** The registrations that a leaf leads to, `fromScope` declarations included. */
export const targetsOf = (registry: Registry, leaf: Leaf): Registration[] =>
  recordsOf(registry, leaf).map((each) => (each.follows ? variantOf(registry, each) : each));

function recordsOf(registry: Registry, leaf: Leaf): Registration[] {
  switch (leaf.kind) {
    case 'ref':
    case 'lazy':
    case 'unit': {
      const found = find(registry, leaf.name);
      return found ? allOf(found) : [];
    }
    case 'tagged':
      return findTagged(registry, leaf.name);
    case 'inline':
      return [leaf.registration];
    case 'value':
    case 'fault':
      return [];
  }
}

const allLeavesOf = (registry: Registry, registration: Registration): Leaf[] =>
  sourcesOf(registry, registration).flat().flatMap(leavesOf);

/**
 * Every registration that `registration` depends on, including lazily and through a unit of work.
 */
export const needsOf = (registry: Registry, registration: Registration): Registration[] =>
  allLeavesOf(registry, registration).flatMap((leaf) => targetsOf(registry, leaf));

/**
 * The dependencies that an instance of `registration` may keep a reference to. Services of a unit
 * of work are left out, because they live in that unit's own scope.
 */
export const heldBy = (registry: Registry, registration: Registration): Registration[] =>
  allLeavesOf(registry, registration)
    .filter(({ kind }) => kind !== 'unit')
    .flatMap((leaf) => targetsOf(registry, leaf));
