/** How a build ends: cached and owned, or failed and closed. */

import { addPathToStack } from '../../errors.js';
import { TOO_DEEP } from '../../planning/faults.js';
import { ASYNC_FIRST, messageOf } from '../../values.js';
import { passOn } from '../lifecycle/claims.js';
import { close, isDisposable } from '../lifecycle/hooks.js';
import { lend, sweep, sweepAfter } from '../lifecycle/late.js';
import { hasDuties, own } from '../lifecycle/ownership.js';
import { leave } from '../lifecycle/running.js';
import { type Frame, faultAt, pathOf, realAsker } from '../model/frames.js';
import { addNeed, dropFromCache, Instance, makeReady } from '../model/instances.js';
import type { Lifecycle } from '../model/lifecycle.js';
import { fromPromise } from '../model/pending.js';
import { state } from '../state.js';
import { groupOf, waitingOf } from '../waiting/groups.js';
import { join } from '../waiting/joining.js';

function end(frame: Frame): void {
  const { instance, waiting } = frame;
  state.profiler?.end(frame);
  frame.doing = 'done';
  frame.latest = frame.pending = frame.asked = undefined;
  leave(frame);
  // A view may keep this frame for good, and it must not keep the child that first asked.
  if (instance) instance.frame = undefined;
  if (frame.registration.lifetime !== 'transient') frame.parent = undefined;
  if (waiting) {
    waiting.waiters = [];
    waiting.waits = [];
    waiting.group.above = [];
    waiting.group.below = [];
  }
}

function commit(frame: Frame, value: unknown): void {
  const { instance, registration, waiting, container, lifecycle } = frame;
  for (const waiter of waiting?.waiters ?? []) waiter.resolve();
  if (lifecycle?.stage === 'closed') lend(frame);
  if (registration.inner) passOn(frame.values?.[0], value, container.options.fork?.shared);
  end(frame);
  if (instance) {
    makeReady(instance, value).hookArgs = frame.hookArgs;
    // A value is owned from the moment it is registered, and now needs what its init hook did.
    if (registration.provider.kind === 'value') addNeed(registration.given, instance);
    else own(instance, lifecycle);
    // A singleton's plan has done its job, and is about a fifth of its registration's memory.
    if (registration.cached === instance) registration.plan = undefined;
    sweep(container, lifecycle);
  }
}

/** The members of a cycle are cached together, once the last of them is through. */
export function succeed(frame: Frame, value: unknown): unknown {
  const group = frame.waiting?.group;
  if (!group?.cyclic) commit(frame, value);
  else if (value !== frame.value) {
    throw faultAt(frame, {
      code: 'ERR_CYCLE',
      reason: 'an interceptor swapped it, but its cycle holds the original. Use refLazy().',
    });
  } else if (++group.finished === group.members.length) {
    for (const member of group.members) commit(member, member.value);
  } else if (realAsker(frame.parent)?.waiting?.group !== group) return join(frame, frame.parent);
  return value;
}

/** Closes an object that was made for a build which has failed. */
export function discard(frame: Frame, value: unknown): void {
  const { instance, container, registration, lifecycle, hookArgs } = frame;
  frame.opened = false;
  if (!instance || registration.provider.kind === 'value') return;
  const lost = makeReady(new Instance(container, registration), value);
  lost.hookArgs = hookArgs;
  lost.needs = instance.needs;
  if (hasDuties(lost, lifecycle as Lifecycle, isDisposable(value)))
    close(lost, lifecycle as Lifecycle, ASYNC_FIRST, sweepAfter);
}

/**
 * With many interceptors or nested calls, the stack can run out before the limit is reached. That
 * is reported from this depth, where there is room again. Nearer the top it is the user's own.
 */
const OVERFLOW_DEPTH = 50;

const isOverflow = (error: unknown): boolean =>
  /^(Maximum call stack|too much recursion)/.test(messageOf(error) ?? '');

/** Returns the error to throw. */
export function fail(frame: Frame, thrown: unknown): unknown {
  const overflow = frame.nesting === OVERFLOW_DEPTH && isOverflow(thrown);
  const error = overflow ? faultAt(frame, TOO_DEEP) : thrown;
  if (frame.doing === 'running') addPathToStack(error, pathOf(frame));
  // The builds nearest to an overflow had no stack left to clean up with.
  for (let lost = frame.latest; lost && !lost.waiting && !lost.pending; lost = lost.latest) {
    if (lost.instance?.ready === false) dropFromCache(lost.instance);
  }
  for (const member of groupOf(frame).members) {
    const { instance, doing, opened, value, parent, pending } = member;
    if (doing === 'done') continue;
    const waiting = waitingOf(member);
    waiting.failure = [error];
    for (const waiter of waiting.waiters) waiter.reject(error);
    // Its first asker must not go on waiting for its other members, which may in turn wait for that asker.
    if (pending && member !== frame) fromPromise(Promise.reject(error), pending);
    if (instance) {
      dropFromCache(instance);
      parent?.holder?.lateNeeds?.delete(instance);
    }
    end(member);
    if (opened) discard(member, value);
    sweep(member.container, member.lifecycle);
  }
  return error;
}

/** Inside interceptors, which may try again or give something else, only the object is lost. */
export function failPart(frame: Frame, error: unknown): unknown {
  if (frame.doing !== 'done') frame.doing = 'running';
  if (frame.opened) discard(frame, frame.value);
  return error;
}
