/** `commit()`: runs the commit hooks of a scope's instances, and then starts their `afterCommit` hooks. */

import {
  commitAfterDisposal,
  commitFromInside,
  nextToCommit,
  runAfterCommit,
} from '../../rules.js';
import type { Writable } from '../../writable.js';
import type { Container } from '../container.js';
import type { Instance } from '../instance.js';
import type { Hook } from '../registration.js';
import type { Asker } from '../resolution/build.js';
import { askersTo } from '../resolution/path.js';
import { runAsTask, runHook } from './hooks.js';
import { addTask, isDisposing, type Lifecycle } from './lifecycle.js';
import { ownedInOrder } from './order.js';
import { isInside } from './reentry.js';

/** Starts the `afterCommit` hooks, as a task that a disposal waits for. */
function followUp(container: Container, lifecycle: Lifecycle, owned: Instance[]): void {
  const due = owned.filter(({ registration }) => registration.afterCommit);
  // If dispose() is called meanwhile, it closes the services that the remaining hooks would use.
  const run = (instance: Instance): Promise<unknown> | undefined =>
    container.lifecycle === lifecycle
      ? runAsTask(instance.registration.afterCommit as Hook, instance)
      : undefined;
  if (due.length) addTask(lifecycle, runAfterCommit(container, due, run));
}

/** The one commit of a lifecycle, which all callers of `commit()` share. */
export class Commit {
  readonly stage: 'running' | 'succeeded' | 'failed' = 'running';
  readonly outcome: Promise<void>;
  /** The commit is a task itself, so that a disposal waits for it. */
  readonly #task: Promise<unknown>;

  constructor(container: Container, lifecycle: Lifecycle) {
    this.outcome = this.#run(container, lifecycle);
    this.#task = addTask(lifecycle, this.outcome);
  }

  /** Looks for the next hook after each one, since a hook may build more services. */
  async #run(
    this: Writable<Commit, 'stage'>,
    container: Container,
    lifecycle: Lifecycle,
  ): Promise<void> {
    const committed = new Set<Instance>();
    let owned: Instance[];
    try {
      while (true) {
        do await Promise.all([...lifecycle.tasks].filter((task) => task !== this.#task));
        while (lifecycle.tasks.size > 1);
        if (container.lifecycle !== lifecycle) throw commitAfterDisposal();
        owned = ownedInOrder(container, lifecycle);
        const due = owned.filter((each) => each.registration.commit && !committed.has(each));
        const next = nextToCommit(due, ({ registration }) => registration);
        if (!next) break;
        committed.add(next);
        const result = runHook(next.registration.commit as Hook, next);
        if (result !== next.value) await result;
      }
    } catch (error) {
      this.stage = 'failed';
      throw error;
    }
    this.stage = 'succeeded';
    followUp(container, lifecycle, owned);
  }
}

/** Whether the call comes from one of the container's own commit hooks. */
const isInCommitHook = (container: Container, asker: Asker | undefined): boolean =>
  container.lifecycle.commit?.stage === 'running' &&
  askersTo(asker).some((each) => each.container === container && !each.isDone);

export async function commit(container: Container, asker: Asker | undefined): Promise<void> {
  const lifecycle: Writable<Lifecycle, 'commit'> = container.lifecycle;
  if (container.disposed || (isDisposing(lifecycle) && !lifecycle.commit))
    throw commitAfterDisposal();
  if (isInside(container, asker) || isInCommitHook(container, asker)) throw commitFromInside();
  lifecycle.commit ??= new Commit(container, lifecycle);
  return lifecycle.commit.outcome;
}
