/**
 * `commit()`: runs the commit hooks, and then the `afterCommit` hooks. A disposer cannot do this job, since it does not
 * know whether the work has succeeded.
 */

import { misuse } from '../../errors.js';
import {
  commitAfterDisposal,
  commitFromInside,
  nextToCommit,
  runAfterCommit,
} from '../../rules.js';
import type { Writable } from '../../writable.js';
import type { Container } from '../container.js';
import type { Instance } from '../instance.js';
import type { Asker } from '../resolution/build.js';
import { askerOf } from '../resolution/caller.js';
import { recordIfFailed, runHook } from './hooks.js';
import { awaitedIn, Task } from './in-flight.js';
import type { Lifecycle } from './lifecycle.js';
import { ownedInOrder } from './order.js';
import { isInside } from './reentry.js';
import { ended } from './waiting.js';

const CUT_OFF =
  'was cut off by a disposal. A hook that had begun may have stored its work. Await commit() first, or allow a longer timeout.';

/** Starts the `afterCommit` hooks. The commit's task lasts until they have ended, so a disposal waits for them. */
function followUp(call: Task, lifecycle: Lifecycle): void {
  const { container } = call;
  const due = ownedInOrder(container, lifecycle).filter(
    ({ registration }) => registration.hooks?.afterCommit,
  );
  function run(instance: Instance): Promise<void> | undefined {
    // If the disposal could not wait, it has already disposed the services that the remaining hooks would use.
    if (lifecycle.hasBegunClosing) return undefined;
    const hook = runHook(instance, lifecycle, 'afterCommit', recordIfFailed) as Task;
    return hook.hasEnded ? undefined : ended([hook]);
  }
  if (due.length) runAfterCommit(container, due, run).then(() => call.end());
  else call.end();
}

/** The one commit of a lifecycle, which all callers of `commit()` share. */
export class Commit {
  readonly outcome: Promise<void>;
  #stage: 'running' | 'succeeded' | 'failed' = 'running';
  readonly #call: Task;
  readonly #committed = new Set<Instance>();

  constructor(container: Container, lifecycle: Lifecycle) {
    // The commit is a task, so that a disposal which begins meanwhile waits for it.
    this.#call = new Task('call', container, lifecycle);
    this.outcome = Promise.resolve().then(() => this.#run(this.#call, lifecycle));
  }

  get isSettled(): boolean {
    return this.#stage !== 'running';
  }

  get hasSucceeded(): boolean {
    return this.#stage === 'succeeded';
  }

  /** Whether `afterCommit` hooks are still running. */
  get isFollowingUp(): boolean {
    return this.hasSucceeded && !this.#call.hasEnded;
  }

  /** Looks for the next hook after each one, since a hook may build more services. */
  async #run(call: Task, lifecycle: Lifecycle): Promise<void> {
    const { container } = call;
    try {
      while (true) {
        const builds = awaitedIn(container, 'build');
        if (builds.length) {
          await ended(builds);
          continue;
        }
        if (lifecycle.hasBegunClosing) throw misuse('commit', undefined, CUT_OFF, 'ERR_LIFETIME');
        const next = this.#nextIn(container, lifecycle);
        if (!next) break;
        this.#committed.add(next);
        const hook = runHook(next, lifecycle, 'commit') as Task;
        await ended([hook]);
        if (hook.failure) throw hook.failure[0];
      }
    } catch (error) {
      this.#stage = 'failed';
      call.end();
      throw error;
    }
    this.#stage = 'succeeded';
    followUp(call, lifecycle);
  }

  #nextIn(container: Container, lifecycle: Lifecycle): Instance | undefined {
    const due = ownedInOrder(container, lifecycle).filter(
      (each) => each.registration.hooks?.commit && !this.#committed.has(each),
    );
    return nextToCommit(due, ({ registration }) => registration.hooks);
  }
}

export function commit(container: Container, via?: Asker): Promise<void> {
  if (container.disposed) throw commitAfterDisposal();
  if (isInside(container, askerOf(via))) throw commitFromInside();
  const lifecycle: Writable<Lifecycle, 'commit'> = container.currentLifecycle();
  if (!lifecycle.commit && lifecycle.stage !== 'running') throw commitAfterDisposal();
  lifecycle.commit ??= new Commit(container, lifecycle);
  return lifecycle.commit.outcome;
}
