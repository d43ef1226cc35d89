import type { Signal } from '../../resolver/types/common.js';
import type { Instance } from '../instance.js';
import type { Commit } from './commit.js';
import type { Disposal } from './dispose.js';
import type { Task } from './in-flight.js';

/**
 * - `running`: anything may be built.
 * - `draining`: disposal has begun, and waits for the tasks that were running at that time.
 * - `closing`: the disposers are running. Only a disposer or a build under way may have a new instance built.
 * - `closed`: the container has been reset. An instance that arrives late is disposed by `leftovers.ts`.
 */
type Stage = 'running' | 'draining' | 'closing' | 'closed';

/**
 * Identifies a lifecycle in a `Claim`. A direct reference would let a long-lived object keep the lifecycle in memory.
 */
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

  /** Written by `commit.ts`, `dispose.ts` and `leftovers.ts`, in that order. */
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

  /** The instances that have a hook or a disposer still to run. */
  get owned(): readonly Instance[] {
    return this.#owned;
  }

  /** Whether `owned` already has dependencies first. That holds until an instance comes to depend on a younger one. */
  get isInAgeOrder(): boolean {
    return this.#isInAgeOrder;
  }

  /** The value of `$signal`. */
  get signal(): Signal {
    this.#controller ??= new AbortController();
    if (this.#isLeaving) this.#controller.abort();
    return this.#controller.signal;
  }

  /**
   * Aborts `$signal`. Called when the disposal of this container begins, or that of a parent which it is attached to.
   */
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
