/** The work that a container has under way, which its disposal waits for, and what fails where nobody is told. */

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

/** A piece of work. It is in flight from the moment that it is made. */
export class Task {
  readonly kind: Kind;
  readonly container: Container;
  readonly lifecycle: Lifecycle | undefined;
  /** The instance whose dependencies it uses. */
  readonly instance: Instance | undefined;
  readonly build: Build | undefined;
  readonly serial: number;
  /** Its place in the container's tasks, or -1 once it has ended. */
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

  /** A timeout has named it. After that of `start()`, a wait without a timeout still includes it. */
  get abandoned(): 'by start' | 'for good' | undefined {
    return this.#abandoned;
  }

  /** A hook's own code has not returned yet. */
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

/** The tasks that have not been given up on, of one kind or of all, the oldest first. */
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

/** Removes the recorded failures, but for the first `keep`. */
export const takeFailures = ({ failures }: Container, keep = 0): readonly Failure[] =>
  (failures as Failure[] | undefined)?.splice(keep) ?? NONE;
