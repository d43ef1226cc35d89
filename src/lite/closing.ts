/** Who closes an object, and with what. */

import { hiddenField } from '../hidden-field.js';
import type { Name } from '../names.js';
import { ASYNC_FIRST, type Callable, isFunction, isObject, peek } from '../values.js';
import { fault } from './faults.js';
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

/** A plain read would prepare a cache for each class that it meets, which costs a short process 2 ms. */
function disposerOf(value: unknown, methods: Name[]): Name | undefined {
  for (const key of isObject(value) ? methods : []) {
    try {
      if (isFunction(Reflect.get(value as object, key))) return key;
    } catch {
      // A guarded object, such as a checked environment, throws on a key that it lacks.
    }
  }
  return undefined;
}

/** Takes charge of what a build has made, if that has to be closed. */
export function own(build: Build): void {
  const { value, registration, lifecycle } = build;
  const { dispose, init, commit, given } = registration as Registration;
  const { owned } = lifecycle as Lifecycle;
  const disposer = disposerOf(value, ASYNC_FIRST);
  if (commit) owned.add(build);
  if (dispose === undefined && !disposer && !init) return;
  if (isObject(value) && !owners.get(value)) owners.set(value, build);
  build.lender = ownerOf(value);
  for (let at = build.container.parent; at; at = at.parent)
    build.isBorrowed ||=
      at === build.lender?.container && build.lender.registration !== registration;
  if (!(dispose ?? (disposer && !given && build.lender === build))) return;
  // Two names of one object close together, after all that need either.
  for (const twin of build.lender !== build && build.lender?.lifecycle === lifecycle ? owned : []) {
    if (twin.lender !== build.lender) continue;
    addNeed(build, twin);
    addNeed(twin, build);
  }
  owned.add(build);
}

export function callHook(hook: Hook, { container, value }: Build, asker: Build): unknown {
  if (isFunction(hook)) return hook(value, container.viewFor(asker));
  const method = peek(value, hook) as Callable;
  if (!isFunction(method)) throw fault('ERR_UNKNOWN_MEMBER', 'no such method', asker);
  return method.call(value);
}

/** What closes a build's object: its hook, unless the object is another's to close, or else its own disposer. */
function closerOf(build: Build, methods: Name[]): Hook | false | undefined {
  const { container, registration, value, lender = build } = build;
  const { dispose, given } = registration as Registration;
  const isOwner = ownerOf(value) === build;
  if (dispose === undefined) return isOwner && disposerOf(value, methods);
  if (build.isBorrowed) return !given && isFunction(dispose) && dispose;
  return (
    !(
      given &&
      lender !== build &&
      (!container.parent || lender.container === container) &&
      lender.registration?.dispose
    ) && dispose
  );
}

/** Closes one object, and says whether that is still going on. A failure is kept for disposal to report. */
export function close(build: Build, methods: Name[]): boolean {
  const { container, value, lender } = build;
  const { owned, running, failures, disposal } = build.lifecycle as Lifecycle;
  // An outage makes a failure for each request, and the first ones say it all.
  const blame = (error: unknown): unknown =>
    (disposal || failures.length < 100) && failures.push([nameOf(build), error]);
  const closer = owned.delete(build) && closerOf(build, methods);
  const outer = state.current;
  const closesForLender =
    closer && lender?.container === container && lender.registration?.dispose === undefined;
  if (lender === build || closesForLender) owners.set(value as object, undefined);
  state.current = new Build(container, undefined, build);
  try {
    const result = closer && callHook(closer, build, state.current);
    if (result !== value && isFunction(peek(result, 'then'))) {
      track(running, Promise.resolve(result).catch(blame));
      return true;
    }
  } catch (error) {
    blame(error);
  } finally {
    state.current = outer;
  }
  return false;
}

/** Keeps some work in `running` until it has ended. */
export function track(running: Lifecycle['running'], work: Promise<unknown>): Promise<unknown> {
  const end = (): boolean => running.delete(tracked);
  const tracked = work.then(end, end);
  running.add(tracked);
  return tracked;
}
