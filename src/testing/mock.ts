import {
  add,
  allOf,
  badArgument,
  type Container,
  checkName,
  fromEachLevel,
  type Instance,
  innerOf,
  misuse,
  moveTo,
  notRegistered,
  ownRegistrations,
  quote,
  Registration,
  ref,
  remove,
  withValue,
} from '../core.js';
import { met, share } from './copy.js';

/**
 * Whether one of `targets` was injected into an instance. A transient dependency with hooks has its
 * own entry in `met`, so those are searched too.
 */
function holds(
  instance: Instance,
  targets: Set<Registration>,
  seen = new Set<Instance>(),
): boolean {
  if (seen.has(instance)) return false;
  seen.add(instance);
  if ([...(met.get(instance) ?? [])].some((each) => targets.has(each.of?.[0] ?? each))) return true;
  return [...(instance.dependencies ?? []), ...(instance.lateDependencies ?? [])].some(
    (need) =>
      'registration' in need &&
      need.registration.lifetime === 'transient' &&
      holds(need, targets, seen),
  );
}

/** A registration and, if it is a decorator, all that it wraps. */
const layersOf = (registration: Registration): Registration[] =>
  registration.inner
    ? [registration, ...layersOf(innerOf(registration) as Registration)]
    : [registration];

const builtIn = (level: Container): Instance[] => [
  ...ownRegistrations(level)
    .flatMap(allOf)
    .flatMap(layersOf)
    .concat([...(level.variants?.values() ?? [])])
    .flatMap(({ cached }) => cached ?? []),
  ...(level.scoped ?? []).flatMap((instance) => instance ?? []),
];

/**
 * Replaces a service with a value, in the container and in every ancestor that registers the name.
 */
export function mock(container: Container, key: unknown, partial: unknown): void {
  const name = checkName('mock', key);
  const firsts = fromEachLevel(container, (level) =>
    ownRegistrations(level).filter((each) => each.name === name),
  );
  if (!firsts.length) {
    const { reason, code } = notRegistered(container, ref(name));
    throw misuse('mock', name, `has nothing to stand in for: ${reason}`, code);
  }
  if (partial === undefined) throw badArgument('mock', 'a value', partial, name);
  const targets = new Set(firsts.flatMap(allOf).flatMap(layersOf));
  const holder = fromEachLevel(container, builtIn).find(
    (instance) =>
      !targets.has(instance.registration.of?.[0] ?? instance.registration) &&
      holds(instance, targets),
  );
  if (holder) {
    throw misuse(
      'mock',
      name,
      `comes too late: ${quote(holder.registration.name)} is built, and holds the real one. Mock first, or make a new fork.`,
    );
  }

  for (const first of firsts) {
    const { owner, serial, inner } = first;
    const tags = [...new Set(allOf(first).flatMap((each) => each.tags ?? []))];
    remove(owner, name);
    // This is a child's decorator of an inherited service. With it removed, the child inherits the
    // parent's mock, and that mock's tags.
    if (inner && inner.owner !== owner && first !== firsts[0]) continue;
    const registration = withValue(new Registration(name, owner), partial);
    add(owner, Object.assign(registration, { serial, tags, hooks: { dispose: false } }));
    share(registration, partial);
  }
  moveTo(container);
}
