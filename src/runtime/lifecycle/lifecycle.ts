import type { Frame } from '../building/frames.js';
import type { Instance } from '../building/instances.js';
import type { Container } from '../container.js';
import type { Disposal } from './dispose-async.js';

/**
 * A container's life between two disposals.
 *
 * - `running`: everything may be built.
 * - `draining`: disposal was asked for, and waits for earlier calls and for the builds in flight.
 * - `closing`: instances are being disposed. Only a disposer or a build under way may add one.
 * - `closed`: the container has moved on. What a late build still delivers is disposed at once.
 */
export type LifecycleState = 'running' | 'draining' | 'closing' | 'closed';

export class Owner {
  ended = false;
}

export class Lifecycle {
  state: LifecycleState = 'running';
  /** The instances that it has hooks or a disposer to run for. */
  owned: Instance[] = [];
  /** `owned` has dependencies first as it stands, since nothing has come to need a younger one. */
  inAgeOrder = true;
  /** Stands for this lifecycle on the objects that it owns, which must not keep it alive. */
  owner: Owner = new Owner();
  /** Settles when the last `start()`, `pause()` or `resume()` that was called has ended. */
  turn: Promise<void> | undefined;
  /** The agent of the instance whose hook is being run or waited for. */
  hook: Frame | undefined;
  disposal: Disposal | undefined;
}

export function lifecycleOf(container: Container): Lifecycle {
  container.lifecycle ??= new Lifecycle();
  return container.lifecycle;
}

export function endLifecycle(lifecycle: Lifecycle): void {
  lifecycle.state = 'closed';
  lifecycle.owner.ended = true;
}
