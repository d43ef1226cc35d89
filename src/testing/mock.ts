import {
  add,
  allOf,
  badArgument,
  type Container,
  checkName,
  fromEachLevel,
  type Instance,
  innerOf,
  leavesOf,
  misuse,
  moveTo,
  notRegistered,
  ownExisting,
  ownRegistrations,
  quote,
  Registration,
  ref,
  remove,
  sourcesOf,
  targetsOf,
  withValue,
} from '../core.js';

/** Whether what was built from `holder` has one of `targets`, itself or inside its transients. */
function holds(
  { container, registration, needs = [] }: Instance,
  targets: Set<Registration>,
): boolean {
  if (needs.some((need) => 'registration' in need && targets.has(need.registration))) return true;
  // What is not cached leaves no trace of its build, so the plans have to tell.
  const reached = new Set([registration]);
  for (const from of reached) {
    for (const leaf of sourcesOf(container, from).flat().flatMap(leavesOf)) {
      for (const to of leaf.kind === 'lazy' ? [] : targetsOf(container, leaf)) {
        if (targets.has(to)) return true;
        if (to.lifetime === 'transient') reached.add(to);
      }
    }
  }
  return false;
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
    .flatMap(({ cached }) => cached ?? []),
  ...(level.scoped ?? []).flatMap((instance) => instance ?? []),
];

/** Puts a value in the place of a name, in the container and in every ancestor that has the name. */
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
    (instance) => !targets.has(instance.registration) && holds(instance, targets),
  );
  if (holder) {
    throw misuse(
      'mock',
      name,
      `comes too late: ${quote(holder.registration.name)} is built, and holds the real one. Mock first, or make a new fork.`,
    );
  }

  for (const first of firsts) {
    const { owner, order, inner } = first;
    const tags = [...new Set(allOf(first).flatMap((each) => each.tags ?? []))];
    remove(owner, name);
    // Without a child's decorator, the mock in its parent shows through, with that one's tags.
    if (inner && inner.owner !== owner && first !== firsts[0]) continue;
    const registration = withValue(new Registration(name, owner), partial);
    add(owner, Object.assign(registration, { order, tags, hooks: { dispose: false } }));
    ownExisting(registration);
  }
  moveTo(container);
}
