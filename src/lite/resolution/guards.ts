/** The checks that refuse a build: cycles, lifetimes, commits and disposal. */

import type { Name } from '../../names.js';
import { captive, closing, MAX_DEPTH, TOO_DEEP } from '../../planning/faults.js';
import {
  COMMIT_IN_ROOT,
  COMMIT_NOT_SCOPED,
  commitInSingleton,
  expectCommitOf,
  needsCommit,
} from '../../rules.js';
import type { Container } from '../container.js';
import { pathTo } from '../edges.js';
import { readCache } from '../instance.js';
import { isDisposing } from '../lifecycle/lifecycle.js';
import type { Registration } from '../registration.js';
import type { Asker, Build } from './build.js';
import { CYCLE } from './faults.js';
import { askersTo, faultAt } from './path.js';

export function refuseToBegin(build: Build): void {
  const { container, registration, depth } = build;
  if (depth > MAX_DEPTH) throw faultAt(build, TOO_DEEP);
  if (!registration.lifetime && registration.underWay) refuseTransientCycle(build);
  if (needsCommit(registration)) refuseUncommitted(build);
  if (registration.lifetime === 'singleton' && container.parent) refuseHeldCommit(build);
}

/** A service that is first built during disposal could depend on one that is closed already. */
export function refuseWhileClosing(build: Build): void {
  if (build.isLate && isDisposing(build.lifecycle)) throw faultAt(build, closing(build.container));
}

/** A transient whose arguments or properties lead back to itself would be built for ever. */
function refuseTransientCycle(build: Build): void {
  const { container, registration } = build;
  for (let at: Asker = build; at.isPlanned && at.parent; ) {
    at = at.parent;
    if (at.registration === registration && at.container === container) throw faultAt(build, CYCLE);
    // The alias leads on to this cached service, where `refuseDeadlock` reports the cycle.
    if (registration.provider === 'alias' && at.registration?.lifetime) return;
  }
}

/** Waiting for `target` would never end if `target` waits, directly or not, for the asker or one of its parents. */
export function refuseDeadlock(target: Build, asker: Asker | undefined): void {
  const askers = askersTo(asker);
  // Usually all the askers are still on the stack, and nobody waits for them yet.
  if (!askers.some((each) => each === target || each.waiters)) return;
  const seen = new Set<Build>();
  function visit(build: Build, path: Name[]): void {
    const { name, provider } = build.registration;
    if (askers.includes(build)) throw faultAt(asker, CYCLE, ...path, name);
    if (build.isDone || seen.has(build)) return;
    seen.add(build);
    for (const next of build.waits ?? [])
      visit(next, provider === 'alias' ? path : [...path, name]);
  }
  visit(target, []);
}

/** The root's singleton that would end up holding whatever `asker` collects now. */
function capturingSingleton(asker: Asker | undefined): Registration | undefined {
  let at = asker?.isCollecting ? asker : undefined;
  while (at && !at.registration?.lifetime) at = at.isPlanned ? at.parent : undefined;
  const isCaptor = at?.registration?.lifetime === 'singleton' && !at.container.parent;
  return isCaptor ? at?.registration : undefined;
}

const isScoped = ({ lifetime }: Registration): boolean => lifetime === 'scoped';

/** A root's singleton outlives every scope, so it must not be given a `target` that leads to a scoped service. */
export function refuseCapture(
  container: Container,
  target: Registration,
  asker: Asker | undefined,
): void {
  const singleton = capturingSingleton(asker);
  if (!singleton || target.lifetime === 'singleton') return;
  const path = pathTo(container, target, isScoped);
  if (path) throw faultAt(asker, captive(singleton, path.at(-1) as Name), ...path);
}

function hasUncommitted({ lifecycle }: Container, registration: Registration): boolean {
  const instance = readCache(lifecycle, registration);
  if (!instance || (instance.isReady && !lifecycle.owned.has(instance))) return false;
  return lifecycle.commit?.stage !== 'succeeded';
}

/** A service with a commit hook may only be built in a scope that is still going to be committed. */
function refuseUncommitted(build: Build): void {
  const { container, registration, lifecycle } = build;
  if (!isScoped(registration)) throw faultAt(build, COMMIT_NOT_SCOPED);
  if (!container.parent) throw faultAt(build, COMMIT_IN_ROOT);
  for (const { dependent } of askersTo(build)) {
    if (dependent?.registration.lifetime === 'singleton' && dependent.container === container)
      throw faultAt(build, commitInSingleton(dependent.registration, registration.name));
  }
  const isSettled = !!lifecycle.commit && lifecycle.commit.stage !== 'running';
  const fault = expectCommitOf(registration, container, isSettled, (around) =>
    hasUncommitted(around, registration),
  );
  if (fault) throw faultAt(build, fault);
}

/** A child's singleton must not hold a service with a commit hook, not even a cached or lazy one. */
function refuseHeldCommit(build: Build): void {
  const { container, registration } = build;
  const path = pathTo(container, registration, needsCommit);
  if (path)
    throw faultAt(build.parent, commitInSingleton(registration, path.at(-1) as Name), ...path);
}
