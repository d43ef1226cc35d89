/**
 * What happens when a cached service is asked for while it is being built. If that closes a loop
 * of waits, it is a cycle: an error, unless every build on it already has its object and only
 * lacks members. Those are given each other early.
 */

import { cycle } from '../../planning/faults.js';
import { namesOf } from '../../registration/decorators.js';
import type { Registration } from '../../registration/records.js';
import { andThen, asResultOf, fromPromise } from '../pending.js';
import { state } from '../state.js';
import type { Asker, Build } from './build.js';
import { buildsTo, faultAt, realAsker } from './path.js';
import { addWait, canWait, endOf, type Group, groupOf, mergeGroups } from './wait-graph.js';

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
  // Where two resolutions met, part of the loop lies off this one's path.
  const around: Registration[] = [];
  for (let at: Build | undefined = target; at; at = nextOnLoop(at)) around.push(at.registration);
  return faultAt(asker, cycle([...buildsTo(asker), ...around]), ...namesOf(around));
}

/** What `asker` gets when it asks for `target`, a cached service that is not ready. */
export function join(target: Build, asker: Asker | undefined): unknown {
  const real = realAsker(asker);
  const waiting = canWait(real) ? real : undefined;
  const loop = waiting && addWait(waiting, target);
  if (loop) {
    if (![...loop].every(mayBeInCycle)) throw cycleError(loop, target, asker);
    mergeGroups(loop);
    return target.value;
  }
  state.profiler?.wait(asker, target);
  const end = asResultOf(target, fromPromise(endOf(target, waiting)));
  // A member of a cycle is given before it is ready.
  return andThen(end, () => (target.instance?.isReady ? target.instance : target).value);
}
