import { DependencyResolverException } from '../../errors.js';
import { listNames } from '../../names.js';
import { undecorated } from '../../registration/decorators.js';
import { allOf, type Registration } from '../../registration/records.js';
import { fromEachLevel, visibleRegistrations } from '../../registration/registry.js';
import { ASYNC_FIRST, noop } from '../../values.js';
import { askerOf } from '../model/askers.js';
import type { Container } from '../model/container.js';
import type { Frame, Origin } from '../model/frames.js';
import type { Instance } from '../model/instances.js';
import { lifecycleOf } from '../model/lifecycle.js';
import { andThen, toPromise } from '../model/pending.js';
import { state } from '../state.js';
import { close, report, runHook } from './hooks.js';
import { ownedInOrder } from './order.js';
import { isInside } from './reentry.js';
import { awaitedIn, culpritsAmong, ended, leave, nameOf, type Task } from './running.js';
import { timeoutIn } from './timeouts.js';
import { takeTurn } from './turns.js';

/** Runs a start hook, unless that has run or is running. One that failed is tried again. */
function runStartHook(instance: Instance, home: Container): Task | undefined {
  const lifecycle = lifecycleOf(instance.container);
  // What has started after it was stopped is stopped again.
  async function after({ failure }: Task): Promise<void> {
    state.profiler?.end(instance);
    const isClosed = instance.status === 'disposed';
    if (failure || !(isClosed || instance.paused)) return;
    const pausing = runHook(instance, lifecycle, 'pause', report);
    if (pausing) await ended([pausing]);
    if (isClosed) close(instance, lifecycle, ASYNC_FIRST, report, true);
  }
  if (!instance.started || instance.started.failure) {
    state.profiler?.begin(instance);
    instance.paused = false;
    instance.started = runHook(instance, lifecycle, 'start', after, home);
  }
  return instance.started;
}

function timedOut(container: Container, timeout: number, failures: unknown[]): Error {
  const works = fromEachLevel(container, (level) => awaitedIn(level)).filter(
    ({ kind }) => kind !== 'call',
  );
  const culprits = new Set(culpritsAmong(works));
  const path = [...culprits].map(nameOf);
  const heldUp = listNames(works.filter((work) => !culprits.has(work)).map(nameOf));
  for (const work of works) if (work.kind === 'build') work.overdue = 'start';
  const more = heldUp && `, and that holds up ${heldUp}`;
  const failed = failures.length ? ' Others have failed: see .errors.' : '';
  const message = `start() waited ${timeout} ms for ${listNames(path) || 'its turn'}${more}.${failed}`;
  return Object.assign(new DependencyResolverException(message, 'ERR_TIMEOUT', path.slice(0, 1)), {
    errors: [...failures],
  });
}

/** `obtain` is passed in, as building comes after this folder. */
export async function start(
  container: Container,
  obtain: (container: Container, registration: Registration, asker?: Frame) => unknown,
  options: unknown,
  via?: Origin,
): Promise<void> {
  const timeout = timeoutIn('start', options);
  const caller = askerOf(via);
  const isBusy =
    awaitedIn(container, 'call').length > 0 || container.lifecycle?.stage === 'closing';
  const waitsForItself = isBusy && isInside(container, caller);
  // A build may start the rest, and gets ERR_CYCLE if that needs the build itself.
  const asker = waitsForItself ? undefined : caller;
  const failures: unknown[] = [];
  let hook: Task | undefined;

  const [done, call] = takeTurn(container, waitsForItself, async (turn) => {
    const eager = visibleRegistrations(container)
      .flatMap(allOf)
      .filter((each) => each.eager && !turn.overdue);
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
        !registration.hooks?.start ||
        !starting.has(registration) ||
        status !== 'owned' ||
        turn.overdue
      )
        continue;
      hook = runStartHook(instance, container);
      await ended(hook ? [hook] : []);
      if (hook?.failure) throw hook.failure[0];
    }
  });
  if (timeout === undefined) return done;

  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      reject(timedOut(container, timeout, failures));
      call.overdue = (hook ?? call).overdue = 'stop';
      leave(call);
    }, timeout);
    done.finally(() => clearTimeout(timer)).then(resolve, reject);
  });
}
