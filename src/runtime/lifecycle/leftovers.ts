/**
 * Disposes the instances that become ready after their container was disposed. That happens when `dispose()` cannot
 * wait for an async build, or when `disposeAsync()` times out. These leftovers are still disposed dependents first.
 */

import { ASYNC_FIRST } from '../../values.js';
import type { Writable } from '../../writable.js';
import type { Container } from '../container.js';
import type { Dependency, Instance } from '../instance.js';
import type { Build } from '../resolution/build.js';
import { close, recordIfFailed } from './hooks.js';
import { Task } from './in-flight.js';
import type { Lifecycle } from './lifecycle.js';
import { dependenciesOf, ownedInOrder } from './order.js';

/**
 * Say a disposed child was building `repo`, which waits for the `pool` of its disposed parent. When `pool` arrives, it
 * must stay open until the child has disposed `repo`. This gives `pool` one task for each such asker, which the asker's
 * lifecycle ends later.
 */
export function retainFor(
  askers: Build[],
  { container, instance }: Build,
  lifecycle: Lifecycle,
): void {
  for (const asker of askers) {
    const other: Writable<Lifecycle, 'retained'> | undefined = asker.dependent?.build?.lifecycle;
    if (!other || other === lifecycle || other.stage === 'running') continue;
    // No disposal waits for an abandoned task, but `disposeLeftovers` keeps the task's instance open until the task
    // ends.
    const task = new Task('hook', container, lifecycle, instance);
    task.abandon('for good');
    other.retained = [...(other.retained ?? []), task];
  }
}

/** Adds an instance to `inUse`, with all its direct and indirect dependencies. */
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

/** Disposes the instances that a closed lifecycle still owns, except those that a running task uses. */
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
  // A disposer may have added new instances to `owned` meanwhile.
  lifecycle.setOwned([...kept.reverse(), ...lifecycle.owned]);
  if (!tasks.length && !kept.length)
    (lifecycle.retained as Task[] | undefined)?.splice(0).forEach(afterLateHook);
}

/**
 * Ends a disposer's task. If the disposer was async, this goes on to dispose the dependencies that were kept open for
 * it.
 */
export function afterLateHook(task: Task): void {
  recordIfFailed(task);
  task.end();
  if (!task.isOnStack) disposeLeftovers(task.container, task.lifecycle);
}
