/**
 * Handles a request for a cached service that is still being built. Usually the asker just waits. If that wait would
 * close a loop, there is a cycle. A cycle is an error, unless every build on it already has its object and only lacks
 * members. Those builds are given each other's unfinished objects.
 */

import { cycle } from '../../planning/faults.js';
import { namesOf } from '../../registration/decorators.js';
import type { Registration } from '../../registration/records.js';
import { andThen, asResultOf, fromPromise, Pending, settleSoon } from '../pending.js';
import { state } from '../state.js';
import type { Asker, Build } from './build.js';
import { buildsTo, faultAt, realAsker } from './path.js';
import {
  addWaiter,
  canWait,
  endOf,
  type Group,
  groupOf,
  loopClosedBy,
  mergeGroups,
} from './wait-graph.js';

function mayBeInCycle(group: Group): boolean {
  if (group.isCycle) return group.isCollecting;
  const { registration, phase } = group.members[0] as Build;
  return phase === 'members' && registration.lifetime !== 'transient';
}

function cycleError(loop: Set<Group>, target: Build, asker: Asker | undefined): Error {
  const ancestors = new Set<Asker>();
  for (let at = asker; at; at = at.parent) ancestors.add(at);
  function nextOnLoop(build: Build): Build | undefined {
    const group = groupOf(build);
    if (ancestors.has(build)) return undefined;
    return group.below.find((next) => groupOf(next) !== group && loop.has(groupOf(next)));
  }
  // If two concurrent resolutions wait for each other, part of the loop is not on this asker's path.
  const around: Registration[] = [];
  for (let at: Build | undefined = target; at; at = nextOnLoop(at)) around.push(at.registration);
  return faultAt(asker, cycle([...buildsTo(asker), ...around]), ...namesOf(around));
}

/**
 * A waiter has to go on in its own async context, which takes a promise. Two askers of a scoped service within one
 * resolution share their context, so a request is spared that promise.
 */
function pendingEndOf(target: Build, asker: Build | undefined): Pending {
  const isSameContext =
    asker?.origin === target.origin && target.registration.lifetime === 'scoped';
  if (!isSameContext) return fromPromise(endOf(target, asker));
  const pending = new Pending();
  addWaiter(target, asker, (failure) => settleSoon(pending, failure?.[0], !!failure));
  return pending;
}

/** The result of `target`, a cached service that is not ready: a `Pending` or, in a cycle, the unfinished object. */
export function join(target: Build, asker: Asker | undefined): unknown {
  const real = realAsker(asker);
  const waiting = canWait(real) ? real : undefined;
  const loop = waiting && loopClosedBy(waiting, target);
  if (loop) {
    if (![...loop].every(mayBeInCycle)) throw cycleError(loop, target, asker);
    mergeGroups(loop);
    return target.value;
  }
  state.profiler?.wait(asker, target);
  const end = asResultOf(target, pendingEndOf(target, waiting));
  // A member of a cycle is handed to the other members before its instance is ready.
  return andThen(end, () => (target.instance?.isReady ? target.instance : target).value);
}
