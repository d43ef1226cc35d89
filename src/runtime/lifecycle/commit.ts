/** Success has hooks of its own, since a disposer cannot tell whether the work has succeeded. */

import { commitAfterDisposal, commitFromInside } from '../../rules.js';
import { askerOf } from '../model/askers.js';
import type { Container } from '../model/container.js';
import type { Origin } from '../model/frames.js';
import type { Instance } from '../model/instances.js';
import { type Lifecycle, lifecycleOf } from '../model/lifecycle.js';
import { runHook } from './hooks.js';
import { ownedInOrder } from './order.js';
import { isInside } from './reentry.js';
import { awaitedIn, ended, leave, Task } from './running.js';

declare module '../model/lifecycle.js' {
  interface Lifecycle {
    commit?: Commit;
  }
}

/** The one commit of a lifecycle, which all its callers share. */
class Commit {
  readonly outcome: Promise<void>;
  #isSettled = false;
  readonly #committed = new Set<Instance>();

  constructor(container: Container, lifecycle: Lifecycle) {
    // As running work, it is waited for by a disposal that begins meanwhile.
    const call = new Task(container, lifecycle);
    this.outcome = Promise.resolve().then(() => this.#run(call));
  }

  get isSettled(): boolean {
    return this.#isSettled;
  }

  /** Looks again after each hook, since a hook may have more built. */
  async #run(call: Task): Promise<void> {
    const { container, lifecycle } = call;
    try {
      for (;;) {
        const builds = awaitedIn(container, 'build');
        if (builds.length) {
          await ended(builds);
          continue;
        }
        if (lifecycle.stage === 'closing' || lifecycle.stage === 'closed')
          throw commitAfterDisposal();
        const next = this.#nextIn(container, lifecycle);
        if (!next) return;
        this.#committed.add(next);
        const hook = runHook(next, lifecycle, 'commit') as Task;
        await ended([hook]);
        if (hook.failure) throw hook.failure[0];
      }
    } finally {
      this.#isSettled = true;
      leave(call);
    }
  }

  /** Dependents come first. */
  #nextIn(container: Container, lifecycle: Lifecycle): Instance | undefined {
    return ownedInOrder(container, lifecycle)
      .filter((each) => each.registration.hooks?.commit && !this.#committed.has(each))
      .at(-1);
  }
}

export function commit(container: Container, via?: Origin): Promise<void> {
  if (container.disposed) throw commitAfterDisposal();
  if (isInside(container, askerOf(via))) throw commitFromInside();
  const lifecycle = lifecycleOf(container);
  if (!lifecycle.commit && lifecycle.stage !== 'running') throw commitAfterDisposal();
  lifecycle.commit ??= new Commit(container, lifecycle);
  return lifecycle.commit.outcome;
}
