/** Reads the chain of an asker's parents: for the path in an error, and for `$consumer`. */

import { cannotResolve, type DependencyResolverException, type Fault } from '../../errors.js';
import { CONSUMER_NAME, type Name, printable } from '../../names.js';
import { CACHED_CONSUMER } from '../../planning/faults.js';
import { namesOf, wraps } from '../../registration/decorators.js';
import type { Registration } from '../../registration/records.js';
import { type Asker, Build } from './build.js';

const isAlias = (asker: Asker): boolean =>
  asker instanceof Build && asker.registration.provider.kind === 'ref';

/** The nearest build at or above `asker` that constructs something. Aliases and callers are skipped. */
export function realAsker(asker: Asker | undefined): Build | undefined {
  let at = asker;
  while (at && (!(at instanceof Build) || isAlias(at))) at = at.parent;
  return at;
}

export function buildsTo(asker: Asker | undefined): Registration[] {
  const path: Registration[] = [];
  for (let at = asker; at; at = at.parent) if (at instanceof Build) path.push(at.registration);
  return path.reverse();
}

export const pathOf = (asker: Asker | undefined): Name[] => namesOf(buildsTo(asker));

export const faultAt = (
  asker: Asker | undefined,
  fault: Fault,
  ...further: Name[]
): DependencyResolverException => cannotResolve(fault, [...pathOf(asker), ...further]);

/** Whether `asker` is a decorator that is getting its inner service. */
export const decorates = (asker: Asker | undefined, registration: Registration): boolean =>
  asker instanceof Build && wraps(asker.registration, registration);

/** The value of `$consumer`: the name of the service that `asker` is being built for. */
export function consumerOf(asker: Asker | undefined): string | undefined {
  let at = asker;
  while (at && isAlias(at)) at = at.parent;
  if (at && at.registration.lifetime !== 'transient')
    throw faultAt(asker, CACHED_CONSUMER, CONSUMER_NAME);
  while (at?.parent && (isAlias(at.parent) || decorates(at.parent, at.registration)))
    at = at.parent;
  return at?.parent && printable(at.parent.registration.name);
}
