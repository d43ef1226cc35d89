import type { Name } from '../names.js';
import { namesOf } from '../registration/decorators.js';
import type { Registration, Registry } from '../registration/records.js';
import { needsCommit } from '../rules.js';
import { heldBy } from './edges.js';

/** A root's singleton outlives every scope, so it must not be given anything scoped. */
export const outlivesScopes = ({ lifetime, owner }: Registration): boolean =>
  lifetime === 'singleton' && !owner.parent;

type Trail = Map<Registration, Registration | undefined>;

function namesTo(last: Registration, cameFrom: Trail): Name[] {
  const path: Registration[] = [];
  for (let at: Registration | undefined = last; at; at = cameFrom.get(at)) path.push(at);
  return namesOf(path.reverse());
}

/**
 * The dependency path from one of a singleton's dependencies to a service with a commit hook that
 * the singleton would hold on to, or `undefined` if there is none.
 */
export function pathToCommit(home: Registry, singleton: Registration): Name[] | undefined {
  const cameFrom: Trail = new Map(heldBy(home, singleton).map((start) => [start, undefined]));
  for (const registration of cameFrom.keys()) {
    if (registration.lifetime === 'singleton') continue;
    if (needsCommit(registration.hooks)) return namesTo(registration, cameFrom);
    for (const next of heldBy(home, registration)) {
      if (!cameFrom.has(next)) cameFrom.set(next, registration);
    }
  }
  return undefined;
}

/**
 * For each root, the transients that are known to depend on no scoped service. The entry is valid
 * until that root's registrations change.
 */
const cleared = new WeakMap<Registry, { at: number; transients: Set<Registration> }>();

/** The names from one of `starts` to a scoped service, through transients and aliases only. */
export function pathToScoped(root: Registry, starts: Registration[]): Name[] | undefined {
  let known = cleared.get(root);
  if (known?.at !== root.changedAt) known = { at: root.changedAt, transients: new Set() };
  cleared.set(root, known);
  const cameFrom = new Map<Registration, Registration | undefined>(
    starts.map((start) => [start, undefined]),
  );
  for (const registration of cameFrom.keys()) {
    if (registration.lifetime === 'scoped') return namesTo(registration, cameFrom);
    if (registration.lifetime === 'transient' && !known.transients.has(registration)) {
      for (const next of heldBy(root, registration)) {
        if (!cameFrom.has(next)) cameFrom.set(next, registration);
      }
    }
  }
  for (const registration of cameFrom.keys()) known.transients.add(registration);
  return undefined;
}
