/** The builds that must not begin. */

import type { Name } from '../../names.js';
import { captive, closing, cycle, MAX_DEPTH, TOO_DEEP } from '../../planning/faults.js';
import { outlivesScopes, pathToCommit } from '../../planning/lifetimes.js';
import type { Registration } from '../../registration/records.js';
import {
  COMMIT_IN_ROOT,
  COMMIT_NOT_SCOPED,
  COMMIT_TOO_LATE,
  commitInSingleton,
} from '../../rules.js';
import { isInside } from '../lifecycle/reentry.js';
import { buildsTo, type Frame, faultAt, isCollecting } from '../model/frames.js';

export function refuseDepth(frame: Frame): void {
  if (frame.nesting >= MAX_DEPTH) throw faultAt(frame, TOO_DEEP);
}

/** A transient whose plan leads back to itself never ends. One whose code does so may. */
export function refuseTransientCycle(frame: Frame): void {
  const { registration, container } = frame;
  for (let at = frame, home = container; at.planned && at.parent; ) {
    at = at.parent;
    if (at.kind === 'build') home = at.container;
    // An alias of a cached service leads back to that one build, which decides what the loop means.
    if (registration.provider.kind === 'ref' && at.registration.lifetime !== 'transient') return;
    if (at.registration === registration && home === container)
      throw faultAt(frame, cycle(buildsTo(frame)));
  }
}

/** The root singleton that would end up holding whatever `frame` collects now. */
export function capturingSingleton(frame: Frame | undefined): Registration | undefined {
  let at = isCollecting(frame) ? frame : undefined;
  while (at?.registration.lifetime === 'transient' && !at.captor)
    at = at.planned ? at.parent : undefined;
  return at?.captor ?? (at && outlivesScopes(at.registration) ? at.registration : undefined);
}

/** `path` leads from what `frame` collects to a scoped service. */
export function refuseCapture(frame: Frame | undefined, ...path: Name[]): void {
  const singleton = capturingSingleton(frame);
  if (singleton) throw faultAt(frame, captive(singleton.name, path.at(-1) as Name), ...path);
}

/** Once instances are being closed, only a disposer or a build under way may have more made. */
export function refuseWhileClosing(frame: Frame): void {
  const { container, parent } = frame;
  if (container.lifecycle?.stage === 'closing' && !isInside(container, parent)) {
    throw faultAt(frame, closing(container));
  }
}

/** A service with a commit hook is built only where somebody is still going to commit it. */
export function refuseUncommitted(frame: Frame): void {
  const { container, registration } = frame;
  if (registration.lifetime !== 'scoped') throw faultAt(frame, COMMIT_NOT_SCOPED);
  if (!container.parent) throw faultAt(frame, COMMIT_IN_ROOT);
  for (let at = frame.parent; at; at = at.parent) {
    if (at.registration.lifetime === 'singleton' && at.container === container)
      throw faultAt(frame, commitInSingleton(at.registration.name, registration.name));
  }
  if (container.lifecycle?.commit?.isSettled || container.scope?.expectCommit?.() === false)
    throw faultAt(frame, COMMIT_TOO_LATE);
}

/** Reads a child's singleton's plans, which also show what is cached already or is needed lazily. */
export function refuseHeldCommit(frame: Frame): void {
  const { container, registration } = frame;
  const path = pathToCommit(container, registration);
  if (path)
    throw faultAt(frame, commitInSingleton(registration.name, path.at(-1) as Name), ...path);
}
