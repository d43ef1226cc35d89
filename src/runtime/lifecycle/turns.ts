/** `start()`, `pause()` and `resume()` take turns, with each other and with disposal. */

import { RESOLVER_NAME } from '../../names.js';
import { askerOf } from '../model/askers.js';
import type { Container } from '../model/container.js';
import type { Origin } from '../model/frames.js';
import { lifecycleOf } from '../model/lifecycle.js';
import { report, runHook } from './hooks.js';
import { ownedInOrder } from './order.js';
import { isInside } from './reentry.js';
import { awaitedIn, blame, ended, type Limit, leave, Task } from './running.js';

/** Runs `work` after the calls before it. A caller that those may be waiting for only gets in line. */
export function takeTurn(
  container: Container,
  waitsForItself: boolean,
  work: (call: Task) => Promise<unknown>,
  limit?: Limit,
): [done: Promise<void>, call: Task] {
  const earlier = awaitedIn(container, 'call');
  const call = new Task(container, lifecycleOf(container));
  const done = (async (): Promise<void> => {
    try {
      if (earlier.length) await ended(earlier, limit);
      await work(call);
    } finally {
      leave(call);
    }
  })();
  if (!waitsForItself) return [done, call];
  done.catch((error) => blame(container, RESOLVER_NAME, error));
  return [Promise.resolve(), call];
}

/** Runs the pause or resume hooks. With a `limit` it is part of a shutdown, and goes on whatever happens. */
export const notify = (
  container: Container,
  name: 'pause' | 'resume',
  via?: Origin,
  limit?: Limit,
): Promise<void> =>
  takeTurn(
    container,
    !limit && isInside(container, askerOf(via)),
    async (call) => {
      const owned = [...ownedInOrder(container, call.lifecycle)];
      for (const instance of name === 'pause' ? owned.reverse() : owned) {
        if (call.overdue || call.lifecycle.stage === 'closed') return;
        if (instance.status !== 'owned') continue;
        instance.paused = name === 'pause';
        const hook = runHook(instance, call.lifecycle, name, limit && report);
        if (hook && hook.place >= 0) await ended([hook], limit);
        if (hook?.failure && !limit) throw hook.failure[0];
      }
    },
    limit,
  )[0];
