import type { Name } from '../../names.js';
import type { Container } from './container.js';
import type { Instance } from './instances.js';

/** Stands for a lifecycle on the objects that it owns, which must not keep it alive. */
export interface Owner {
  ended: boolean;
}

/** A container's life between two disposals. */
export class Lifecycle {
  /**
   * - `running`: everything may be built.
   * - `draining`: disposal was asked for, and waits for the work that was running then.
   * - `closing`: instances are being disposed. Only a disposer or a build under way may add one.
   * - `closed`: the container has moved on. What its builds still deliver is closed as it comes.
   */
  stage: 'running' | 'draining' | 'closing' | 'closed' = 'running';
  /** The instances that it has hooks or a disposer to run for. */
  owned: Instance[] = [];
  /** `owned` has dependencies first as it stands, since nothing has come to need a younger one. */
  inAgeOrder = true;
  owner: Owner = { ended: false };
}

export function lifecycleOf(container: Container): Lifecycle {
  container.lifecycle ??= new Lifecycle();
  return container.lifecycle;
}

/** What a container may have to wait for: a build, a hook, or a call such as `start()`. */
export interface Work {
  kind: string;
  container: Container;
  lifecycle: Lifecycle | undefined;
  /** The service that it is for, and the instance whose needs it uses. */
  registration?: { name: Name };
  holder?: Instance | undefined;
  /** Its place in the container's `running`, or -1. */
  place: number;
  /** A timeout has named it. After that of `start()`, a wait without one still includes it. */
  overdue?: 'start' | 'stop';
  /** Are called when it ends or is given up on. */
  watchers?: (() => void)[] | undefined;
}
