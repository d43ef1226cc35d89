/** Success has hooks of its own, since a disposer cannot tell whether the work has succeeded. */

import { commitAfterDisposal, commitFromInside } from '../../rules.js';
import type { Container } from '../container.js';
import type { Instance } from '../instance.js';
import type { Asker } from '../resolution/build.js';
import { askerOf } from '../resolution/caller.js';
import { runHook } from './hooks.js';
import { awaitedIn, Task } from './in-flight.js';
import type { Lifecycle } from './lifecycle.js';
import { ownedInOrder } from './order.js';
import { isInside } from './reentry.js';
import { ended } from './waiting.js';

/** The one commit of a lifecycle, which all its callers share. */
export class Commit {
  readonly outcome: Promise<void>;
  #isSettled = false;
  readonly #committed = new Set<Instance>();

  constructor(container: Container, lifecycle: Lifecycle) {
    // As a task, it is waited for by a disposal that begins meanwhile.
    const call = new Task('call', container, lifecycle);
    this.outcome = Promise.resolve().then(() => this.#run(call, lifecycle));
  }

  get isSettled(): boolean {
    return this.#isSettled;
  }

  /** Looks again after each hook, since a hook may have more built. */
  async #run(call: Task, lifecycle: Lifecycle): Promise<void> {
    const { container } = call;
    try {
      while (true) {
        const builds = awaitedIn(container, 'build');
        if (builds.length) {
          await ended(builds);
          continue;
        }
        if (lifecycle.hasBegunClosing) throw commitAfterDisposal();
        const next = this.#nextIn(container, lifecycle);
        if (!next) return;
        this.#committed.add(next);
        const hook = runHook(next, lifecycle, 'commit') as Task;
        await ended([hook]);
        if (hook.failure) throw hook.failure[0];
      }
    } finally {
      this.#isSettled = true;
      call.end();
    }
  }

  /** Dependents come first. */
  #nextIn(container: Container, lifecycle: Lifecycle): Instance | undefined {
    return ownedInOrder(container, lifecycle)
      .filter((each) => each.registration.hooks?.commit && !this.#committed.has(each))
      .at(-1);
  }
}

export function commit(container: Container, via?: Asker): Promise<void> {
  if (container.disposed) throw commitAfterDisposal();
  if (isInside(container, askerOf(via))) throw commitFromInside();
  const lifecycle = container.currentLifecycle();
  if (!lifecycle.commit && lifecycle.stage !== 'running') throw commitAfterDisposal();
  lifecycle.commit ??= new Commit(container, lifecycle);
  return lifecycle.commit.outcome;
}
