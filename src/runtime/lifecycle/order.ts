/** The order of hooks and disposers. */

import { componentsOf } from '../../planning/components.js';
import { homeOf, needsOf } from '../../planning/edges.js';
import { byOrder } from '../../registration/clock.js';
import { innerOf, undecorated } from '../../registration/decorators.js';
import type { Registration } from '../../registration/records.js';
import { find } from '../../registration/registry.js';
import type { Container } from '../model/container.js';
import { type Instance, type Need, readCache } from '../model/instances.js';
import type { Lifecycle } from '../model/lifecycle.js';

function plannedNeeds(container: Container, registration: Registration): Need[] {
  try {
    return needsOf(container, registration);
  } catch {
    // A name transformer that throws must not keep anything from closing.
    return [];
  }
}

/** The outermost decorator of an instance's service, if it has one. */
function decoratorOf({ container, registration }: Instance): Registration | undefined {
  const found = find(container, registration.name);
  return found?.inner && undecorated(found) === registration ? found : undefined;
}

/** What an instance met or, for a lazy reference, what calling it would meet. */
export function needsIn(container: Container, need: Need): Need[] {
  if ('provider' in need) {
    if (homeOf(container, need) !== container) return [];
    const known = need.given ?? readCache(container, need);
    return known ? [known] : plannedNeeds(container, need);
  }
  const needs = [...(need.needs ?? []), ...(need.lateNeeds ?? [])].sort(byOrder);
  // It closes in place of its decorators, so what they need has to outlast it.
  for (let at = decoratorOf(need); at?.inner; at = innerOf(at)) {
    needs.push(...plannedNeeds(container, at));
  }
  return needs;
}

/** What a lifecycle owns, dependencies first. In a cycle the older comes first. */
export function ownedInOrder(container: Container, lifecycle: Lifecycle): Instance[] {
  if (lifecycle.owned.length < 2 || (lifecycle.inAgeOrder && !lifecycle.owned.some(decoratorOf))) {
    return lifecycle.owned;
  }
  const owned = new Set<Need>(lifecycle.owned.sort(byOrder));
  return componentsOf(owned, (need) => needsIn(container, need)).flatMap(
    (cycle) => cycle.filter((need) => owned.has(need)).sort(byOrder) as Instance[],
  );
}
