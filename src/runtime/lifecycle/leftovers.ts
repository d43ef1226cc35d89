/** A build or a hook may outlast its lifecycle. What it delivers is closed then, before what it needs. */

import { ASYNC_FIRST } from '../../values.js';
import type { Writable } from '../../writable.js';
import type { Container } from '../container.js';
import type { Dependency, Instance } from '../instance.js';
import type { Build } from '../resolution/build.js';
import { close, recordIfFailed } from './hooks.js';
import { Task } from './in-flight.js';
import type { Lifecycle } from './lifecycle.js';
import { dependenciesOf, ownedInOrder } from './order.js';

/** Keeps a late build's instance open for the builds of other containers that waited for it, and are late too. */
export function retainFor(
  askers: Build[],
  { container, instance }: Build,
  lifecycle: Lifecycle,
): void {
  for (const asker of askers) {
    const other: Writable<Lifecycle, 'retained'> | undefined = asker.dependent?.build?.lifecycle;
    if (!other || other === lifecycle || other.stage === 'running') continue;
    // Nothing waits for such a task, but what it uses stays open until it ends.
    const task = new Task('hook', container, lifecycle, instance);
    task.abandon('for good');
    other.retained = [...(other.retained ?? []), task];
  }
}

/** Adds an instance to `inUse`, with all that it depends on. */
function markInUse(
  inUse: Set<Dependency>,
  container: Container,
  instance: Instance | undefined,
): void {
  const waiting: Dependency[] = instance ? [instance] : [];
  for (const each of waiting) {
    if (inUse.has(each)) continue;
    inUse.add(each);
    for (const dependency of dependenciesOf(container, each)) waiting.push(dependency);
  }
}

/** Closes what a lifecycle that has ended still owns, except what its tasks are using. */
export function disposeLeftovers(container: Container, lifecycle: Lifecycle | undefined): void {
  if (lifecycle?.stage !== 'closed' || !(lifecycle.owned.length || lifecycle.retained)) return;
  const tasks = (container.tasks ?? []).filter(
    (task) => (task.lifecycle ?? task.instance?.build?.lifecycle) === lifecycle,
  );
  const leftovers = [...ownedInOrder(container, lifecycle)].reverse();
  lifecycle.setOwned([]);
  const inUse = new Set<Dependency>();
  if (leftovers.length) for (const task of tasks) markInUse(inUse, container, task.instance);

  const kept: Instance[] = [];
  for (const instance of leftovers) {
    if (inUse.has(instance)) {
      kept.push(instance);
      continue;
    }
    const task = close(instance, lifecycle, ASYNC_FIRST, afterLateHook);
    if (!task || task.hasEnded) continue;
    tasks.push(task);
    markInUse(inUse, container, instance);
  }
  // A disposer may have delivered more.
  lifecycle.setOwned([...kept.reverse(), ...lifecycle.owned]);
  if (!tasks.length && !kept.length)
    (lifecycle.retained as Task[] | undefined)?.splice(0).forEach(afterLateHook);
}

/** Ends a disposer's task and, if that took time, closes what was kept open for it. */
export function afterLateHook(task: Task): void {
  recordIfFailed(task);
  task.end();
  if (!task.isOnStack) disposeLeftovers(task.container, task.lifecycle);
}
