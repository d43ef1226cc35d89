/** Ends a lifecycle: closes all that it owns, in order. */

import { misuse } from '../errors.js';
import type { Name } from '../names.js';
import { componentsOf } from '../planning/components.js';
import { cannotWaitFor, throwFailures } from '../rules.js';
import { ASYNC_FIRST, SYNC_FIRST } from '../values.js';
import { close, track } from './closing.js';
import {
  type Build,
  type Container,
  type Lifecycle,
  lineOf,
  nameOf,
  type Registration,
  reset,
  wiredTo,
} from './records.js';

const byAge = (a: { serial?: number }, b: { serial?: number }): number =>
  (a.serial ?? 0) - (b.serial ?? 0);

/** What a lifecycle owns, each after what it needs, also through a lazy reference. In a cycle, the older first. */
export function inOrder(container: Container, { owned, scoped }: Lifecycle): Build[] {
  if (owned.size < 2) return [...owned];
  function needsOf(need: Build | Registration): (Build | Registration)[] {
    if ('container' in need) return [...(need.needs ?? [])].sort(byAge);
    // An ancestor's singleton sees nothing of this container.
    if (need.lifetime === 'singleton' && need.owner !== container) return [];
    const known = need.given ?? need.built ?? scoped.get(need);
    return known ? [known] : wiredTo(container, need);
  }
  return componentsOf<Build | Registration>([...owned].sort(byAge), needsOf).flatMap((cycle) =>
    (cycle as Build[]).filter((each) => owned.has(each)).sort(byAge),
  );
}

/** Gives one build after the other, dependents first. A disposer may have more built meanwhile. */
function* toClose(container: Container, lifecycle: Lifecycle): Iterable<Build> {
  let left: Build[] = [];
  while (lifecycle.owned.size) {
    if (left.length !== lifecycle.owned.size) left = inOrder(container, lifecycle);
    yield left.pop() as Build;
  }
}

function empty(container: Container): void {
  reset(container);
  container.wasDisposed = true;
}

/** The newest first, since it may use an older one. */
const attachedTo = ({ attached = new Set() }: Container): Container[] => [...attached].reverse();

/** Comes before any wait, since a build may be waiting for just this. */
function abortSignals(container: Container): void {
  container.lifecycle.isAborted = true;
  container.lifecycle.controller?.abort();
  for (const child of attachedTo(container)) abortSignals(child);
}

/** What fails in a child is the parent's to report, unless the child's own caller hears of it. */
async function disposeAttached(parent: Container, { failures }: Lifecycle): Promise<void> {
  for (const child of attachedTo(parent)) {
    const { lifecycle } = child;
    if (!parent.attached?.has(child)) continue;
    await beginDisposal(child, true);
    if (!lifecycle.isAwaited) failures.push(...lifecycle.failures.splice(0));
  }
}

/** Closes each build only when no other work is running. */
async function drain(container: Container, lifecycle: Lifecycle): Promise<void> {
  const { running } = lifecycle;
  while (running.size) await Promise.all(running);
  while (container.lifecycle === lifecycle && container.attached?.size)
    await disposeAttached(container, lifecycle);
  // From the next turn on, a caller may be a disposer that has been waiting.
  queueMicrotask(() => {
    lifecycle.inHook = true;
  });
  for (const build of toClose(container, lifecycle)) {
    // A child that was disposed while it waited for this build closes what it has made of it.
    for (const { lifecycle: theirs } of build.waiters ?? []) {
      if (theirs !== lifecycle && theirs.leftovers) await theirs.leftovers;
    }
    close(build, ASYNC_FIRST);
    while (running.size) await Promise.all(running);
  }
  lifecycle.ended = true;
  if (container.lifecycle !== lifecycle) return;
  empty(container);
  if (!lifecycle.isAwaited) container.lifecycle.failures = lifecycle.failures;
}

/** Whether `asker` is a build or a hook that the container's disposal would wait for. */
export const isInside = (container: Container, asker: Build | undefined): boolean =>
  lineOf(asker).some(
    (build) =>
      build.container === container && (build.registration ?? container.lifecycle.isDisposing),
  ) || attachedTo(container).some((child) => isInside(child, asker));

const isDisposing = (container: Container): boolean =>
  container.lifecycle.isDisposing || attachedTo(container).some(isDisposing);

/** Closes all without waiting. It adds what fails to `failures`, and what goes on to `unfinished`. */
function closeNow(
  container: Container,
  failures: Lifecycle['failures'],
  unfinished: Name[][],
): void {
  const { lifecycle } = container;
  const known = lifecycle.failures.length;
  const names: Name[] = [];
  lifecycle.isDisposing = true;
  abortSignals(container);
  for (const child of attachedTo(container)) closeNow(child, failures, unfinished);
  for (const build of toClose(container, lifecycle))
    if (close(build, SYNC_FIRST)) names.push(nameOf(build));
  empty(container);
  if (lifecycle.running.size) {
    // What is still under way is closed when it ends, and the next disposal waits for that.
    lifecycle.leftovers = drain(container, lifecycle);
    track(container.lifecycle.running, lifecycle.leftovers);
    unfinished.push(names);
  } else lifecycle.ended = true;
  container.lifecycle.failures = lifecycle.failures;
  failures.push(...lifecycle.failures.splice(known));
}

export function dispose(container: Container, asker: Build | undefined): void {
  if (container.lifecycle.isDisposing && isInside(container, asker)) return;
  if (isDisposing(container)) throw cannotWaitFor([]);
  const failures: Lifecycle['failures'] = [];
  const unfinished: Name[][] = [];
  closeNow(container, failures, unfinished);
  throwFailures(failures);
  if (unfinished.length) throw cannotWaitFor(unfinished.flat());
}

/** Begins or joins the disposal. With `later`, the code that is on the stack gets to end first. */
function beginDisposal(container: Container, later: boolean): Lifecycle['disposal'] {
  const { lifecycle } = container;
  if (!lifecycle.isDisposing) {
    lifecycle.isDisposing = true;
    abortSignals(container);
    lifecycle.disposal = later
      ? Promise.resolve().then(() => drain(container, lifecycle))
      : drain(container, lifecycle);
  }
  return lifecycle.disposal;
}

export async function disposeAsync(container: Container, asker: Build | undefined): Promise<void> {
  const { lifecycle } = container;
  const isOwnCall = isInside(container, asker);
  // The caller may be a disposer that cannot be told from the outside, and would wait for itself.
  if (lifecycle.inHook && !isOwnCall) {
    const reason = 'was called again while disposers are running. Await the first call.';
    throw misuse('disposeAsync', undefined, reason, 'ERR_ASYNC');
  }
  lifecycle.isAwaited ||= !isOwnCall;
  const disposal = beginDisposal(container, isOwnCall);
  if (isOwnCall) return;
  await disposal;
  throwFailures(lifecycle.failures);
}
