/** `start()`, `pause()` and `resume()` take turns, with each other and with disposal. */

import { RESOLVER_NAME } from '../../names.js';
import { noop } from '../../values.js';
import { askerOf } from '../building/askers.js';
import type { Origin } from '../building/frames.js';
import type { Container } from '../container.js';
import { backgroundOf } from './background.js';
import { runHook } from './hooks.js';
import { type Lifecycle, lifecycleOf } from './lifecycle.js';
import { ownedInOrder } from './order.js';
import { isInside } from './reentry.js';

async function inTurn(lifecycle: Lifecycle, work: Work): Promise<void> {
  const earlier = lifecycle.disposal?.done ?? lifecycle.turn;
  let end = noop;
  const turn = new Promise<void>((resolve) => {
    end = resolve;
  });
  lifecycle.turn = turn;
  if (earlier) await earlier;
  try {
    await work(lifecycle);
  } finally {
    if (lifecycle.turn === turn) lifecycle.turn = undefined;
    if (lifecycle.state !== 'closing') lifecycle.hook = undefined;
    end();
  }
}

type Work = (lifecycle: Lifecycle) => Promise<unknown>;

export const isBusy = ({ lifecycle }: Container): boolean =>
  !!lifecycle && (!!lifecycle.turn || lifecycle.state !== 'running');

/** A caller that the turn could come to wait for is not made to wait: its call only gets in line. */
export function takeTurn(container: Container, waitsForItself: boolean, work: Work): Promise<void> {
  const lifecycle = lifecycleOf(container);
  const turn = inTurn(lifecycle, work);
  if (!waitsForItself) return turn;
  turn.catch((error) => backgroundOf(container).failures.push({ name: RESOLVER_NAME, error }));
  return Promise.resolve();
}

export const notify = (
  container: Container,
  name: 'pause' | 'resume',
  via?: Origin,
): Promise<void> =>
  takeTurn(container, isInside(container, askerOf(via)), async (lifecycle) => {
    const owned = [...ownedInOrder(container, lifecycle)];
    for (const instance of name === 'pause' ? owned.reverse() : owned) {
      const work = instance.status === 'owned' && runHook(instance, lifecycle, name);
      if (work) await work;
    }
  });
