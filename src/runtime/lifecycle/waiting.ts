/** Waits for tasks, and gives up on those that take too long. */

import { DependencyResolverException } from '../../errors.js';
import { quote } from '../../names.js';
import type { Container } from '../container.js';
import { realAsker } from '../resolution/path.js';
import { isJoining } from '../resolution/wait-graph.js';
import { awaitedIn, recordFailure, type Task } from './in-flight.js';

/** Of some tasks, those that wait for their own code, and not for another task. */
export function culpritsAmong(tasks: readonly Task[]): Task[] {
  const parents = new Set(tasks.map(({ build }) => realAsker(build?.parent)));
  return tasks.filter(({ build, kind }) =>
    build ? build.phase === 'running' && !parents.has(build) && !isJoining(build) : kind === 'hook',
  );
}

/** Stops waiting for `tasks`, now and later, and reports who is at fault. A call takes all builds and hooks along. */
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

/** How long each wait of a disposal or a shutdown may take. */
export class Limit {
  #timeout: number | undefined;
  #restartWait: (() => void) | undefined;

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
    this.#restartWait?.();
  }

  #isOver({ hasEnded, abandoned }: Task): boolean {
    return hasEnded || abandoned === 'for good' || (!!abandoned && this.#timeout !== undefined);
  }

  /** A service whose other hook still hangs is most likely waiting for the same thing again. */
  #timeFor({ container, instance }: Task, timeout: number): number {
    const hangs =
      instance && container.tasks?.some((task) => task.abandoned && task.instance === instance);
    return hangs ? timeout / 4 : timeout;
  }

  /** Settles once the tasks have ended, or have been given up on. */
  waitFor(tasks: readonly Task[]): Promise<void> {
    const left = [...tasks];
    return new Promise((resolve) => {
      let timer: ReturnType<typeof setTimeout> | undefined;
      const check = (): void => {
        while (left.length && this.#isOver(left.at(-1) as Task)) left.pop();
        if (left.length) return;
        clearTimeout(timer);
        resolve();
      };
      this.#restartWait = (): void => {
        const [first] = left;
        clearTimeout(timer);
        if (first && this.#timeout !== undefined) {
          const time = this.#timeFor(first, this.#timeout);
          timer = setTimeout(giveUp, time, first.container, left, time);
        }
        check();
      };
      for (const task of tasks) task.watch(check);
      this.#restartWait();
    });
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
