/** Ends a lifecycle: waits for its tasks, disposes the attached children, and then disposes the owned instances. */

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
  /** A caller awaits `done`, and so hears of the failures. Otherwise the next disposal reports them. */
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

/** The attached children. The newest comes first, since it may use an older one. */
const attachedTo = ({ attached }: Container): readonly Container[] =>
  attached ? [...attached].reverse() : NONE;

/** The container, or an attached descendant, whose disposal is under way. */
function disposingIn(container: Container): Container | undefined {
  if (container.lifecycle && container.lifecycle.stage !== 'running') return container;
  return container.attached && attachedTo(container).map(disposingIn).find(Boolean);
}

/** Runs before the disposal waits for anything, since a build may be waiting for its `$signal`. */
function abortSignals(container: Container): void {
  container.currentLifecycle().abort();
  for (const child of attachedTo(container)) abortSignals(child);
}

/** Disposes without waiting. Adds errors to `failures`, and the tasks that are still running to `unfinished`. */
function closeNow(container: Container, failures: Failure[], unfinished: Task[]): void {
  ownLatecomers(container);
  const lifecycle = container.attached ? container.currentLifecycle() : container.lifecycle;
  // Hooks that were already running have their own callers, and are not reported. Nobody awaits an `afterCommit` hook,
  // so that one is.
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
  // `askerOf` also makes running compiled code create its builds, which must remember the lifecycle that is about to
  // end.
  const asker = askerOf(via);
  const { strict } = container.options;
  const disposing = disposingIn(container);
  if (disposing) {
    // Disposing the remaining instances now would break the order of the disposal that is under way.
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

/** The parent reports a child's failures, unless someone awaits the child's own `disposeAsync()`. */
async function disposeAttached(parent: Container, { timeout }: Limit): Promise<void> {
  for (const child of attachedTo(parent)) {
    if (!parent.attached?.has(child)) continue;
    await beginDisposal(child, timeout, false).done?.catch(noop);
    for (const [name, error] of takeFailures(child)) recordFailure(parent, name, error);
  }
}

/**
 * Whether the next disposer has to wait for a task. A build that began during the disposal counts only if it uses an
 * instance that is about to be disposed.
 */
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
  // Let the builds that are on the stack end or become tasks first.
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
  // No `await` since the last check, so nothing can have been built in between.
  call.end();
  end(container, lifecycle);
  if (disposal.isAwaited) throwFailures(takeFailures(container));
}

/** Begins the disposal, or joins the one under way. With `isAwaited`, `done` rejects if a disposer has failed. */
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

/**
 * Returns a promise for the end of the disposal. A caller that the disposal itself waits for gets `undefined`, or both
 * would hang.
 */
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
