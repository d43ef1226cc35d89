/** The order of hooks and disposers. */

import { componentsOf } from '../../planning/components.js';
import { homeOf, needsOf } from '../../planning/edges.js';
import { byOrder } from '../../registration/clock.js';
import { type Instance, type Need, readCache } from '../building/instances.js';
import type { Container } from '../container.js';
import type { Lifecycle } from './lifecycle.js';

/** What an instance met or, for a lazy reference, what calling it would meet. */
function needsIn(container: Container, need: Need): Need[] {
  if (!('provider' in need))
    return [...(need.needs ?? []), ...(need.lateNeeds ?? [])].sort(byOrder);
  if (homeOf(container, need) !== container) return [];
  const known = need.given ?? readCache(container, need);
  try {
    return known ? [known] : needsOf(container, need);
  } catch {
    // A name transformer that throws must not keep anything from closing.
    return [];
  }
}

/** What a lifecycle owns, dependencies first. In a cycle the older comes first. */
export function ownedInOrder(container: Container, lifecycle: Lifecycle): Instance[] {
  if (lifecycle.inAgeOrder || lifecycle.owned.length < 2) return lifecycle.owned;
  const owned = new Set<Need>(lifecycle.owned.sort(byOrder));
  return componentsOf(owned, (need) => needsIn(container, need)).flatMap(
    (cycle) => cycle.filter((need) => owned.has(need)).sort(byOrder) as Instance[],
  );
}
