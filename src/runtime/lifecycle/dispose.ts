import { DependencyResolverException } from '../../errors.js';
import { listNames, type Name, RESOLVER_NAME } from '../../names.js';
import { askerOf } from '../building/askers.js';
import type { Frame, Origin } from '../building/frames.js';
import { type Container, reset } from '../container.js';
import { resultOf } from '../waiting/joining.js';
import { type Failure, inBackground } from './background.js';
import { disposeOne, nameOf, reportFailures, takeNext } from './disposal.js';
import { ASYNC_FIRST, disposeInstance, SYNC_FIRST } from './hooks.js';
import { endLifecycle, type Lifecycle, lifecycleOf } from './lifecycle.js';
import { ownedInOrder } from './order.js';
import { ownLatecomers } from './ownership.js';
import { isInside } from './reentry.js';

function refuseToWait(container: Container, names: Name[]): void {
  if (!names.length || !container.options.strict) return;
  throw new DependencyResolverException(
    `dispose() cannot wait for ${listNames(names)} to close. Await disposeAsync().`,
    'ERR_ASYNC',
    names.slice(0, 1),
  );
}

/** What the builds that were in flight deliver is closed together, so that its order holds. */
async function disposeOnArrival(
  container: Container,
  lifecycle: Lifecycle,
  builds: Frame[],
): Promise<void> {
  lifecycle.state = 'draining';
  await Promise.allSettled(builds.map((frame) => resultOf(frame)));
  endLifecycle(lifecycle);
  for (const instance of ownedInOrder(container, lifecycle).reverse()) {
    inBackground(instance, () => disposeInstance(instance, lifecycle, ASYNC_FIRST));
    await container.background?.tasks.get(instance);
  }
}

function disposeNow(container: Container, lifecycle: Lifecycle): void {
  const failures: Failure[] = [];
  const unfinished: Name[] = [];
  lifecycle.state = 'closing';
  for (let next = takeNext(container, lifecycle, -1); next; ) {
    const left = lifecycle.owned.length;
    const work = disposeOne(next, lifecycle, SYNC_FIRST, () => failures);
    if (work) {
      inBackground(next, () => work);
      unfinished.push(nameOf(next));
    }
    next = takeNext(container, lifecycle, left);
  }
  reset(container);
  const builds = container.building ?? [];
  if (builds[0]) inBackground(builds[0], () => disposeOnArrival(container, lifecycle, builds));
  else endLifecycle(lifecycle);
  reportFailures(failures);
  refuseToWait(container, [...unfinished, ...builds.map(nameOf)]);
}

export function dispose(container: Container, via?: Origin): void {
  // This also gives compiled builds their frames, which remember the lifecycle that they began in.
  const asker = askerOf(via);
  ownLatecomers(container);
  const { lifecycle, building } = container;
  if (!lifecycle && !building?.length) reset(container);
  else if (!lifecycle || lifecycle.state === 'running')
    disposeNow(container, lifecycleOf(container));
  else if (!isInside(container, asker)) {
    // A disposal is under way, and closing the rest now would break its order.
    const awaited = lifecycle.hook ?? building?.[0];
    refuseToWait(container, [awaited ? nameOf(awaited) : RESOLVER_NAME]);
  }
}
