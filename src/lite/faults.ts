/** The builds that are refused. Each code and path is the full resolver's. */

import { DependencyResolverException, type ErrorCode, type Fault, showPath } from '../errors.js';
import type { Name } from '../names.js';
import { COMMIT_IN_ROOT, COMMIT_NOT_SCOPED, COMMIT_TOO_LATE, commitInSingleton } from '../rules.js';
import {
  type Build,
  type Container,
  lineOf,
  nameOf,
  type Registration,
  wiredTo,
} from './records.js';

const MAX_DEPTH = 600;

export function fault(code: ErrorCode, reason: string, asker?: Build, ...further: Name[]): Error {
  const path = [
    ...lineOf(asker).flatMap(({ registration }) => registration?.name ?? []),
    ...further,
  ];
  return new DependencyResolverException(`${showPath(path)}: ${reason}`, code, path);
}

/** Wiring that leads back to a transient never ends. An alias leaves the verdict to a cached service on the way. */
export function refuseLoop(build: Build): void {
  const { registration, container, depth = 0 } = build;
  if (depth > MAX_DEPTH) throw fault('ERR_TOO_DEEP', 'too deep', build);
  if (registration?.lifetime || !registration?.underWay) return;
  const isAlias = registration.provider === 'alias';
  for (let at = build; at.planned && at.parent; ) {
    at = at.parent;
    if (at.registration === registration && at.container === container)
      throw fault('ERR_CYCLE', 'a cycle', build);
    if (isAlias && at.registration?.lifetime) return;
  }
}

/** Waiting for `target` never ends if that waits, however indirectly, for the build that asks. */
export function refuseDeadlock(target: Build, asker: Build | undefined): void {
  const line = lineOf(asker);
  const seen = new Set<Build>();
  function visit(build: Build, path: Name[]): void {
    if (line.includes(build)) throw fault('ERR_CYCLE', 'a cycle', asker, ...path, nameOf(build));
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
      throw fault('ERR_LIFETIME', 'a singleton needs it, but it is scoped', asker, ...path);
    for (const next of registration.lifetime ? [] : wiredTo(container, registration)) {
      if (!paths.has(next)) paths.set(next, [...path, next.name]);
    }
  }
}

const refused = ({ code, reason }: Fault, build: Build, ...further: Name[]): Error =>
  fault(code, reason, build, ...further);

/** A service with a commit hook is built only where somebody is still going to commit it. */
export function refuseUncommitted(build: Build): void {
  const { container, registration, lifecycle } = build;
  if (registration?.lifetime !== 'scoped') throw refused(COMMIT_NOT_SCOPED, build);
  if (!container.parent) throw refused(COMMIT_IN_ROOT, build);
  for (const { holder } of lineOf(build)) {
    if (holder?.registration?.lifetime === 'singleton' && holder.container === container)
      throw refused(commitInSingleton(nameOf(holder), registration.name), build);
  }
  if (lifecycle.isCommitSettled || container.scope?.expectCommit?.() === false)
    throw refused(COMMIT_TOO_LATE, build);
}

/** Reads a child's singleton's wiring, which also shows what is cached already or is needed lazily. */
export function refuseHeldCommit(build: Build): void {
  const singleton = build.registration as Registration;
  const paths = new Map<Registration, Name[]>([[singleton, []]]);
  for (const [registration, path] of paths) {
    if (registration.commit)
      throw refused(commitInSingleton(singleton.name, registration.name), build, ...path);
    for (const next of wiredTo(build.container, registration)) {
      if (next.lifetime !== 'singleton' && !paths.has(next)) paths.set(next, [...path, next.name]);
    }
  }
}
