import { type Name, RESOLVER_NAME } from '../names.js';
import { tick } from './clock.js';
import { allOf, createRegistration, type Registration, type Registry } from './records.js';

const FEW = 8;

/** It belongs to no resolver, and as a transient it is never asked for its owner. */
const RESOLVER = /* @__PURE__ */ createRegistration(RESOLVER_NAME, undefined as never, {
  kind: 'resolver',
});

export function changed(registry: Registry): void {
  registry.changedAt = tick();
  registry.tagIndex = undefined;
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
  changed(registry);
}

function outgrow(registry: Registry, few: Registration[]): void {
  registry.many = new Map();
  for (const each of few) registry.many.set(each.name, each);
  registry.few = undefined;
}

export function remove(registry: Registry, name: Name): boolean {
  if (!findOwn(registry, name)) return false;
  registry.many?.delete(name);
  registry.few = registry.few?.filter((each) => each.name !== name);
  changed(registry);
  return true;
}

/** What `pick` finds at each level, parents first, less what a nearer resolver hides. */
function visible(registry: Registry, pick: (level: Registry) => Registration[]): Registration[] {
  let found: Registration[] = [];
  for (let level: Registry | undefined = registry; level; level = level.parent) {
    found = pick(level)
      .filter((each) => find(registry, each.name)?.owner === level)
      .concat(found);
  }
  return found;
}

export const visibleRegistrations = (registry: Registry): Registration[] =>
  visible(registry, ownRegistrations);

export const visibleNames = (registry: Registry): Name[] =>
  visibleRegistrations(registry)
    .filter(isPresent)
    .map((each) => each.name);

function indexTags(registry: Registry): Map<Name, Registration[]> {
  const index = new Map<Name, Registration[]>();
  const all = ownRegistrations(registry).flatMap(allOf);
  for (const registration of all.sort((a, b) => a.order - b.order)) {
    for (const tag of registration.tags ?? []) {
      if (!index.get(tag)?.push(registration)) index.set(tag, [registration]);
    }
  }
  return index;
}

export const findTagged = (registry: Registry, tag: Name): Registration[] =>
  visible(registry, (level) => {
    level.tagIndex ??= indexTags(level);
    return level.tagIndex.get(tag) ?? [];
  });
