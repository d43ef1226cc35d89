/** The order of hooks and disposers. */

import { componentsOf } from '../../planning/components.js';
import { homeOf, needsOf } from '../../planning/edges.js';
import { byOrder } from '../../registration/clock.js';
import { innerOf, undecorated } from '../../registration/decorators.js';
import type { Registration } from '../../registration/records.js';
import { find } from '../../registration/registry.js';
import type { Container } from '../container.js';
import { type Dependency, Instance } from '../instance.js';
import type { Lifecycle } from './lifecycle.js';

function plannedNeeds(container: Container, registration: Registration): Dependency[] {
  try {
    return needsOf(container, registration);
  } catch {
    // A name transformer that throws must not keep the instances from being disposed.
    return [];
  }
}

/** The outermost decorator of an instance's service, if it has one. */
function decoratorOf({ container, registration }: Instance): Registration | undefined {
  const found = find(container, registration.name);
  return found?.inner && undecorated(found) === registration ? found : undefined;
}

/** The services that an instance has used or, for a lazy reference, those that calling it would use. */
export function dependenciesOf(container: Container, subject: Dependency): Dependency[] {
  if (!(subject instanceof Instance)) {
    if (homeOf(container, subject) !== container) return [];
    const known = subject.given ?? container.readCache(subject);
    return known ? [known] : plannedNeeds(container, subject);
  }
  const found = [...(subject.dependencies ?? []), ...(subject.lateDependencies ?? [])].sort(
    byOrder,
  );
  // Only the undecorated instance is disposed, so the dependencies of its decorators have to outlast it too.
  for (let at = decoratorOf(subject); at?.inner; at = innerOf(at))
    found.push(...plannedNeeds(container, at));
  return found;
}

/** An instance becomes ready after its dependencies, so `owned` usually needs no sorting. */
const isSorted = ({ owned, isInAgeOrder }: Lifecycle): boolean =>
  owned.length < 2 || (isInAgeOrder && !owned.some(decoratorOf));

function sorted(container: Container, instances: readonly Instance[]): Instance[] {
  const owned = new Set<Dependency>([...instances].sort(byOrder));
  return componentsOf(owned, (each) => dependenciesOf(container, each)).flatMap(
    (cycle) => cycle.filter((each) => owned.has(each)).sort(byOrder) as Instance[],
  );
}

/** The instances that a lifecycle owns, dependencies first. Within a cycle, the older instance comes first. */
export const ownedInOrder = (container: Container, lifecycle: Lifecycle): readonly Instance[] =>
  isSorted(lifecycle) ? lifecycle.owned : sorted(container, lifecycle.owned);

/**
 * Takes a lifecycle's instances out one by one, dependents first. It sorts again if a disposer has built a new service.
 */
export class ClosingOrder {
  readonly #container: Container;
  readonly #lifecycle: Lifecycle;
  /** The length of `owned` after the last `next()`. While that is unchanged, `owned` is still sorted. */
  #left = 0;

  constructor(container: Container, lifecycle: Lifecycle) {
    this.#container = container;
    this.#lifecycle = lifecycle;
  }

  hasNext(): boolean {
    return this.#lifecycle.owned.length > 0;
  }

  next(): Instance {
    const lifecycle = this.#lifecycle;
    if (lifecycle.owned.length !== this.#left && !isSorted(lifecycle))
      lifecycle.setOwned(sorted(this.#container, lifecycle.owned));
    this.#left = lifecycle.owned.length - 1;
    return lifecycle.takeLast() as Instance;
  }
}
