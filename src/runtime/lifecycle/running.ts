/** A container has one set of running work. Whatever waits, gives up or asks who is calling reads it. */

import { DependencyResolverException } from '../../errors.js';
import { type Name, quote, RESOLVER_NAME } from '../../names.js';
import type { Container } from '../model/container.js';
import { Frame, realAsker } from '../model/frames.js';
import type { Instance } from '../model/instances.js';
import type { Lifecycle, Work } from '../model/lifecycle.js';

export function enter(work: Work): void {
  work.container.running ??= [];
  if (work.place < 0) work.place = work.container.running.push(work) - 1;
}

export function leave(work: Work): void {
  if (work.place < 0) return;
  const running = work.container.running as Work[];
  const last = running.pop() as Work;
  if (last !== work) running[work.place] = last;
  last.place = work.place;
  work.place = -1;
  for (const watcher of work.watchers ?? []) watcher();
}

/** A hook for `holder` or, without one, a call. It is running from the moment that it is made. */
export class Task implements Work {
  declare kind: 'hook' | 'call';
  declare container: Container;
  declare lifecycle: Lifecycle;
  declare holder: Instance | undefined;
  declare overdue?: 'start' | 'stop';
  place = -1;
  /** A hook's code is on the stack. */
  calling = false;
  watchers: Work['watchers'];
  failure: [error: unknown] | undefined;

  constructor(container: Container, lifecycle: Lifecycle, holder?: Instance) {
    this.kind = holder ? 'hook' : 'call';
    this.container = container;
    this.lifecycle = lifecycle;
    this.holder = holder;
    enter(this);
  }
}

export const nameOf = (work: Work): Name =>
  (work.registration ?? work.holder?.registration)?.name ?? RESOLVER_NAME;

/** The running work that has not been given up on, of one kind or of all. */
export const awaitedIn = ({ running = [] }: Container, kind?: string): Work[] =>
  running.filter((work) => work.overdue !== 'stop' && (!kind || work.kind === kind));

/** Of some work, what waits for its own code, and not for other work. */
export function culpritsAmong(works: Work[]): Work[] {
  const parents = new Set<unknown>(works.map((work) => realAsker((work as Frame).parent)));
  return works.filter((work) =>
    work instanceof Frame
      ? work.doing === 'running' &&
        !parents.has(work) &&
        !work.waiting?.waits.some(({ target }) => target.doing !== 'done')
      : work.holder,
  );
}

/** An outage makes a failure for each request, and the first ones say it all. */
const MAX_FAILURES = 100;

/** Keeps an error for the next disposal to report. */
export function blame(container: Container, name: Name, error: unknown): void {
  container.failures ??= [];
  if (container.failures.length < MAX_FAILURES || container.lifecycle?.stage === 'closing')
    container.failures.push([name, error]);
}

/** Stops waiting for `works`, now and later, and reports who is at fault. A call takes all builds and hooks along. */
export function giveUp(container: Container, works: Work[], timeout: number): void {
  const hasCall = works.some(({ kind, place }) => kind === 'call' && place >= 0);
  const asked = new Set(works);
  const hung = awaitedIn(container).filter(
    (work) => asked.has(work) || (hasCall && work.kind !== 'call'),
  );
  const culprits = culpritsAmong(hung);
  for (const name of new Set((culprits.length ? culprits : hung).map(nameOf))) {
    const message = `${quote(name)} did not finish in ${timeout} ms. Look for a promise that never settles.`;
    blame(container, name, new DependencyResolverException(message, 'ERR_TIMEOUT', [name]));
  }
  for (const work of hung) work.overdue = 'stop';
  for (const work of hung) {
    if (work.kind === 'call') leave(work);
    else for (const watcher of work.watchers ?? []) watcher();
  }
}

/** How long each wait of a call may take. `restart` applies a new timeout to the wait under way. */
export interface Limit {
  timeout: number | undefined;
  restart?: () => void;
}

/** Settles once `works` have ended or, with a `limit`, have been given up on. It empties the array. */
export function ended(works: Work[], limit?: Limit): Promise<void> {
  return new Promise((resolve) => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const isOver = ({ place, overdue }: Work): boolean =>
      place < 0 || (!!limit && (overdue === 'stop' || (!!overdue && limit.timeout !== undefined)));
    function check(): void {
      while (works.length && isOver(works.at(-1) as Work)) works.pop();
      if (works.length) return;
      clearTimeout(timer);
      resolve();
    }
    function restart(): void {
      clearTimeout(timer);
      const timeout = limit?.timeout;
      if (timeout !== undefined && works[0]) {
        const { container, holder } = works[0];
        // A service whose other hook still hangs is most likely waiting for the same thing again.
        const hangs =
          holder && container.running?.some((work) => work.overdue && work.holder === holder);
        const time = hangs ? timeout / 4 : timeout;
        timer = setTimeout(giveUp, time, container, works, time);
      }
      check();
    }
    for (const work of works) work.watchers = [...(work.watchers ?? []), check];
    if (limit) limit.restart = restart;
    restart();
  });
}
