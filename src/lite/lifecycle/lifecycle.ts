import type { Name } from '../../names.js';
import type { Signal } from '../../resolver/types/common.js';
import { MAX_FAILURES } from '../../rules.js';
import type { Writable } from '../../writable.js';
import type { Instance } from '../instance.js';
import type { Registration } from '../registration.js';
import type { Commit } from './commit.js';

/**
 * - `running`: anything may be built.
 * - `draining`: disposal has begun, and waits for the tasks and the attached children.
 * - `closing`: an async disposal is running the disposers, so any caller may be one of them.
 * - `closed`: the container has a new lifecycle. An instance that arrives late is disposed at once.
 */
type Stage = 'running' | 'draining' | 'closing' | 'closed';

export type Failure = [name: Name, error: unknown];

/** A container's life between two disposals. */
export class Lifecycle {
  readonly stage: Stage = 'running';
  /** The builds, hooks and commit that are under way. A disposal waits for them. They never reject. */
  readonly tasks: ReadonlySet<Promise<unknown>> = new Set();
  /** The errors of hooks and disposers, for a disposal to report. */
  readonly failures: readonly Failure[];
  #controller: AbortController | undefined;
  #isAborted = false;

  /** The cache of scoped services. `instance.ts` writes it. */
  readonly scoped: ReadonlyMap<Registration, Instance | undefined> = new Map();
  /** The instances that have a hook or a disposer still to run. `ownership.ts` writes it. */
  readonly owned: ReadonlySet<Instance> = new Set();
  /** Set by `commit.ts`, on the first call of `commit()`. */
  readonly commit: Commit | undefined;

  // `dispose.ts` writes these.
  /** Settles when `disposeAsync()` has finished. */
  readonly disposal: Promise<void> | undefined;
  /** A caller awaits `disposal`, and so hears of the failures. Otherwise the next disposal reports them. */
  readonly isAwaited: boolean | undefined;
  /** Settles when the work that `dispose()` could not wait for has ended and been disposed. */
  readonly leftovers: Promise<void> | undefined;

  constructor(failures: readonly Failure[]) {
    this.failures = failures;
  }

  /** The value of `$signal`. */
  get signal(): Signal {
    this.#controller ??= new AbortController();
    if (this.#isAborted) this.#controller.abort();
    return this.#controller.signal;
  }

  abort(): void {
    this.#isAborted = true;
    this.#controller?.abort();
  }
}

export const isDisposing = ({ stage }: Lifecycle): boolean => stage !== 'running';

/** A lifecycle that is closed stays closed. */
export function enterStage(lifecycle: Writable<Lifecycle, 'stage'>, stage: Stage): void {
  if (lifecycle.stage !== 'closed') lifecycle.stage = stage;
}

/** Keeps `work` among the tasks until it has settled. */
export function addTask(lifecycle: Lifecycle, work: Promise<unknown>): Promise<unknown> {
  const tasks = lifecycle.tasks as Set<Promise<unknown>>;
  const end = (): boolean => tasks.delete(task);
  const task = work.then(end, end);
  tasks.add(task);
  return task;
}

export function recordFailure(lifecycle: Lifecycle, failure: Failure): void {
  if (isDisposing(lifecycle) || lifecycle.failures.length < MAX_FAILURES)
    (lifecycle.failures as Failure[]).push(failure);
}

/** Removes and returns the recorded failures, except for the first `keep`. */
export const takeFailures = ({ failures }: Lifecycle, keep: number): Failure[] =>
  (failures as Failure[]).splice(keep);
