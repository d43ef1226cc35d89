/** Runs the commit hooks of what a resolver owns. */

import { commitAfterDisposal, commitFromInside, nextToCommit, runAfterCommit } from '../rules.js';
import { runHook, runReported, track } from './closing.js';
import { inOrder, isInside } from './disposal.js';
import { type Build, type Container, type Hook, type Lifecycle, lineOf } from './records.js';

/** Starts the `afterCommit` hooks, as work that a disposal waits for. */
function followUp(container: Container, lifecycle: Lifecycle, owned: Build[]): void {
  const due = owned.filter((build) => build.registration?.afterCommit);
  // A disposal that could not wait has closed what the remaining hooks would use.
  const run = (build: Build): Promise<unknown> | undefined =>
    container.lifecycle === lifecycle
      ? runReported(build.registration?.afterCommit as Hook, build)
      : undefined;
  if (due.length) track(lifecycle.running, runAfterCommit(container, due, run));
}

/** It looks again after each hook, since a hook may have more built. */
async function commitAll(container: Container, lifecycle: Lifecycle): Promise<void> {
  const committed = new Set<Build>();
  let owned: Build[];
  try {
    for (;;) {
      // Its own outcome is one of the running works, so that a disposal waits for it.
      do await Promise.all([...lifecycle.running].filter((work) => work !== lifecycle.committing));
      while (lifecycle.running.size > 1);
      if (container.lifecycle !== lifecycle) throw commitAfterDisposal();
      owned = inOrder(container, lifecycle);
      const due = owned.filter((build) => build.registration?.commit && !committed.has(build));
      const next = nextToCommit(due, ({ registration }) => registration);
      if (!next) break;
      committed.add(next);
      const result = runHook(next.registration?.commit as Hook, next);
      if (result !== next.value) await result;
    }
  } catch (error) {
    lifecycle.commitOutcome = 'failed';
    throw error;
  }
  lifecycle.commitOutcome = 'succeeded';
  followUp(container, lifecycle, owned);
}

export async function commit(container: Container, asker: Build | undefined): Promise<void> {
  const { lifecycle } = container;
  if (container.wasDisposed || (lifecycle.isDisposing && !lifecycle.commit))
    throw commitAfterDisposal();
  const isOwnHook = (build: Build): boolean => build.container === container && !build.done;
  if (
    isInside(container, asker) ||
    (lifecycle.commit && !lifecycle.commitOutcome && lineOf(asker).some(isOwnHook))
  )
    throw commitFromInside();
  if (!lifecycle.commit) {
    lifecycle.commit = commitAll(container, lifecycle);
    lifecycle.committing = track(lifecycle.running, lifecycle.commit);
  }
  return lifecycle.commit;
}
