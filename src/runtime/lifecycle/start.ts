/** `start()`: builds the eager services, and then runs their start hooks. */

import { DependencyResolverException } from '../../errors.js';
import { listNames } from '../../names.js';
import { undecorated } from '../../registration/decorators.js';
import { allOf, type Registration } from '../../registration/records.js';
import { fromEachLevel, visibleRegistrations } from '../../registration/registry.js';
import { ASYNC_FIRST, noop } from '../../values.js';
import type { Container } from '../container.js';
import type { Instance } from '../instance.js';
import { andThen, toPromise } from '../pending.js';
import type { Asker } from '../resolution/build.js';
import { askerOf } from '../resolution/caller.js';
import { obtain } from '../resolution/interpreter.js';
import { state } from '../state.js';
import { close, recordIfFailed, runHook } from './hooks.js';
import { awaitedIn, type Task } from './in-flight.js';
import { ownedInOrder } from './order.js';
import { isOwned, ownershipOf } from './ownership.js';
import { isInside } from './reentry.js';
import { timeoutIn } from './timeouts.js';
import { takeTurn } from './turns.js';
import { culpritsAmong, ended } from './waiting.js';

/** Runs a start hook, unless it has run or is running. A hook that has failed is run again. */
function runStartHook(instance: Instance, home: Container): Task | undefined {
  const lifecycle = instance.container.currentLifecycle();
  // If the service was paused or disposed while its start hook ran, the hook has started it again. So stop it again.
  async function after({ failure }: Task): Promise<void> {
    state.profiler?.end(instance);
    const ownership = ownershipOf(instance);
    const isClosed = ownership.status === 'disposed';
    if (failure || !(isClosed || instance.isPaused)) return;
    const pausing = runHook(instance, lifecycle, 'pause', recordIfFailed);
    if (pausing) await ended([pausing]);
    if (!isClosed) return;
    ownership.reopen(lifecycle);
    close(instance, lifecycle, ASYNC_FIRST, recordIfFailed);
  }
  if (!instance.started || instance.started.failure) {
    state.profiler?.begin(instance);
    instance.setPaused(false);
    instance.setStarted(runHook(instance, lifecycle, 'start', after, home));
  }
  return instance.started;
}

function timedOut(container: Container, timeout: number, failures: Set<unknown>): Error {
  const tasks = fromEachLevel(container, (level) => [...awaitedIn(level)]).filter(
    ({ kind }) => kind !== 'call',
  );
  const culprits = new Set(culpritsAmong(tasks));
  const path = [...culprits].map(({ name }) => name);
  const heldUp = listNames(tasks.filter((task) => !culprits.has(task)).map(({ name }) => name));
  for (const task of tasks) if (task.kind === 'build') task.abandon('by start');
  const more = heldUp && `, and that holds up ${heldUp}`;
  const failed = failures.size ? ' Others have failed: see .errors.' : '';
  const message = `start() waited ${timeout} ms for ${listNames(path) || 'its turn'}${more}.${failed}`;
  const error = new DependencyResolverException(message, 'ERR_TIMEOUT', path.slice(0, 1));
  return Object.assign(error, { errors: [...failures] });
}

const eagerIn = (container: Container): Registration[] =>
  visibleRegistrations(container)
    .flatMap(allOf)
    .filter(({ eager }) => eager);

export async function start(container: Container, options: unknown, via?: Asker): Promise<void> {
  const timeout = timeoutIn('start', options);
  const caller = askerOf(via);
  const isBusy =
    awaitedIn(container, 'call').length > 0 || container.lifecycle?.stage === 'closing';
  const waitsForItself = isBusy && isInside(container, caller);
  // A factory may call start(). It gets ERR_CYCLE if an eager service depends on that factory.
  const asker = waitsForItself ? undefined : caller;
  const failures = new Set<unknown>();
  let hook: Task | undefined;

  const [done, call] = takeTurn(container, waitsForItself, async (turn) => {
    const eager = turn.abandoned ? [] : eagerIn(container);
    const builds = eager.map(async (each) =>
      toPromise(andThen(obtain(container, each, asker), noop)),
    );
    await Promise.all(builds.map((each) => each.catch((error) => void failures.add(error))));
    // If several builds have failed, this throws the error of the service that was registered first.
    await Promise.all(builds);
    const starting = new Set(eager.map(undecorated));
    const instances = fromEachLevel(container, (level) => [
      ...ownedInOrder(level, level.currentLifecycle()),
    ]);
    for (const instance of instances) {
      const { registration } = instance;
      const isDue = registration.hooks?.start && starting.has(registration) && isOwned(instance);
      if (!isDue || turn.abandoned) continue;
      hook = runStartHook(instance, container);
      await ended(hook ? [hook] : []);
      if (hook?.failure) throw hook.failure[0];
    }
  });
  if (timeout === undefined) return done;

  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      reject(timedOut(container, timeout, failures));
      hook?.abandon('for good');
      call.abandon('for good');
      call.end();
    }, timeout);
    done.finally(() => clearTimeout(timer)).then(resolve, reject);
  });
}
