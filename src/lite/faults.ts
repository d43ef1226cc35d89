/** The builds that are refused. Each code and path is the full resolver's. */

import { cannotResolve, type Fault } from '../errors.js';
import { type Name, quote } from '../names.js';
import { captive, endingOf, MAX_DEPTH, TOO_DEEP } from '../planning/faults.js';
import {
  COMMIT_IN_ROOT,
  COMMIT_NOT_SCOPED,
  commitInSingleton,
  expectCommitOf,
  needsCommit,
} from '../rules.js';
import {
  type Build,
  type Container,
  heldBy,
  lineOf,
  nameOf,
  type Registration,
} from './records.js';

const CYCLE: Fault = { code: 'ERR_CYCLE', reason: 'this is a cycle. Break it with lazy().' };

export const NO_LIST: Fault = {
  code: 'ERR_INVALID_ARGUMENT',
  reason: 'it needs a list, since fluent-di/lite reads neither parameters nor $inject.',
};

export const EMPTY_SLOT: Fault = {
  code: 'ERR_CHAIN_ORDER',
  reason: 'param() and prop() must be followed by val() or ref().',
};

export const noMethod = (hook: Name): Fault => ({
  code: 'ERR_UNKNOWN_MEMBER',
  reason: `it has no method ${quote(hook)}. Check the name.`,
});

export function notRegistered(container: Container, name: Name, isDeclared: boolean): Fault {
  let disposed: Container | undefined = container;
  while (disposed && !disposed.wasDisposed) disposed = disposed.parent;
  let advice = 'Register it first.';
  if (isDeclared)
    advice =
      'It is declared with fromScope(): register it in the child that asks, or pass it in values.';
  else if (disposed) advice = `The resolver was disposed, because ${endingOf(disposed)}`;
  return { code: 'ERR_NOT_REGISTERED', reason: `${quote(name)} is not registered. ${advice}` };
}

/** The error for a fault that `asker` has met, on its way to `further`. */
export function faultAt(asker: Build | undefined, fault: Fault, ...further: Name[]): Error {
  const names = lineOf(asker).flatMap(({ registration }) => registration?.name ?? []);
  return cannotResolve(fault, [...names, ...further]);
}

/** Wiring that leads back to a transient never ends. An alias leaves the verdict to a cached service on the way. */
export function refuseLoop(build: Build): void {
  const { registration, container, depth } = build;
  if (depth > MAX_DEPTH) throw faultAt(build, TOO_DEEP);
  if (registration?.lifetime || !registration?.underWay) return;
  const isAlias = registration.provider === 'alias';
  for (let at = build; at.planned && at.parent; ) {
    at = at.parent;
    if (at.registration === registration && at.container === container) throw faultAt(build, CYCLE);
    if (isAlias && at.registration?.lifetime) return;
  }
}

/** Waiting for `target` never ends if that waits, however indirectly, for the build that asks. */
export function refuseDeadlock(target: Build, asker: Build | undefined): void {
  const line = lineOf(asker);
  // Nobody waits yet for a build that is still on the stack, which is the usual case.
  if (!line.some((build) => build === target || build.waiters)) return;
  const seen = new Set<Build>();
  function visit(build: Build, path: Name[]): void {
    if (line.includes(build)) throw faultAt(asker, CYCLE, ...path, nameOf(build));
    if (build.done || seen.has(build)) return;
    seen.add(build);
    const further = build.registration?.provider === 'alias' ? path : [...path, nameOf(build)];
    for (const next of build.waits ?? []) visit(next, further);
  }
  visit(target, []);
}

/** A root's singleton outlives every scope, so it must not be given `target` if that leads to a scoped service. */
export function refuseCapture(
  container: Container,
  target: Registration,
  asker: Build | undefined,
): void {
  let at = asker?.collecting ? asker : undefined;
  while (at && !at.registration?.lifetime) at = at.planned ? at.parent : undefined;
  if (at?.registration?.lifetime !== 'singleton' || at.container.parent) return;
  const paths = new Map([[target, [target.name]]]);
  for (const [registration, path] of paths) {
    if (registration.lifetime === 'scoped')
      throw faultAt(asker, captive(at.registration, registration.name), ...path);
    for (const next of registration.lifetime ? [] : heldBy(container, registration)) {
      if (!paths.has(next)) paths.set(next, [...path, next.name]);
    }
  }
}

function hasUncommitted({ lifecycle }: Container, registration: Registration): boolean {
  const build = lifecycle.scoped.get(registration);
  if (!build || (build.done && !lifecycle.owned.has(build))) return false;
  return lifecycle.commitOutcome !== 'succeeded';
}

/** A service with a commit hook is built only where somebody is still going to commit it. */
export function refuseUncommitted(build: Build): void {
  const { container, registration, lifecycle } = build;
  if (registration?.lifetime !== 'scoped') throw faultAt(build, COMMIT_NOT_SCOPED);
  if (!container.parent) throw faultAt(build, COMMIT_IN_ROOT);
  for (const { holder } of lineOf(build)) {
    if (holder?.registration?.lifetime === 'singleton' && holder.container === container)
      throw faultAt(build, commitInSingleton(holder.registration, registration.name));
  }
  const fault = expectCommitOf(registration, container, !!lifecycle.commitOutcome, (around) =>
    hasUncommitted(around, registration),
  );
  if (fault) throw faultAt(build, fault);
}

/** Reads a child's singleton's wiring, which also shows what is cached already or is needed lazily. */
export function refuseHeldCommit(build: Build): void {
  const singleton = build.registration as Registration;
  const paths = new Map<Registration, Name[]>([[singleton, []]]);
  for (const [registration, path] of paths) {
    if (needsCommit(registration))
      throw faultAt(build, commitInSingleton(singleton, registration.name), ...path);
    for (const next of heldBy(build.container, registration)) {
      if (next.lifetime !== 'singleton' && !paths.has(next)) paths.set(next, [...path, next.name]);
    }
  }
}
