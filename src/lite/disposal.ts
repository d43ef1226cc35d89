/** Ends a lifecycle: closes all that it owns, in order. */

import type { Name } from '../names.js';
import { componentsOf } from '../planning/components.js';
import { ASYNC_FIRST, SYNC_FIRST } from '../values.js';
import { close, track } from './closing.js';
import { fault } from './faults.js';
import {
  type Build,
  type Container,
  type Lifecycle,
  lineOf,
  nameOf,
  type Registration,
  reset,
  wiredTo,
} from './records.js';

const byAge = (a: { serial?: number }, b: { serial?: number }): number =>
  (a.serial ?? 0) - (b.serial ?? 0);

/** What a lifecycle owns, each after what it needs, also through a lazy reference. In a cycle, the older first. */
function inOrder(container: Container, { owned, scoped }: Lifecycle): Build[] {
  if (owned.size < 2) return [...owned];
  function needsOf(need: Build | Registration): (Build | Registration)[] {
    if ('container' in need) return [...(need.needs ?? [])].sort(byAge);
    // An ancestor's singleton sees nothing of this container.
    if (need.lifetime === 'singleton' && need.owner !== container) return [];
    const known = need.given ?? need.built ?? scoped.get(need);
    return known ? [known] : wiredTo(container, need);
  }
  return componentsOf<Build | Registration>([...owned].sort(byAge), needsOf).flatMap((cycle) =>
    (cycle as Build[]).filter((each) => owned.has(each)).sort(byAge),
  );
}

function report(failures: Lifecycle['failures']): void {
  if (!failures[0]) return;
  const errors = failures.map(([, error]) => error);
  throw Object.assign(fault('ERR_DISPOSE', 'see .errors', undefined, failures[0][0]), { errors });
}

/** Gives one build after the other, dependents first. A disposer may have more built meanwhile. */
function* toClose(container: Container, lifecycle: Lifecycle): Iterable<Build> {
  for (let left: Build[] = []; lifecycle.owned.size; yield left.pop() as Build) {
    if (left.length !== lifecycle.owned.size) left = inOrder(container, lifecycle);
  }
}

/** Closes each build only when no other work is running. */
async function drain(container: Container, lifecycle: Lifecycle): Promise<void> {
  const { running } = lifecycle;
  while (running.size) await Promise.all(running);
  // From the next turn on, a caller may be a disposer that has been waiting.
  queueMicrotask(() => {
    lifecycle.inHook = true;
  });
  for (const build of toClose(container, lifecycle)) {
    close(build, ASYNC_FIRST);
    while (running.size) await Promise.all(running);
  }
  lifecycle.ended = true;
  if (container.lifecycle === lifecycle) reset(container);
}

const isInside = (container: Container, asker: Build | undefined): boolean =>
  lineOf(asker).some(
    (build) =>
      build.container === container && (build.registration ?? container.lifecycle.disposal),
  );

export function dispose(container: Container, asker: Build | undefined): void {
  const { lifecycle } = container;
  const { running, disposal } = lifecycle;
  if (disposal && isInside(container, asker)) return;
  const known = lifecycle.failures.length;
  let unfinished: Name | undefined;
  if (!disposal) {
    lifecycle.disposal = true;
    for (const build of toClose(container, lifecycle))
      if (close(build, SYNC_FIRST)) unfinished ??= nameOf(build);
    reset(container);
    // What is still under way is closed when it ends, and the next disposal waits for that.
    if (running.size) track(container.lifecycle.running, drain(container, lifecycle));
    else lifecycle.ended = true;
    container.lifecycle.failures = lifecycle.failures;
    report(lifecycle.failures.splice(known));
  }
  if (disposal || running.size)
    throw fault('ERR_ASYNC', 'use disposeAsync()', undefined, ...(unfinished ? [unfinished] : []));
}

export async function disposeAsync(container: Container, asker: Build | undefined): Promise<void> {
  const { lifecycle } = container;
  const isAwaited = isInside(container, asker);
  // The caller may be a disposer that cannot be told from the outside, and would wait for itself.
  if (lifecycle.inHook && !isAwaited) throw fault('ERR_ASYNC', 'it is closing');
  if (!lifecycle.disposal) {
    // A disposer may ask before `drain` returns, and a build that asks first has to end.
    lifecycle.disposal = true;
    lifecycle.disposal = isAwaited
      ? Promise.resolve().then(() => drain(container, lifecycle))
      : drain(container, lifecycle);
  }
  if (isAwaited) return;
  await lifecycle.disposal;
  report(lifecycle.failures);
}
