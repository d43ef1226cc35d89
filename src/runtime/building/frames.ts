import { cannotResolve, type DependencyResolverException, type Fault } from '../../errors.js';
import type { Name } from '../../names.js';
import { CYCLE, captive, MAX_DEPTH, TOO_DEEP } from '../../planning/faults.js';
import { outlivesScopes } from '../../planning/lifetimes.js';
import type { Registration } from '../../registration/records.js';
import { lifecycleOf } from '../lifecycle/ownership.js';
import type { Container, Frame } from '../model.js';
import { state } from '../state.js';
import { notReady, Pending } from '../waiting/pending.js';

export function pathOf(frame: Frame | undefined): Name[] {
  const path: Name[] = [];
  for (let at = frame; at; at = at.parent) path.push(at.registration.name);
  return path.reverse();
}

export const faultAt = (
  frame: Frame | undefined,
  fault: Fault,
  ...further: Name[]
): DependencyResolverException => cannotResolve(fault, [...pathOf(frame), ...further]);

const isCollecting = (frame: Frame | undefined): boolean =>
  frame?.phase === 'arguments' || frame?.phase === 'members';

export function createFrame(
  container: Container,
  registration: Registration,
  parent: Frame | undefined,
): Frame {
  const depth = parent ? parent.depth + 1 : 0;
  if (depth >= MAX_DEPTH) throw faultAt(parent, TOO_DEEP, registration.name);
  return {
    container,
    lifecycle: lifecycleOf(container),
    registration,
    parent,
    latest: undefined,
    depth,
    planned: isCollecting(parent),
    phase: 'running',
    cell: undefined,
    plan: undefined,
    extra: undefined,
    values: undefined,
    members: undefined,
    instance: undefined,
    initialised: false,
    hookArgs: undefined,
    waiting: undefined,
  };
}

/** A transient whose plan leads back to itself never ends. One whose code does so may. */
export function refuseTransientCycle(frame: Frame): void {
  for (let at = frame; at.planned && at.parent; ) {
    at = at.parent;
    // An alias of a cached service leads back to that one build, which decides what the loop means.
    if (at.cell && frame.registration.provider.kind === 'ref') return;
    if (at.registration === frame.registration && at.container === frame.container) {
      throw faultAt(frame, CYCLE);
    }
  }
}

/** The root singleton that would end up holding whatever `frame` collects now. */
export function capturingSingleton(frame: Frame | undefined): Registration | undefined {
  let at = isCollecting(frame) ? frame : undefined;
  while (at?.registration.lifetime === 'transient') at = at.planned ? at.parent : undefined;
  return at && outlivesScopes(at.registration) ? at.registration : undefined;
}

/** `path` leads from what `frame` collects to a scoped service. */
export function refuseCapture(frame: Frame | undefined, ...path: Name[]): void {
  const singleton = capturingSingleton(frame);
  if (singleton) throw faultAt(frame, captive(singleton.name, path.at(-1) as Name), ...path);
}

/** The build on whose behalf a public method is called, given the build that its view is tied to. */
export function askerOf(viewed?: Frame): Frame | undefined {
  let asker = state.current ?? viewed;
  // Compiled code could not tell a nested call who asks, so it is not used for this one.
  if (asker) asker.registration.irregular = true;
  while (asker?.phase === 'done') asker = asker.parent;
  return asker;
}

/** The value for a caller who cannot wait. */
export function requireReady<T>(value: T | Pending, asker: Frame | undefined): T {
  if (value instanceof Pending) throw notReady([...pathOf(asker), ...value.cause]);
  return value;
}
