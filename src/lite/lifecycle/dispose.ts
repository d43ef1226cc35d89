/** Ends a lifecycle: waits for its tasks, disposes the attached children, and then disposes the owned instances. */

import { misuse } from '../../errors.js';
import type { Name } from '../../names.js';
import { cannotWaitFor, throwFailures } from '../../rules.js';
import { ASYNC_FIRST, SYNC_FIRST } from '../../values.js';
import type { Writable } from '../../writable.js';
import { attachedTo, type Container, reset } from '../container.js';
import type { Asker } from '../resolution/build.js';
import { close } from './hooks.js';
import {
  addTask,
  enterStage,
  type Failure,
  isDisposing,
  type Lifecycle,
  recordFailure,
  takeFailures,
} from './lifecycle.js';
import { closingOrder } from './order.js';
import { isInside } from './reentry.js';

type Ending = Writable<Lifecycle, 'disposal' | 'isAwaited' | 'leftovers'>;

/** Runs before the disposal waits for anything, since a build may be waiting for its `$signal`. */
function abortSignals(container: Container): void {
  container.lifecycle.abort();
  for (const child of attachedTo(container)) abortSignals(child);
}

/** The parent reports a child's failures, unless someone awaits the child's own `disposeAsync()`. */
async function disposeAttached(parent: Container, parentLifecycle: Lifecycle): Promise<void> {
  for (const child of attachedTo(parent)) {
    const { lifecycle } = child;
    if (!parent.attached?.has(child)) continue;
    await beginDisposal(child, true);
    if (lifecycle.isAwaited) continue;
    for (const failure of takeFailures(lifecycle, 0)) recordFailure(parentLifecycle, failure);
  }
}

/** Disposes the instances one by one, each when no task is running. */
async function drain(container: Container, lifecycle: Lifecycle): Promise<void> {
  const { tasks } = lifecycle;
  while (tasks.size) await Promise.all(tasks);
  while (container.lifecycle === lifecycle && container.attached?.size)
    await disposeAttached(container, lifecycle);
  // A disposer can be recognised while it is on the stack, but not once it has awaited something.
  queueMicrotask(() => enterStage(lifecycle, 'closing'));
  for (const instance of closingOrder(container, lifecycle)) {
    // A child may have been disposed while it waited for this instance. Its late services have to close first.
    for (const { lifecycle: other } of instance.build?.waiters ?? []) {
      if (other !== lifecycle && other.leftovers) await other.leftovers;
    }
    close(instance, ASYNC_FIRST);
    while (tasks.size) await Promise.all(tasks);
  }
  enterStage(lifecycle, 'closed');
  if (container.lifecycle === lifecycle)
    reset(container, lifecycle.isAwaited ? [] : lifecycle.failures);
}

/** Whether the container, or an attached descendant, is being disposed. */
const hasDisposalUnderWay = (container: Container): boolean =>
  isDisposing(container.lifecycle) || attachedTo(container).some(hasDisposalUnderWay);

/** Disposes without waiting. Adds errors to `failures`, and each container's async disposers to `unfinished`. */
function closeNow(container: Container, failures: Failure[], unfinished: Name[][]): void {
  const lifecycle: Ending = container.lifecycle;
  const earlierFailures = lifecycle.failures.length;
  const names: Name[] = [];
  enterStage(lifecycle, 'draining');
  abortSignals(container);
  for (const child of attachedTo(container)) closeNow(child, failures, unfinished);
  for (const instance of closingOrder(container, lifecycle))
    if (close(instance, SYNC_FIRST)) names.push(instance.registration.name);
  reset(container, lifecycle.failures);
  if (lifecycle.tasks.size) {
    // The builds that are still under way are disposed when they end, and the next disposal waits for that.
    lifecycle.leftovers = drain(container, lifecycle);
    addTask(container.lifecycle, lifecycle.leftovers);
    unfinished.push(names);
  } else enterStage(lifecycle, 'closed');
  failures.push(...takeFailures(lifecycle, earlierFailures));
}

export function dispose(container: Container, asker: Asker | undefined): void {
  if (isDisposing(container.lifecycle) && isInside(container, asker)) return;
  if (hasDisposalUnderWay(container)) throw cannotWaitFor([]);
  const failures: Failure[] = [];
  const unfinished: Name[][] = [];
  closeNow(container, failures, unfinished);
  throwFailures(failures);
  if (unfinished.length) throw cannotWaitFor(unfinished.flat());
}

/** Begins the disposal, or joins the one under way. With `isLater`, the code on the stack finishes first. */
function beginDisposal(container: Container, isLater: boolean): Promise<void> | undefined {
  const lifecycle: Ending = container.lifecycle;
  if (!isDisposing(lifecycle)) {
    enterStage(lifecycle, 'draining');
    abortSignals(container);
    lifecycle.disposal = isLater
      ? Promise.resolve().then(() => drain(container, lifecycle))
      : drain(container, lifecycle);
  }
  return lifecycle.disposal;
}

export async function disposeAsync(container: Container, asker: Asker | undefined): Promise<void> {
  const lifecycle: Ending = container.lifecycle;
  const isOwnCall = isInside(container, asker);
  // The caller may be a disposer that has awaited something. Joining the disposal would make it wait for itself.
  if (lifecycle.stage === 'closing' && !isOwnCall) {
    const reason = 'was called again while disposers are running. Await the first call.';
    throw misuse('disposeAsync', undefined, reason, 'ERR_ASYNC');
  }
  lifecycle.isAwaited ||= !isOwnCall;
  const disposal = beginDisposal(container, isOwnCall);
  if (isOwnCall) return;
  await disposal;
  throwFailures(lifecycle.failures);
}
