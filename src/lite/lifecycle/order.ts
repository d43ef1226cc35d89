/** The order of commit hooks and disposers. */

import { componentsOf } from '../../planning/components.js';
import { byOrder } from '../../registration/clock.js';
import type { Container } from '../container.js';
import { needsOf } from '../edges.js';
import { type Dependency, Instance, readCache } from '../instance.js';
import type { Lifecycle } from './lifecycle.js';

/** The instances that a lifecycle owns, dependencies first. Within a cycle, the older instance comes first. */
export function ownedInOrder(container: Container, lifecycle: Lifecycle): Instance[] {
  const { owned } = lifecycle;
  if (owned.size < 2) return [...owned];
  /** The services that an instance has used or, for a lazy reference, those that calling it would use. */
  function dependenciesOf(subject: Dependency): Dependency[] {
    if (subject instanceof Instance) return [...(subject.dependencies ?? [])].sort(byOrder);
    // An ancestor's singleton cannot depend on anything in this container.
    if (subject.lifetime === 'singleton' && subject.owner !== container) return [];
    const known = subject.given ?? readCache(lifecycle, subject);
    return known ? [known] : needsOf(container, subject);
  }
  return componentsOf<Dependency>([...owned].sort(byOrder), dependenciesOf).flatMap((cycle) =>
    (cycle as Instance[]).filter((each) => owned.has(each)).sort(byOrder),
  );
}

/** Yields the owned instances, dependents first. It sorts again if a disposer has built a new service. */
export function* closingOrder(container: Container, lifecycle: Lifecycle): Iterable<Instance> {
  let left: Instance[] = [];
  while (lifecycle.owned.size) {
    if (left.length !== lifecycle.owned.size) left = ownedInOrder(container, lifecycle);
    yield left.pop() as Instance;
  }
}
