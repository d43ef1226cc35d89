import { CONSUMER_NAME, type Name, RESOLVER_NAME, SERVICES_NAME, SIGNAL_NAME } from '../names.js';
import { tick } from './clock.js';
import { allOf, Registration, type Registry } from './records.js';
import { indexTags, unindexTags } from './tags.js';

const FEW = 8;

/** The built-in names have no owner. That is safe, because a transient's owner is never read. */
const BUILTINS = /* @__PURE__ */ [RESOLVER_NAME, SERVICES_NAME, CONSUMER_NAME, SIGNAL_NAME].map(
  (name) => new Registration(name, undefined as never, { kind: 'builtin' }),
);

export const findBuiltin = (name: Name): Registration | undefined =>
  typeof name === 'string' && name[0] === '$'
    ? BUILTINS.find((each) => each.name === name)
    : undefined;

export function changed(registry: Registry): void {
  registry.changedAt = tick();
}

/** Removes a registry's registrations and settings, and its link to its parent. `options` stay. */
export function clear(registry: Registry): void {
  registry.parent = undefined;
  registry.settings = undefined;
  registry.few = undefined;
  registry.many = undefined;
  registry.tagged = undefined;
  registry.variants = undefined;
  registry.open = undefined;
  registry.section = undefined;
  registry.callee = undefined;
  registry.slot = undefined;
  registry.autowired = registry.options.autowired;
  registry.disposed = true;
  changed(registry);
}

export function findOwn({ few, many }: Registry, name: Name): Registration | undefined {
  if (many) return many.get(name);
  if (few) {
    for (let index = 0; index < few.length; index++) {
      const registration = few[index] as Registration;
      if (registration.name === name) return registration;
    }
  }
  return undefined;
}

/** The nearest registration of a name. It may be a `fromScope` declaration; see `isPresent`. */
export function find(registry: Registry, name: Name): Registration | undefined {
  for (let level: Registry | undefined = registry; level; level = level.parent) {
    const found = findOwn(level, name);
    if (found !== undefined) return found;
  }
  return findBuiltin(name);
}

export const isPresent = (found: Registration | undefined): found is Registration =>
  found !== undefined && found.provider.kind !== 'supplied';

export const isRegistered = (found: Registration | undefined): found is Registration =>
  isPresent(found) && found.provider.kind !== 'builtin';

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
  many ? [...many.values()] : (few ?? []);

/** Adds a registration under a name that the resolver does not have yet. */
export function add(registry: Registry, registration: Registration): void {
  const { few, many } = registry;
  if (many) many.set(registration.name, registration);
  else if (few === undefined) registry.few = [registration];
  else if (few.length < FEW) few.push(registration);
  else {
    registry.many = new Map([...few, registration].map((each) => [each.name, each]));
    registry.few = undefined;
  }
  indexTags(registration);
  changed(registry);
}

/**
 * Replaces `old` with `next`, which takes over its tags and its position among the registrations
 * with the same name or tag.
 */
export function swap(old: Registration, next: Registration): Registration {
  const { owner, name, tags, serial } = old;
  const first = findOwn(owner, name) as Registration;
  const { siblings } = first;
  if (siblings) siblings[siblings.lastIndexOf(old)] = next;
  if (first === old) {
    next.siblings = siblings;
    owner.many?.set(name, next);
    owner.few = owner.few?.map((each) => (each === old ? next : each));
  }
  unindexTags(old);
  indexTags(Object.assign(next, { tags, serial }));
  changed(owner);
  return next;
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

/** Calls `pick` on the resolver and each of its ancestors, and joins the results, root first. */
export function fromEachLevel<R extends Registry, T>(registry: R, pick: (level: R) => T[]): T[] {
  const levels: T[][] = [];
  for (let level: R | undefined = registry; level; level = level.parent) levels.push(pick(level));
  return levels.reverse().flat();
}

export const visibleRegistrations = (registry: Registry): Registration[] =>
  fromEachLevel(registry, ownRegistrations).filter((each) => find(registry, each.name) === each);

export const visibleNames = (registry: Registry): Name[] =>
  visibleRegistrations(registry)
    .filter(isPresent)
    .map((each) => each.name);
