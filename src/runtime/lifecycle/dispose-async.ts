import { DependencyResolverException } from '../../errors.js';
import { type Name, quote, RESOLVER_NAME } from '../../names.js';
import { askerOf } from '../building/askers.js';
import type { Frame, Origin } from '../building/frames.js';
import { type Container, reset } from '../container.js';
import { reallyPending, removeInFlight } from '../waiting/flight.js';
import { resultOf } from '../waiting/joining.js';
import { backgroundOf, type Failure } from './background.js';
import { disposeOne, nameOf, reportFailures, takeNext } from './disposal.js';
import { ASYNC_FIRST } from './hooks.js';
import { endLifecycle, type Lifecycle, lifecycleOf } from './lifecycle.js';
import { ownLatecomers } from './ownership.js';
import { isInside } from './reentry.js';
import { timeoutIn } from './timeouts.js';

/** The one `disposeAsync()` of a lifecycle, which all its callers share. */
export class Disposal {
  /** It never rejects. */
  done: Promise<void> | undefined;
  /** What failed, once a caller has taken that over to report it. */
  failures: Failure[] | undefined;
  /** How long each wait may take, and what applies that to the wait under way. */
  timeout: number | undefined;
  setTimer: (() => void) | undefined;
}

/** Waits for `work`, which is for the service `name`. If time runs out, gives up on `late()`. */
function wait(
  container: Container,
  disposal: Disposal,
  work: Promise<unknown>,
  name: Name,
  late: () => Name[],
): Promise<void> {
  return new Promise((resolve) => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const end = (): void => {
      clearTimeout(timer);
      resolve();
    };
    const blame = (name: Name, error: unknown): unknown =>
      backgroundOf(container).failures.push({ name, error });
    const setTimer = (): void => {
      clearTimeout(timer);
      const { timeout } = disposal;
      if (timeout === undefined) return;
      timer = setTimeout(() => {
        for (const each of late()) {
          const message = `${quote(each)} did not finish in ${timeout} ms, so disposal went on. Look for a promise in it that never settles.`;
          blame(each, new DependencyResolverException(message, 'ERR_TIMEOUT', [each]));
        }
        end();
      }, timeout);
    };
    disposal.setTimer = setTimer;
    setTimer();
    work.then(end, (error) => {
      blame(name, error);
      end();
    });
  });
}

/** Waits for some builds, for an earlier call and for work in the background, all at once. */
function waitForOthers(
  container: Container,
  lifecycle: Lifecycle,
  builds: Frame[],
  turn?: Promise<void>,
): Promise<void> | undefined {
  const tasks = container.background?.tasks;
  if (!turn && !builds.length && !tasks?.size) return undefined;
  const work = [turn, ...builds.map((frame) => resultOf(frame)), ...(tasks?.values() ?? [])];
  return wait(
    container,
    lifecycle.disposal as Disposal,
    Promise.allSettled(work),
    RESOLVER_NAME,
    () => {
      const hung = builds.filter((frame) => frame.index >= 0);
      const causes = reallyPending(hung);
      const names = [...(causes.length ? causes : hung), ...(tasks?.keys() ?? [])].map(nameOf);
      if (turn && lifecycle.hook) names.push(nameOf(lifecycle.hook));
      hung.forEach(removeInFlight);
      tasks?.clear();
      return names.length ? [...new Set(names)] : [RESOLVER_NAME];
    },
  );
}

/** The builds that began after disposal did, and hold something that it is about to close. */
const buildsInTheWay = ({ building }: Container, lifecycle: Lifecycle): Frame[] =>
  building?.filter((frame) => frame.lifecycle === lifecycle && frame.instance?.needs) ?? [];

async function drain(container: Container, lifecycle: Lifecycle, inside: boolean): Promise<void> {
  lifecycle.state = 'draining';
  const { turn } = lifecycle;
  // Builds that are still on the stack first have to end, or to get into flight.
  if (inside) await undefined;
  const first = waitForOthers(container, lifecycle, [...(container.building ?? [])], turn);
  if (first) await first;
  ownLatecomers(container);
  lifecycle.state = 'closing';
  const failures = (): Failure[] => backgroundOf(container).failures;
  for (let left = -1; ; ) {
    lifecycle.hook = undefined;
    let work = waitForOthers(container, lifecycle, buildsInTheWay(container, lifecycle));
    if (!work) {
      const instance = takeNext(container, lifecycle, left);
      if (!instance) break;
      left = lifecycle.owned.length;
      const name = nameOf(instance);
      const closing = disposeOne(instance, lifecycle, ASYNC_FIRST, failures);
      work =
        closing && wait(container, lifecycle.disposal as Disposal, closing, name, () => [name]);
    }
    if (work) await work;
  }
  endLifecycle(lifecycle);
  // In the same turn as the last check, so that nothing can be built in between.
  reset(container);
}

export async function disposeAsync(
  container: Container,
  options: unknown,
  via?: Origin,
): Promise<void> {
  const timeout = timeoutIn('disposeAsync', options);
  const inside = isInside(container, askerOf(via));
  const lifecycle = lifecycleOf(container);
  lifecycle.disposal ??= new Disposal();
  const { disposal } = lifecycle;
  if (timeout !== undefined && timeout < (disposal.timeout ?? Infinity)) {
    disposal.timeout = timeout;
    disposal.setTimer?.();
  }
  if (lifecycle.state === 'running') disposal.done = drain(container, lifecycle, inside);
  // The disposal is waiting for this very caller.
  if (inside) return;
  await disposal.done;
  disposal.failures ??= container.background?.failures.splice(0);
  reportFailures(disposal.failures);
}
