import { allOf } from '../../registration/records.js';
import { visibleRegistrations } from '../../registration/registry.js';
import { noop } from '../../values.js';
import { askerOf } from '../building/askers.js';
import type { Origin } from '../building/frames.js';
import { obtain } from '../building/interpreter.js';
import type { Container } from '../container.js';
import { andThen, toPromise } from '../waiting/pending.js';
import { isInside } from './reentry.js';
import { isBusy, takeTurn } from './turns.js';

export function start(container: Container, via?: Origin): Promise<void> {
  const caller = askerOf(via);
  const waitsForItself = isBusy(container) && isInside(container, caller);
  // A build may start the rest, and gets ERR_CYCLE if that needs the build itself.
  const asker = waitsForItself ? undefined : caller;
  return takeTurn(container, waitsForItself, async () => {
    const eager = visibleRegistrations(container)
      .flatMap(allOf)
      .filter((registration) => registration.eager);
    const outcomes = await Promise.allSettled(
      eager.map(async (each) => toPromise(andThen(obtain(container, each, asker), noop))),
    );
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  });
}
