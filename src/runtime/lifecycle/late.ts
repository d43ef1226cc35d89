/** Whatever ends late is closed then, before what it needs. */

import { ASYNC_FIRST } from '../../values.js';
import type { Container } from '../model/container.js';
import type { Frame } from '../model/frames.js';
import type { Instance, Need } from '../model/instances.js';
import type { Lifecycle } from '../model/lifecycle.js';
import { close, report } from './hooks.js';
import { needsIn, ownedInOrder } from './order.js';
import { leave, Task } from './running.js';

declare module '../model/lifecycle.js' {
  interface Lifecycle {
    /** Each keeps open a late instance of an ancestor, which one of this lifecycle's builds was given. */
    loans?: Task[];
  }
}

/** Keeps a late instance open for the builds of other containers that waited for it, and are late too. */
export function lend({ container, lifecycle, holder, waiting }: Frame): void {
  for (const { asker } of waiting?.waiters ?? []) {
    const other = asker?.holder?.frame?.lifecycle;
    if (!other || other === lifecycle || other.stage === 'running') continue;
    const loan = new Task(container, lifecycle as Lifecycle, holder);
    loan.overdue = 'stop';
    other.loans = [...(other.loans ?? []), loan];
  }
}

/** Closes what a lifecycle that has ended still owns, except what its running work is using. */
export function sweep(container: Container, lifecycle: Lifecycle | undefined): void {
  if (lifecycle?.stage !== 'closed' || !(lifecycle.owned.length || lifecycle.loans)) return;
  const held = new Set<Need>();
  function hold(holder: Instance | undefined): void {
    const reached = new Set<Need>(holder && [holder]);
    for (const need of reached) {
      if (!held.has(need)) for (const next of needsIn(container, need)) reached.add(next);
      held.add(need);
    }
  }
  const running =
    container.running?.filter(
      (work) => (work.lifecycle ?? work.holder?.frame?.lifecycle) === lifecycle,
    ) ?? [];
  const owned = ownedInOrder(container, lifecycle).reverse();
  lifecycle.owned = [];
  for (const work of owned.length ? running : []) hold(work.holder);
  const kept = owned.filter((instance) => {
    if (held.has(instance)) return true;
    const task = close(instance, lifecycle, ASYNC_FIRST, sweepAfter);
    if (task && task.place >= 0) {
      running.push(task);
      hold(instance);
    }
    return false;
  });
  lifecycle.owned = [...kept.reverse(), ...lifecycle.owned];
  if (!running.length && !kept.length) lifecycle.loans?.splice(0).forEach(sweepAfter);
}

/** Ends a hook and, if that took time, closes what was kept open for it. */
export function sweepAfter(task: Task): void {
  report(task);
  leave(task);
  if (!task.calling) sweep(task.container, task.lifecycle);
}
