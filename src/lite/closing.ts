/** Who closes an object, and with what. */

import { hiddenField } from '../hidden-field.js';
import type { Name } from '../names.js';
import { disposerOf, isHarmless, MAX_FAILURES, needsCommit, workOf } from '../rules.js';
import { ASYNC_FIRST, type Callable, isFunction, isObject, peek } from '../values.js';
import { faultAt, noMethod } from './faults.js';
import {
  addNeed,
  Build,
  type Hook,
  type Lifecycle,
  nameOf,
  type Registration,
  state,
} from './records.js';

/** An object belongs to the first build that has it, until that has closed it. */
const owners = /* @__PURE__ */ hiddenField<Build | undefined>();

const ownerOf = (value: unknown): Build | undefined =>
  isObject(value) ? owners.get(value) : undefined;

/** Whether the object is another service's, in an ancestor. */
function isBorrowed({ container, registration, lender }: Build): boolean {
  if (!lender || lender.registration === registration) return false;
  for (let at = container.parent; at; at = at.parent) if (at === lender.container) return true;
  return false;
}

/** Two names of one object need each other, so they close together, after all that need either. */
function closeTogether(build: Build, lender: Build): void {
  lender.closer ??= build;
  if (lender.closer === build) return;
  addNeed(build, lender.closer);
  addNeed(lender.closer, build);
}

/** Takes charge of what a build has made, if that has to be closed. */
export function own(build: Build): void {
  const { value, registration, lifecycle } = build;
  const { dispose, init, given } = registration as Registration;
  const disposer = disposerOf(value, ASYNC_FIRST);
  if (needsCommit(registration)) lifecycle.owned.add(build);
  if (dispose === undefined && !disposer && !init) return;
  if (isObject(value) && !owners.get(value)) owners.set(value, build);
  const lender = ownerOf(value);
  build.lender = lender;
  build.isBorrowed ||= isBorrowed(build);
  const usesOwnDisposer = dispose === undefined && disposer && !given && lender === build;
  if (!dispose && !usesOwnDisposer) return;
  if (lender?.lifecycle === lifecycle) closeTogether(build, lender);
  lifecycle.owned.add(build);
}

export function callHook(hook: Hook, { container, value }: Build, asker: Build): unknown {
  if (isFunction(hook)) return hook(value, container.viewFor(asker));
  const method = peek(value, hook) as Callable;
  if (!isFunction(method)) throw faultAt(asker, noMethod(hook));
  return method.call(value);
}

/** Runs a hook of a finished build, so that what the hook asks for is known to come from there. */
export function runHook(hook: Hook, build: Build): unknown {
  const outer = state.current;
  state.current = new Build(build.container, undefined, build);
  try {
    return callHook(hook, build, state.current);
  } finally {
    state.current = outer;
  }
}

/** What closes a build's object: its hook, unless the object is another's to close, or else its own disposer. */
function closerOf(build: Build, methods: Name[]): Hook | undefined {
  const { container, registration, value, lender } = build;
  const { dispose, given } = registration as Registration;
  if (dispose === false) return undefined;
  if (dispose === undefined)
    return ownerOf(value) === build ? disposerOf(value, methods) : undefined;
  // A function may only give back what was borrowed, but a method would close it.
  if (build.isBorrowed) return !given && isFunction(dispose) ? dispose : undefined;
  const isSecondName = given && lender && lender !== build && lender.registration?.dispose;
  if (isSecondName && (!container.parent || lender.container === container)) return undefined;
  return dispose;
}

/** Runs a hook whose failure is kept for disposal to report. Gives its work, if that is still going on. */
export function runReported(hook: Hook, build: Build): Promise<unknown> | undefined {
  const { running, failures, isDisposing } = build.lifecycle;
  const blame = (error: unknown): void => {
    if (isHarmless(hook, error)) return;
    if (isDisposing || failures.length < MAX_FAILURES) failures.push([nameOf(build), error]);
  };
  try {
    const work = workOf(runHook(hook, build), build.value);
    return work && track(running, work.catch(blame));
  } catch (error) {
    blame(error);
    return undefined;
  }
}

/** Closes one object, and says whether that is still going on. */
export function close(build: Build, methods: Name[]): boolean {
  const { container, value, lender, lifecycle } = build;
  const closer = lifecycle.owned.delete(build) ? closerOf(build, methods) : undefined;
  const closesForLender =
    closer && lender?.container === container && lender.registration?.dispose === undefined;
  if (lender === build || closesForLender) owners.set(value as object, undefined);
  return !!closer && !!runReported(closer, build);
}

/** Keeps some work in `running` until it has ended. */
export function track(running: Lifecycle['running'], work: Promise<unknown>): Promise<unknown> {
  const end = (): boolean => running.delete(tracked);
  const tracked = work.then(end, end);
  running.add(tracked);
  return tracked;
}
