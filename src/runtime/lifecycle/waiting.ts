/** Waits for tasks, and gives up on those that take too long. */

import { DependencyResolverException } from '../../errors.js';
import { quote } from '../../names.js';
import type { Container } from '../container.js';
import { realAsker } from '../resolution/path.js';
import { isJoining } from '../resolution/wait-graph.js';
import { awaitedIn, recordFailure, type Task } from './in-flight.js';

/** The tasks to blame for a timeout: those that wait for the user's code, and not for another task. */
export function culpritsAmong(tasks: readonly Task[]): Task[] {
  const parents = new Set(tasks.map(({ build }) => realAsker(build?.parent)));
  return tasks.filter(({ build, kind }) =>
    build ? build.phase === 'running' && !parents.has(build) && !isJoining(build) : kind === 'hook',
  );
}

/**
 * Abandons `tasks` for good, and records an ERR_TIMEOUT for the culprits. Abandoning a call such as `start()` also
 * abandons all builds and hooks.
 */
export function giveUp(container: Container, tasks: readonly Task[], timeout: number): void {
  const hasCall = tasks.some(({ kind, hasEnded }) => kind === 'call' && !hasEnded);
  const asked = new Set(tasks);
  const hung = awaitedIn(container).filter(
    (task) => asked.has(task) || (hasCall && task.kind !== 'call'),
  );
  const culprits = culpritsAmong(hung);
  for (const name of new Set((culprits.length ? culprits : hung).map((task) => task.name))) {
    const message = `${quote(name)} did not finish in ${timeout} ms. Look for a promise that never settles.`;
    recordFailure(container, name, new DependencyResolverException(message, 'ERR_TIMEOUT', [name]));
  }
  for (const task of hung) task.abandon('for good');
  for (const task of hung) {
    if (task.kind === 'call') task.end();
    else task.tellWatchers();
  }
}

/** The timeout of a disposal or a shutdown. It applies to each wait separately. */
export class Limit {
  #timeout: number | undefined;
  /** The tasks that the current wait still needs. */
  #left: Task[] = [];
  #resolve: (() => void) | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(timeout: number | undefined) {
    this.#timeout = timeout;
  }

  get timeout(): number | undefined {
    return this.#timeout;
  }

  /** A shorter timeout also applies to the wait that is under way. */
  shorten(timeout: number | undefined): void {
    if (timeout === undefined || timeout >= (this.#timeout ?? Infinity)) return;
    this.#timeout = timeout;
    this.#restart();
  }

  /** Settles once the tasks have ended, or have been given up on. */
  waitFor(tasks: readonly Task[]): Promise<void> {
    return new Promise((resolve) => {
      this.#left = tasks.slice();
      this.#resolve = resolve;
      for (const task of tasks) task.watch(() => this.#check());
      this.#restart();
    });
  }

  #stopTimer(): void {
    if (this.#timer) clearTimeout(this.#timer);
  }

  #restart(): void {
    const [first] = this.#left;
    this.#stopTimer();
    if (first && this.#timeout !== undefined) {
      const { container, instance } = first;
      // If another hook of this service has already timed out, this one most likely hangs for the same reason. Give it
      // less time.
      const hangs =
        instance && container.tasks?.some((task) => task.abandoned && task.instance === instance);
      const time = hangs ? this.#timeout / 4 : this.#timeout;
      this.#timer = setTimeout(giveUp, time, container, this.#left, time);
    }
    this.#check();
  }

  #isOver({ hasEnded, abandoned }: Task): boolean {
    return hasEnded || abandoned === 'for good' || (!!abandoned && this.#timeout !== undefined);
  }

  #check(): void {
    const left = this.#left;
    while (left.length && this.#isOver(left.at(-1) as Task)) left.pop();
    if (left.length) return;
    this.#stopTimer();
    this.#resolve?.();
  }
}

/** Settles once the tasks have ended, however long that takes. */
export function ended(tasks: readonly Task[]): Promise<void> {
  const left = [...tasks];
  return new Promise((resolve) => {
    function check(): void {
      while (left.at(-1)?.hasEnded) left.pop();
      if (!left.length) resolve();
    }
    for (const task of tasks) task.watch(check);
    check();
  });
}
