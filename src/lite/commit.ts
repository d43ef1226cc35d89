/** Runs the commit hooks of what a resolver owns. */

import { commitAfterDisposal, commitFromInside } from '../rules.js';
import { runHook, track } from './closing.js';
import { inOrder, isInside } from './disposal.js';
import { type Build, type Container, type Hook, type Lifecycle, lineOf } from './records.js';

/** Dependents come first. It looks again after each hook, since a hook may have more built. */
async function commitAll(container: Container, lifecycle: Lifecycle): Promise<void> {
  const committed = new Set<Build>();
  try {
    for (;;) {
      // Its own outcome is one of the running works, so that a disposal waits for it.
      do await Promise.all([...lifecycle.running].filter((work) => work !== lifecycle.committing));
      while (lifecycle.running.size > 1);
      if (container.lifecycle !== lifecycle) throw commitAfterDisposal();
      const next = inOrder(container, lifecycle)
        .filter((build) => build.registration?.commit && !committed.has(build))
        .at(-1);
      if (!next) return;
      committed.add(next);
      const result = runHook(next.registration?.commit as Hook, next);
      if (result !== next.value) await result;
    }
  } finally {
    lifecycle.isCommitSettled = true;
  }
}

export async function commit(container: Container, asker: Build | undefined): Promise<void> {
  const { lifecycle } = container;
  if (container.wasDisposed || (lifecycle.isDisposing && !lifecycle.commit))
    throw commitAfterDisposal();
  const isOwnHook = (build: Build): boolean => build.container === container && !build.done;
  if (
    isInside(container, asker) ||
    (lifecycle.commit && !lifecycle.isCommitSettled && lineOf(asker).some(isOwnHook))
  )
    throw commitFromInside();
  if (!lifecycle.commit) {
    lifecycle.commit = commitAll(container, lifecycle);
    lifecycle.committing = track(lifecycle.running, lifecycle.commit);
  }
  return lifecycle.commit;
}
