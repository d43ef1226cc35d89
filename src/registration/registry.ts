import { type Name, RESOLVER_NAME } from '../names.js';
import { tick } from './clock.js';
import { allOf, createRegistration, type Registration, type Registry } from './records.js';
import { indexTags, ownTagged, unindexTags } from './tags.js';

const FEW = 8;

/** It belongs to no resolver, and as a transient it is never asked for its owner. */
const RESOLVER = /* @__PURE__ */ createRegistration(RESOLVER_NAME, undefined as never, {
  kind: 'resolver',
});

export function changed(registry: Registry): void {
  registry.changedAt = tick();
}

export function findOwn({ few, many }: Registry, name: Name): Registration | undefined {
  if (many !== undefined) return many.get(name);
  if (few !== undefined) {
    for (let index = 0; index < few.length; index++) {
      const registration = few[index] as Registration;
      if (registration.name === name) return registration;
    }
  }
  return undefined;
}

/** The nearest registration of a name. It may be a `fromScope` declaration; see `isPresent`. */
export function find(registry: Registry, name: Name): Registration | undefined {
  for (let level: Registry | undefined = registry; level !== undefined; level = level.parent) {
    const found = findOwn(level, name);
    if (found !== undefined) return found;
  }
  return name === RESOLVER_NAME ? RESOLVER : undefined;
}

export const isPresent = (found: Registration | undefined): found is Registration =>
  found !== undefined && found.provider.kind !== 'supplied';

export const contains = (registry: Registry, name: Name): boolean =>
  isPresent(find(registry, name));

/** Follows aliases as far as they lead to something registered. */
export function findTarget(registry: Registry, name: Name): Registration | undefined {
  const seen = new Set<Registration>();
  let found = find(registry, name);
  while (found?.provider.kind === 'ref' && !found.siblings && !seen.has(found)) {
    seen.add(found);
    found = find(registry, found.provider.name) ?? found;
  }
  return found;
}

/** The first registration of each of the resolver's own names. */
export const ownRegistrations = ({ few, many }: Registry): Registration[] =>
  many !== undefined ? [...many.values()] : (few ?? []);

/** Adds a registration under a name that the resolver does not have yet. */
export function add(registry: Registry, registration: Registration): void {
  const { few, many } = registry;
  if (many !== undefined) many.set(registration.name, registration);
  else if (few === undefined) registry.few = [registration];
  else if (few.push(registration) > FEW) outgrow(registry, few);
  indexTags(registration);
  changed(registry);
}

/** Puts `next` exactly where `old` is: among those of its name, and among those with its tags. */
export function swap(old: Registration, next: Registration): Registration {
  const { owner, name, tags, order } = old;
  const first = findOwn(owner, name) as Registration;
  const { siblings } = first;
  if (siblings) siblings[siblings.lastIndexOf(old)] = next;
  if (first === old) {
    next.siblings = siblings;
    owner.many?.set(name, next);
    owner.few = owner.few?.map((each) => (each === old ? next : each));
  }
  unindexTags(old);
  indexTags(Object.assign(next, { tags, order }));
  changed(owner);
  return next;
}

function outgrow(registry: Registry, few: Registration[]): void {
  registry.many = new Map();
  for (const each of few) registry.many.set(each.name, each);
  registry.few = undefined;
}

export function remove(registry: Registry, name: Name): boolean {
  const first = findOwn(registry, name);
  if (!first) return false;
  allOf(first).forEach(unindexTags);
  registry.many?.delete(name);
  registry.few = registry.few?.filter((each) => each.name !== name);
  changed(registry);
  return true;
}

/** What `pick` finds at each level, parents first, unless a nearer resolver has the same name. */
function visible(registry: Registry, pick: (level: Registry) => Registration[]): Registration[] {
  const levels: Registration[][] = [];
  for (let level: Registry | undefined = registry; level; level = level.parent) {
    levels.push(pick(level).filter((each) => find(registry, each.name)?.owner === level));
  }
  return levels.reverse().flat();
}

export const visibleRegistrations = (registry: Registry): Registration[] =>
  visible(registry, ownRegistrations);

export const visibleNames = (registry: Registry): Name[] =>
  visibleRegistrations(registry)
    .filter(isPresent)
    .map((each) => each.name);

export const findTagged = (registry: Registry, tag: Name): Registration[] =>
  visible(registry, (level) => ownTagged(level, tag));
