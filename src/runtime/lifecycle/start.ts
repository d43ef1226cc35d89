import { DependencyResolverException } from '../../errors.js';
import { listNames } from '../../names.js';
import { undecorated } from '../../registration/decorators.js';
import { allOf } from '../../registration/records.js';
import { fromEachLevel, visibleRegistrations } from '../../registration/registry.js';
import { noop } from '../../values.js';
import { askerOf } from '../building/askers.js';
import type { Origin } from '../building/frames.js';
import type { Instance } from '../building/instances.js';
import { obtain } from '../building/interpreter.js';
import type { Container } from '../container.js';
import { state } from '../state.js';
import { reallyPending } from '../waiting/flight.js';
import { andThen, toPromise } from '../waiting/pending.js';
import { nameOf } from './disposal.js';
import { runHook } from './hooks.js';
import { type Lifecycle, lifecycleOf } from './lifecycle.js';
import { ownedInOrder } from './order.js';
import { isInside } from './reentry.js';
import { timeoutIn } from './timeouts.js';
import { isBusy, takeTurn } from './turns.js';

/** The start hooks that have run or are running. One that fails is tried again by the next call. */
const started = new WeakMap<Instance, Promise<unknown> | undefined>();

async function runStartHook(instance: Instance, lifecycle: Lifecycle): Promise<void> {
  state.profiler?.begin(instance);
  try {
    if (!started.has(instance)) started.set(instance, runHook(instance, lifecycle, 'start'));
    await started.get(instance);
  } catch (error) {
    started.delete(instance);
    throw error;
  } finally {
    state.profiler?.end(instance);
  }
}

function timedOut(container: Container, timeout: number, failures: unknown[]): Error {
  const builds = fromEachLevel(container, (level) => level.building ?? []);
  const causes = new Set(reallyPending(builds));
  const heldUp = builds.filter((frame) => !causes.has(frame));
  const path = [...causes, container.lifecycle?.hook ?? []].flat().map(nameOf);
  const more = heldUp.length ? `, and that holds up ${listNames(heldUp.map(nameOf))}` : '';
  const failed = failures.length ? ' Others have failed: see .errors.' : '';
  const message = `start() waited ${timeout} ms for ${listNames(path) || 'its turn'}${more}.${failed}`;
  return Object.assign(new DependencyResolverException(message, 'ERR_TIMEOUT', path.slice(0, 1)), {
    errors: [...failures],
  });
}

export async function start(container: Container, options: unknown, via?: Origin): Promise<void> {
  const timeout = timeoutIn('start', options);
  const caller = askerOf(via);
  const waitsForItself = isBusy(container) && isInside(container, caller);
  // A build may start the rest, and gets ERR_CYCLE if that needs the build itself.
  const asker = waitsForItself ? undefined : caller;
  const failures: unknown[] = [];
  let timer: ReturnType<typeof setTimeout> | undefined;
  let expired = false;

  async function work(lifecycle: Lifecycle): Promise<void> {
    const eager = visibleRegistrations(container)
      .flatMap(allOf)
      .filter((each) => each.eager && !expired);
    const builds = eager.map(async (each) =>
      toPromise(andThen(obtain(container, each, asker), noop)),
    );
    await Promise.all(
      builds.map((each) => each.catch((error) => failures.includes(error) || failures.push(error))),
    );
    // Of several failures, the one that was registered first is thrown.
    await Promise.all(builds);
    const starting = new Set(eager.map(undecorated));
    for (const instance of fromEachLevel(container, (level) =>
      ownedInOrder(level, lifecycleOf(level)),
    )) {
      const { registration, status } = instance;
      if (
        registration.hooks?.start &&
        starting.has(registration) &&
        status === 'owned' &&
        !expired
      ) {
        await runStartHook(instance, lifecycle);
      }
    }
  }

  const deadline = new Promise<never>((_, reject) => {
    if (timeout === undefined) return;
    timer = setTimeout(() => {
      expired = true;
      reject(timedOut(container, timeout, failures));
    }, timeout);
  });
  const inTime = (promise: Promise<void>): Promise<void> => Promise.race([promise, deadline]);
  try {
    await inTime(takeTurn(container, waitsForItself, (lifecycle) => inTime(work(lifecycle))));
  } finally {
    clearTimeout(timer);
  }
}
