import type { Signal } from '../../resolver/types/common.js';
import type { Instance } from '../instance.js';
import type { Commit } from './commit.js';
import type { Disposal } from './dispose.js';
import type { Task } from './in-flight.js';

/**
 * - `running`: everything may be built.
 * - `draining`: disposal was asked for, and waits for the work that was in flight then.
 * - `closing`: instances are being disposed. Only a disposer or a build under way may add one.
 * - `closed`: the container has moved on. What its builds still deliver is closed as it comes.
 */
type Stage = 'running' | 'draining' | 'closing' | 'closed';

/** Stands for a lifecycle on the objects that it owns, which must not keep it alive. */
export interface Owner {
  readonly hasEnded: boolean;
}

/** A container's life between two disposals. */
export class Lifecycle {
  #stage: Stage = 'running';
  #owned: Instance[] = [];
  #isInAgeOrder = true;
  #controller: AbortController | undefined;
  #isLeaving = false;
  readonly #owner = { hasEnded: false };

  /** `commit.ts`, `dispose.ts` and `leftovers.ts` keep one of these each. */
  readonly commit: Commit | undefined;
  readonly disposal: Disposal | undefined;
  readonly retained: readonly Task[] | undefined;

  get stage(): Stage {
    return this.#stage;
  }

  get hasBegunClosing(): boolean {
    return this.#stage === 'closing' || this.#stage === 'closed';
  }

  get owner(): Owner {
    return this.#owner;
  }

  /** The instances that it has hooks or a disposer to run for. */
  get owned(): readonly Instance[] {
    return this.#owned;
  }

  /** Whether `owned` has dependencies first as it stands, since nothing has come to need a younger one. */
  get isInAgeOrder(): boolean {
    return this.#isInAgeOrder;
  }

  /** What `$signal` gives. */
  get signal(): Signal {
    this.#controller ??= new AbortController();
    if (this.#isLeaving) this.#controller.abort();
    return this.#controller.signal;
  }

  /** Its disposal has begun, or that of a parent which it is attached to. */
  abort(): void {
    this.#isLeaving = true;
    this.#controller?.abort();
  }

  loseAgeOrder(): void {
    this.#isInAgeOrder = false;
  }

  add(instance: Instance): void {
    if (instance.serial < (this.#owned.at(-1)?.serial ?? 0)) this.loseAgeOrder();
    this.#owned.push(instance);
  }

  setOwned(instances: Instance[]): void {
    this.#owned = instances;
  }

  takeLast(): Instance | undefined {
    return this.#owned.pop();
  }

  beginDraining(): void {
    this.#stage = 'draining';
  }

  beginClosing(): void {
    this.#stage = 'closing';
  }

  close(): void {
    this.#stage = 'closed';
    this.#owner.hasEnded = true;
  }
}
