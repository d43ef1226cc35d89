/** How a build ends: cached and owned, or failed and forgotten. */

import { TOO_DEEP } from '../../planning/faults.js';
import { hold, isTracked } from '../lifecycle/ownership.js';
import type { Frame } from '../model.js';
import { groupOf, waitingOf } from '../waiting/joining.js';
import { listen, Pending, settle } from '../waiting/pending.js';
import { dropCell } from './cache.js';
import { faultAt } from './frames.js';

function close(frame: Frame): void {
  frame.phase = 'done';
  frame.latest = undefined;
  if (frame.cell) {
    // A view may keep this frame for good, and it must not keep the child that first asked.
    frame.parent = frame.cell.frame = undefined;
    if (frame.waiting) frame.waiting.askers = frame.waiting.waiters = [];
  }
}

function keep(frame: Frame, value: unknown): void {
  const { registration } = frame;
  // A value is held from the moment it is registered, and what build() makes never is.
  if (
    frame.cell ? registration.provider.kind !== 'value' : isTracked(registration) && !frame.extra
  ) {
    hold(frame.container, registration, value, frame.lifecycle, frame.hookArgs);
  }
}

function commit(frame: Frame, value: unknown): void {
  const { cell, waiting } = frame;
  keep(frame, value);
  if (cell) {
    cell.ready = true;
    cell.value = value;
    // A singleton's plan has done its job, and is about a fifth of its registration's memory.
    if (frame.registration.cell === cell) frame.registration.plan = undefined;
  }
  if (waiting) for (const waiter of waiting.waiters) waiter.resolve([value]);
  close(frame);
}

/** The members of a group are cached together, once the last of them is through. */
export function succeed(frame: Frame, value: unknown): unknown {
  const group = frame.waiting?.group;
  if (!group) commit(frame, value);
  else if (value !== frame.instance) {
    throw faultAt(frame, {
      code: 'ERR_CYCLE',
      reason: 'an interceptor swapped it, but its cycle holds the original. Use refLazy().',
    });
  } else {
    waitingOf(frame).finished = true;
    if (group.every((member) => member.waiting?.finished)) {
      for (const member of group) commit(member, member.instance);
    }
  }
  return value;
}

/**
 * With many interceptors or nested calls, the stack can run out before the limit is reached. That
 * is reported from this depth, where there is room again. Nearer the top it is the user's own.
 */
const OVERFLOW_DEPTH = 50;

const isOverflow = (error: unknown): boolean =>
  error instanceof Error && /^(Maximum call stack|too much recursion)/.test(error.message);

/** Returns the error to throw. */
export function fail(frame: Frame, thrown: unknown): unknown {
  const overflow = frame.depth === OVERFLOW_DEPTH && isOverflow(thrown);
  const error = overflow ? faultAt(frame, TOO_DEEP) : thrown;
  // The builds nearest to an overflow had no stack left to clean up with.
  for (let lost = frame.latest; lost && !lost.waiting; lost = lost.latest) {
    if (lost.cell && !lost.cell.ready) dropCell(lost.container, lost.registration, lost.cell);
  }
  for (const member of groupOf(frame)) {
    if (member.phase === 'done') continue;
    if (member.cell) dropCell(member.container, member.registration, member.cell);
    // It is not cached, but it has opened whatever it opens.
    if (member.initialised) keep(member, member.instance);
    const waiting = waitingOf(member);
    waiting.failure = [error];
    for (const waiter of waiting.waiters) waiter.reject(error);
    close(member);
  }
  return error;
}

/** Follows a build that has to wait, so that it fails cleanly and disposal can wait for it. */
export function follow(frame: Frame, made: Pending): Pending {
  const { lifecycle, registration } = frame;
  const pending = new Pending([registration.name, ...made.cause]);
  waitingOf(frame).cause = pending.cause;
  registration.irregular = true;
  lifecycle.building ??= new Set();
  lifecycle.building.add(frame);
  listen(made, (failed, outcome) => {
    settle(pending, failed, failed ? fail(frame, outcome) : outcome);
    lifecycle.building?.delete(frame);
    lifecycle.wake?.();
  });
  return pending;
}
