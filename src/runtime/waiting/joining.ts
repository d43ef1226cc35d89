/**
 * What happens when a cached service is asked for while it is being built. If that closes a loop
 * of waits, it is a cycle: an error, unless every build on it already has its object and only
 * lacks members. Those are given each other early.
 */

import { cycle } from '../../planning/faults.js';
import { namesOf } from '../../registration/decorators.js';
import type { Registration } from '../../registration/records.js';
import { buildsTo, type Frame, faultAt, realAsker } from '../model/frames.js';
import { andThen, fromPromise } from '../model/pending.js';
import { state } from '../state.js';
import {
  addEdge,
  canWait,
  type Group,
  groupOf,
  linkAncestors,
  loopBetween,
  mergeGroups,
  waitingOf,
} from './groups.js';

/** A group is past that point once its last member has collected what it needs. */
const mayBeInCycle = ({ members, cyclic, collected }: Group): boolean => {
  const { registration, doing } = members[0] as Frame;
  return cyclic
    ? collected < members.length
    : doing === 'members' && registration.lifetime !== 'transient';
};

function cycleError(loop: Set<Group>, target: Frame, parent: Frame | undefined): Error {
  const ancestors = new Set<Frame>();
  for (let at = parent; at; at = at.parent) ancestors.add(at);
  // Where two resolutions met, part of the loop lies off this one's path.
  const around: Registration[] = [];
  for (let at: Frame | undefined = target; at; ) {
    const group = groupOf(at);
    around.push(at.registration);
    at = ancestors.has(at)
      ? undefined
      : group.below.find((next) => groupOf(next) !== group && loop.has(groupOf(next)));
  }
  return faultAt(parent, cycle([...buildsTo(parent), ...around]), ...namesOf(around));
}

/** A real promise, so that each waiter goes on in its own async context and not in the builder's. */
export const resultOf = (target: Frame, asker?: Frame): Promise<void> =>
  new Promise((resolve, reject) => {
    const waiter = { asker, target, resolve, reject };
    waitingOf(target).waiters.push(waiter);
    if (asker) waitingOf(asker).waits.push(waiter);
  });

/** What `parent` gets when it asks for `target`, a cached service that is not ready. */
export function join(target: Frame, parent: Frame | undefined): unknown {
  let asker = realAsker(parent);
  if (!canWait(asker)) asker = undefined;
  if (asker) {
    linkAncestors(asker);
    const [above, below] = [groupOf(asker), groupOf(target)];
    const loop = above === below || below.below.length ? loopBetween(below, above) : undefined;
    if (loop?.size) {
      if (![...loop].every(mayBeInCycle)) throw cycleError(loop, target, parent);
      mergeGroups(loop);
      return target.value;
    }
    addEdge(asker, target);
  }
  state.profiler?.wait(parent, target);
  const result = fromPromise(resultOf(target, asker));
  result.frame = target;
  // A member of a cycle is given before it is ready.
  return andThen(result, () => (target.instance?.ready ? target.instance : target).value);
}
