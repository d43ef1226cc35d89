/** A container's tasks, which its disposal waits for, and the errors that no caller has been told of yet. */

import { type Name, RESOLVER_NAME } from '../../names.js';
import { byOrder, nextOrder } from '../../registration/clock.js';
import { MAX_FAILURES } from '../../rules.js';
import type { Writable } from '../../writable.js';
import type { Container } from '../container.js';
import type { Instance } from '../instance.js';
import type { Build } from '../resolution/build.js';
import type { Lifecycle } from './lifecycle.js';

/** A build that has had to wait, a hook, or a call such as `start()`. */
type Kind = 'build' | 'hook' | 'call';

/** Work that is under way. The constructor adds the task to its container, and `end()` removes it. */
export class Task {
  readonly kind: Kind;
  readonly container: Container;
  readonly lifecycle: Lifecycle | undefined;
  /** The instance that the task works for. Its dependencies stay open until the task ends. */
  readonly instance: Instance | undefined;
  readonly build: Build | undefined;
  readonly serial: number;
  /** The index in `container.tasks`, or -1 once the task has ended. */
  #index: number;
  #watchers: (() => void)[] | undefined;
  #abandoned: 'by start' | 'for good' | undefined;
  #isOnStack = false;
  #failure: [error: unknown] | undefined;

  constructor(
    kind: Kind,
    container: Writable<Container, 'tasks'>,
    lifecycle: Lifecycle | undefined,
    instance?: Instance,
    build?: Build,
  ) {
    this.kind = kind;
    this.container = container;
    this.lifecycle = lifecycle;
    this.instance = instance;
    this.build = build;
    container.waiting?.handOver();
    this.serial = nextOrder();
    container.tasks ??= [];
    this.#index = (container.tasks as Task[]).push(this) - 1;
  }

  get name(): Name {
    return (this.build ?? this.instance)?.registration.name ?? RESOLVER_NAME;
  }

  get hasEnded(): boolean {
    return this.#index < 0;
  }

  /**
   * A timeout has reported this task. After a timeout of `start()`, a disposal without a timeout still waits for the
   * task.
   */
  get abandoned(): 'by start' | 'for good' | undefined {
    return this.#abandoned;
  }

  /** The hook's function has not returned yet. */
  get isOnStack(): boolean {
    return this.#isOnStack;
  }

  get failure(): [error: unknown] | undefined {
    return this.#failure;
  }

  setOnStack(isOnStack: boolean): void {
    this.#isOnStack = isOnStack;
  }

  fail(error: unknown): void {
    this.#failure = [error];
  }

  abandon(how: 'by start' | 'for good'): void {
    this.#abandoned = how;
  }

  watch(watcher: () => void): void {
    this.#watchers = this.#watchers ? [...this.#watchers, watcher] : [watcher];
  }

  tellWatchers(): void {
    for (const watcher of this.#watchers ?? NONE) watcher();
  }

  end(): void {
    if (this.hasEnded) return;
    const tasks = this.container.tasks as Task[];
    const last = tasks.pop() as Task;
    if (last !== this) tasks[this.#index] = last;
    last.#index = this.#index;
    this.#index = -1;
    this.tellWatchers();
  }
}

/** Most containers have no tasks and no failures, and a request should not pay for empty lists. */
export const NONE: readonly never[] = [];

/** The tasks that no timeout has abandoned for good, the oldest first. With `kind`, only the tasks of that kind. */
export function awaitedIn(container: Container, kind?: Kind): readonly Task[] {
  container.waiting?.handOver();
  const { tasks } = container;
  if (!tasks?.length) return NONE;
  return tasks
    .filter((task) => task.abandoned !== 'for good' && (!kind || task.kind === kind))
    .sort(byOrder);
}

export type Failure = [name: Name, error: unknown];

/** Keeps an error for the next disposal to report. */
export function recordFailure(
  container: Writable<Container, 'failures'>,
  name: Name,
  error: unknown,
): void {
  container.failures ??= [];
  if (container.failures.length < MAX_FAILURES || container.lifecycle?.stage === 'closing')
    (container.failures as Failure[]).push([name, error]);
}

/** Removes and returns the recorded failures, except for the first `keep`. */
export const takeFailures = ({ failures }: Container, keep = 0): readonly Failure[] =>
  (failures as Failure[] | undefined)?.splice(keep) ?? NONE;
