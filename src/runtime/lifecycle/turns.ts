/** Makes calls of `start()`, `pause()` and `resume()` run one after the other. `disposeAsync()` waits for them too. */

import { RESOLVER_NAME } from '../../names.js';
import type { Container } from '../container.js';
import type { Asker } from '../resolution/build.js';
import { askerOf } from '../resolution/caller.js';
import { recordIfFailed, runHook } from './hooks.js';
import { awaitedIn, recordFailure, Task } from './in-flight.js';
import type { Lifecycle } from './lifecycle.js';
import { ownedInOrder } from './order.js';
import { isOwned } from './ownership.js';
import { isInside } from './reentry.js';
import { ended, type Limit } from './waiting.js';

const waitFor = (tasks: readonly Task[], limit: Limit | undefined): Promise<void> =>
  limit ? limit.waitFor(tasks) : ended(tasks);

/**
 * Runs `work` after the earlier calls have ended. With `waitsForItself`, one of those may be waiting for this caller.
 * Then `done` resolves at once, and the next disposal reports any error of `work`.
 */
export function takeTurn(
  container: Container,
  waitsForItself: boolean,
  work: (call: Task) => Promise<unknown>,
  limit?: Limit,
): [done: Promise<void>, call: Task] {
  const earlier = awaitedIn(container, 'call');
  const call = new Task('call', container, container.currentLifecycle());
  async function run(): Promise<void> {
    try {
      if (earlier.length) await waitFor(earlier, limit);
      await work(call);
    } finally {
      call.end();
    }
  }
  const done = run();
  if (!waitsForItself) return [done, call];
  done.catch((error) => recordFailure(container, RESOLVER_NAME, error));
  return [Promise.resolve(), call];
}

/**
 * Runs the pause or resume hooks. With a `limit`, this is part of a shutdown, and goes on after an error or a timeout.
 */
export function notify(
  container: Container,
  name: 'pause' | 'resume',
  via?: Asker,
  limit?: Limit,
): Promise<void> {
  async function runHooks(call: Task): Promise<void> {
    const lifecycle = call.lifecycle as Lifecycle;
    const owned = [...ownedInOrder(container, lifecycle)];
    for (const instance of name === 'pause' ? owned.reverse() : owned) {
      if (call.abandoned || lifecycle.stage === 'closed') return;
      if (!isOwned(instance)) continue;
      instance.setPaused(name === 'pause');
      const hook = runHook(instance, lifecycle, name, limit && recordIfFailed);
      if (hook && !hook.hasEnded) await waitFor([hook], limit);
      if (hook?.failure && !limit) throw hook.failure[0];
    }
  }
  const waitsForItself = !limit && isInside(container, askerOf(via));
  const [done] = takeTurn(container, waitsForItself, runHooks, limit);
  return done;
}
