/** The checks that refuse a build: depth, cycles, lifetimes, commits and disposal. */

import type { Fault } from '../../errors.js';
import type { Name } from '../../names.js';
import { captive, closing, cycle, MAX_DEPTH, TOO_DEEP } from '../../planning/faults.js';
import { outlivesScopes, pathToCommit } from '../../planning/lifetimes.js';
import type { Registration } from '../../registration/records.js';
import {
  COMMIT_IN_ROOT,
  COMMIT_NOT_SCOPED,
  commitInSingleton,
  expectCommitOf,
  needsCommit,
} from '../../rules.js';
import type { Container } from '../container.js';
import { isInside } from '../lifecycle/reentry.js';
import { type Asker, Build } from './build.js';
import { captorOf } from './caller.js';
import { buildsTo, faultAt } from './path.js';

export function refuseToBegin(build: Build): void {
  if (build.depth >= MAX_DEPTH) throw faultAt(build, TOO_DEEP);
  if (build.registration.lifetime === 'transient') refuseTransientCycle(build);
}

/** The further checks for a build whose result is cached or owned. */
export function refuseToRemember(build: Build): void {
  const { container, registration } = build;
  refuseWhileClosing(build);
  if (needsCommit(registration.hooks)) refuseUncommitted(build);
  if (registration.lifetime === 'singleton' && container.parent && container.options.hasCommitHooks)
    refuseHeldCommit(build);
}

/**
 * A transient whose plan leads back to itself would be built for ever. One that resolves itself in its own code may
 * stop, and is allowed.
 */
function refuseTransientCycle(build: Build): void {
  const { registration, container } = build;
  let at: Asker = build;
  let home = container;
  while (at.isPlanned && at.parent) {
    at = at.parent;
    if (at instanceof Build) home = at.container;
    // The alias leads on to this cached service, where `join` decides whether the loop is an error.
    if (registration.provider.kind === 'ref' && at.registration.lifetime !== 'transient') return;
    if (at.registration === registration && home === container)
      throw faultAt(build, cycle(buildsTo(build)));
  }
}

/** The root singleton that would end up holding whatever `asker` collects now. */
export function capturingSingleton(asker: Asker | undefined): Registration | undefined {
  let at = asker?.isCollecting ? asker : undefined;
  while (at?.registration.lifetime === 'transient' && !captorOf(at))
    at = at.isPlanned ? at.parent : undefined;
  return captorOf(at) ?? (at && outlivesScopes(at.registration) ? at.registration : undefined);
}

/** Throws if a root's singleton would hold a scoped service. `path` leads from `asker` to that service. */
export function refuseCapture(asker: Asker | undefined, ...path: Name[]): void {
  const singleton = capturingSingleton(asker);
  if (singleton) throw faultAt(asker, captive(singleton, path.at(-1) as Name), ...path);
}

/** Once disposers run, only a disposer or a build under way may have a new instance built. */
function refuseWhileClosing(build: Build): void {
  const { container, parent } = build;
  if (container.lifecycle?.stage === 'closing' && !isInside(container, parent)) {
    throw faultAt(build, closing(container));
  }
}

/** A service with a commit hook may only be built in a scope that is still going to be committed. */
function refuseUncommitted(build: Build): void {
  const { container, registration } = build;
  if (registration.lifetime !== 'scoped') throw faultAt(build, COMMIT_NOT_SCOPED);
  if (!container.parent) throw faultAt(build, COMMIT_IN_ROOT);
  for (let at = build.parent; at; at = at.parent) {
    if (at.registration.lifetime === 'singleton' && at.container === container)
      throw faultAt(build, commitInSingleton(at.registration, registration.name));
  }
  const fault = faultOfCommit(container, registration);
  if (fault) throw faultAt(build, fault);
}

function hasUncommitted(container: Container, registration: Registration): boolean {
  const instance = container.readCache(registration);
  if (!instance || instance.ownership?.status === 'disposed') return false;
  return !container.lifecycle?.commit?.hasSucceeded;
}

/**
 * Tells the scope's adapter that a service will need a commit. Returns a fault if the scope cannot commit that service.
 */
export function faultOfCommit(container: Container, registration: Registration): Fault | undefined {
  const isSettled = !!container.lifecycle?.commit?.isSettled;
  return expectCommitOf(registration.hooks, container, isSettled, (around) =>
    hasUncommitted(around, registration),
  );
}

/**
 * A child's singleton must not hold a service with a commit hook. Reading the plans also finds a cached or lazy one.
 */
function refuseHeldCommit(build: Build): void {
  const { container, registration } = build;
  const path = pathToCommit(container, registration);
  if (path) throw faultAt(build, commitInSingleton(registration, path.at(-1) as Name), ...path);
}
