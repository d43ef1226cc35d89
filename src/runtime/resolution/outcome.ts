/** How a build ends: its instance is cached and owned, or the build fails and its object is disposed. */

import { addPathToStack } from '../../errors.js';
import { TOO_DEEP } from '../../planning/faults.js';
import { keepPlan } from '../../planning/plan.js';
import { ASYNC_FIRST, messageOf } from '../../values.js';
import { shareClaim } from '../lifecycle/claims.js';
import { close } from '../lifecycle/hooks.js';
import { afterLateHook, disposeLeftovers, retainFor } from '../lifecycle/leftovers.js';
import { acquire, own } from '../lifecycle/ownership.js';
import { settleLater } from '../pending.js';
import { state } from '../state.js';
import type { Build } from './build.js';
import { join } from './joining.js';
import { faultAt, pathOf, realAsker } from './path.js';
import { askersWaitingFor, cycleOf, releaseWaiters } from './wait-graph.js';

function end(build: Build): void {
  releaseWaiters(build);
  state.profiler?.end(build);
  build.end();
}

function deliver(build: Build, value: unknown): void {
  const { instance, registration, container, lifecycle } = build;
  if (lifecycle?.stage === 'closed') retainFor(askersWaitingFor(build), build, lifecycle);
  if (registration.inner) shareClaim(build.args?.[0], value, container.options.fork?.shared);
  end(build);
  if (!instance) return;
  instance.makeReady(value, build.hookArgs);
  // A value is owned from the moment it is registered. Now it also depends on whatever its init hook resolved.
  if (instance.isGiven) registration.given?.dependOn(instance);
  else own(instance, lifecycle);
  // A built singleton no longer needs its plan, which is about a fifth of the registration's memory.
  if (registration.cached === instance) keepPlan(registration, undefined);
  disposeLeftovers(container, lifecycle);
}

/**
 * Ends a build, and returns the result for its asker. The members of a cycle are cached together, when the last one
 * finishes.
 */
export function succeed(build: Build, value: unknown): unknown {
  const cycle = cycleOf(build);
  if (!cycle) {
    deliver(build, value);
    return value;
  }
  if (value !== build.value) {
    const reason = 'an interceptor swapped it, but its cycle holds the original. Use refLazy().';
    throw faultAt(build, { code: 'ERR_CYCLE', reason });
  }
  const isLast = cycle.noteFinished();
  if (isLast) for (const member of cycle.members) deliver(member, member.value);
  const asker = realAsker(build.parent);
  const isAskedByMember = asker && cycleOf(asker) === cycle;
  return isLast || isAskedByMember ? value : join(build, build.parent);
}

/** Disposes an object that was made for a build which has failed. */
export function discard(build: Build, value: unknown): void {
  const { instance, lifecycle } = build;
  build.setOpened(false);
  if (!instance || !lifecycle || instance.isGiven) return;
  const lost = instance.standIn(value, build.hookArgs);
  if (acquire(lost, lifecycle)) close(lost, lifecycle, ASYNC_FIRST, afterLateHook);
}

/**
 * With many interceptors or nested calls, the stack can overflow before `MAX_DEPTH` is reached. The build at this
 * depth, which has room on the stack again, turns that into ERR_TOO_DEEP. An overflow in a shallower build is a bug in
 * the user's code, and is passed on.
 */
const OVERFLOW_DEPTH = 50;

const isOverflow = (error: unknown): boolean =>
  /^(Maximum call stack|too much recursion)/.test(messageOf(error) ?? '');

/** Removes from the cache the builds nearest to a stack overflow, which had no room left to clean up themselves. */
function forgetStranded(build: Build): void {
  for (
    let at = build.latest;
    at && !(at.waits || at.hasJoined || at.pending || at.failure);
    at = at.latest
  ) {
    if (at.instance && !at.instance.isReady) at.container.dropFromCache(at.instance);
  }
}

function endInFailure(build: Build, error: unknown, isCause: boolean): void {
  const { instance, isOpened, value, parent, pending, container, lifecycle } = build;
  build.noteFailure(error);
  releaseWaiters(build);
  // Reject this member's asker now. The rest of the cycle may be waiting for that asker, so waiting for the cycle could
  // hang.
  if (pending && !isCause) settleLater(pending, error, true);
  if (instance) {
    container.dropFromCache(instance);
    parent?.dependent?.forgetDependency(instance);
  }
  end(build);
  if (isOpened) discard(build, value);
  disposeLeftovers(container, lifecycle);
}

/** Fails a build, and with it the rest of its cycle. Returns the error to throw. */
export function fail(build: Build, thrown: unknown): unknown {
  const isTooDeep = build.depth === OVERFLOW_DEPTH && isOverflow(thrown);
  const error = isTooDeep ? faultAt(build, TOO_DEEP) : thrown;
  if (build.phase === 'running') addPathToStack(error, pathOf(build));
  forgetStranded(build);
  for (const member of cycleOf(build)?.members ?? [build]) {
    if (member.phase !== 'done') endInFailure(member, error, member === build);
  }
  return error;
}

/** Fails one attempt inside interceptors. They may retry or return something else, so only the object is disposed. */
export function failAttempt(build: Build, error: unknown): unknown {
  build.enter('running');
  if (build.isOpened) discard(build, build.value);
  return error;
}
