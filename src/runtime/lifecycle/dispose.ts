/** Ends a lifecycle: waits for its work, disposes the attached children, and closes what it owns. */

import type { Name } from '../../names.js';
import { cannotWaitFor, throwFailures } from '../../rules.js';
import { ASYNC_FIRST, noop, SYNC_FIRST } from '../../values.js';
import type { Writable } from '../../writable.js';
import { dropTable } from '../compiler/cache.js';
import type { Container } from '../container.js';
import type { Asker } from '../resolution/build.js';
import { askerOf } from '../resolution/caller.js';
import { close } from './hooks.js';
import { awaitedIn, type Failure, NONE, recordFailure, Task, takeFailures } from './in-flight.js';
import { afterLateHook, disposeLeftovers } from './leftovers.js';
import type { Lifecycle } from './lifecycle.js';
import { ClosingOrder } from './order.js';
import { ownLatecomers } from './ownership.js';
import { isInside } from './reentry.js';
import { timeoutIn } from './timeouts.js';
import { Limit } from './waiting.js';

/** The one `disposeAsync()` of a lifecycle, which all its callers share. */
export interface Disposal {
  readonly limit: Limit;
  readonly done: Promise<void> | undefined;
  /** A caller waits for `done`, and so is told what has failed. Otherwise the next disposal tells. */
  readonly isAwaited: boolean;
}

function end(container: Container, lifecycle: Lifecycle | undefined): void {
  lifecycle?.close();
  container.reset();
  dropTable(container);
  disposeLeftovers(container, lifecycle);
}

const namesOf = (tasks: readonly Task[]): Name[] =>
  tasks.filter(({ kind }) => kind !== 'call').map(({ name }) => name);

/** The newest first, since it may use an older one. */
const attachedTo = ({ attached }: Container): readonly Container[] =>
  attached ? [...attached].reverse() : NONE;

/** The container, or an attached descendant, whose disposal is under way. */
function disposingIn(container: Container): Container | undefined {
  if (container.lifecycle && container.lifecycle.stage !== 'running') return container;
  return container.attached && attachedTo(container).map(disposingIn).find(Boolean);
}

/** Comes before any wait, since a build may be waiting for just this. */
function abortSignals(container: Container): void {
  container.currentLifecycle().abort();
  for (const child of attachedTo(container)) abortSignals(child);
}

/** Closes all without waiting. It adds what fails to `failures`, and what goes on to `unfinished`. */
function closeNow(container: Container, failures: Failure[], unfinished: Task[]): void {
  ownLatecomers(container);
  const lifecycle = container.attached ? container.currentLifecycle() : container.lifecycle;
  // Nobody else awaits an `afterCommit` hook, so this caller has to hear that one is unfinished.
  const earlierHooks = lifecycle?.commit?.isFollowingUp ? NONE : awaitedIn(container, 'hook');
  const earlierFailures = container.failures?.length ?? 0;
  if (lifecycle) {
    lifecycle.beginDraining();
    abortSignals(container);
    for (const child of attachedTo(container)) closeNow(child, failures, unfinished);
    lifecycle.beginClosing();
    const order = new ClosingOrder(container, lifecycle);
    while (order.hasNext()) close(order.next(), lifecycle, SYNC_FIRST, afterLateHook);
  }
  end(container, lifecycle);
  for (const failure of takeFailures(container, earlierFailures)) failures.push(failure);
  for (const task of awaitedIn(container)) {
    if (task.kind !== 'call' && !earlierHooks.includes(task)) unfinished.push(task);
  }
}

export function dispose(container: Container, via?: Asker): void {
  // This also has compiled code make its builds, which remember the lifecycle that they began in.
  const asker = askerOf(via);
  const { strict } = container.options;
  const disposing = disposingIn(container);
  if (disposing) {
    // Closing the rest now would break the order of the disposal that is under way.
    const isOwnCall = disposing === container && isInside(container, asker);
    if (!isOwnCall && (strict || disposing !== container))
      throw cannotWaitFor(namesOf(awaitedIn(disposing)));
    return;
  }
  const failures: Failure[] = [];
  const unfinished: Task[] = [];
  closeNow(container, failures, unfinished);
  throwFailures(failures);
  if (strict && unfinished.length) throw cannotWaitFor(namesOf(unfinished));
}

/** What fails in a child is the parent's to report, unless the child's own caller hears of it. */
async function disposeAttached(parent: Container, { timeout }: Limit): Promise<void> {
  for (const child of attachedTo(parent)) {
    if (!parent.attached?.has(child)) continue;
    await beginDisposal(child, timeout, false).done?.catch(noop);
    for (const [name, error] of takeFailures(child)) recordFailure(parent, name, error);
  }
}

/** A build that has begun since the disposal did counts only if it holds something that is about to be closed. */
function isInTheWay(task: Task, lifecycle: Lifecycle): boolean {
  if (task.abandoned) return false;
  return (
    task.kind === 'hook' || (task.lifecycle === lifecycle && !!task.build?.instance?.dependencies)
  );
}

async function drain(
  container: Container,
  lifecycle: Lifecycle,
  disposal: Disposal,
  isLater: boolean,
): Promise<void> {
  const { limit } = disposal;
  lifecycle.beginDraining();
  const earlierCalls = awaitedIn(container, 'call');
  const call = new Task('call', container, lifecycle);
  const tasks = container.tasks as readonly Task[];
  // Most scopes have no task but this call.
  const othersThat = (test: (task: Task) => boolean): readonly Task[] =>
    tasks.length === 1 && !call.hasEnded ? NONE : tasks.filter(test);
  abortSignals(container);
  // Builds that are still on the stack first have to end, or to begin to wait.
  if (isLater) await undefined;
  const earlier = othersThat((task) =>
    task.kind === 'call' ? earlierCalls.includes(task) : task.abandoned !== 'for good',
  );
  if (earlier.length) await limit.waitFor(earlier);
  while (container.attached?.size) await disposeAttached(container, limit);
  ownLatecomers(container);

  lifecycle.beginClosing();
  const order = new ClosingOrder(container, lifecycle);
  while (true) {
    const inTheWay = othersThat((task) => isInTheWay(task, lifecycle));
    if (inTheWay.length) await limit.waitFor(inTheWay);
    else if (container.attached?.size) await disposeAttached(container, limit);
    else if (order.hasNext()) close(order.next(), lifecycle, ASYNC_FIRST, afterLateHook);
    else break;
  }
  // In the same turn as the last check, so that nothing can be built in between.
  call.end();
  end(container, lifecycle);
  if (disposal.isAwaited) throwFailures(takeFailures(container));
}

/** Begins or joins the disposal. With `isAwaited`, its `done` reports what has failed. */
function beginDisposal(
  container: Container,
  timeout: number | undefined,
  isAwaited: boolean,
): Disposal {
  const lifecycle: Writable<Lifecycle, 'disposal'> = container.currentLifecycle();
  lifecycle.disposal ??= { limit: new Limit(timeout), done: undefined, isAwaited };
  const disposal: Writable<Disposal, 'done' | 'isAwaited'> = lifecycle.disposal;
  disposal.isAwaited ||= isAwaited;
  disposal.limit.shorten(timeout);
  if (lifecycle.stage === 'running')
    disposal.done = drain(container, lifecycle, disposal, !isAwaited);
  return disposal;
}

/** Gives the end of the disposal, unless that is waiting for this very caller. */
export function disposeAsync(
  container: Container,
  options: unknown,
  via?: Asker,
): Promise<void> | undefined {
  const timeout = timeoutIn('disposeAsync', options);
  const isOwnCall = isInside(container, askerOf(via));
  const { done } = beginDisposal(container, timeout, !isOwnCall);
  return isOwnCall ? undefined : done;
}
