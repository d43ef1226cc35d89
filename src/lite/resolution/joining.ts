/** Lets an asker wait for an async build, and records who waits for whom. */

import type { Name } from '../../names.js';
import { NOT_READY } from '../../planning/faults.js';
import type { Writable } from '../../writable.js';
import { isDisposing } from '../lifecycle/lifecycle.js';
import { asResultOf, awaited, isPending, Pending, settleSoon, whenSettled } from '../pending.js';
import type { Asker, Build } from './build.js';
import { faultAt } from './path.js';

type Waiting<T extends Asker> = Writable<T, 'waits' | 'waiters' | 'joiners' | 'outcome' | 'settle'>;

/** Settles when a build ends. The value is in an array, in case it has a `then` method. */
export function endOf(build: Waiting<Build>): Promise<unknown[]> {
  build.outcome ??= new Promise((resolve, reject) => {
    const settle: Pending['settle'] = (outcome, failed) =>
      failed ? reject(outcome) : resolve([outcome]);
    build.settle = settle;
  });
  return build.outcome;
}

/**
 * The result of a cached service that is still being built. Each asker has to go on in its own async context,
 * which takes a promise, unless one `resolve` needs the same scoped service twice.
 */
export function join(build: Waiting<Build>, asker: Asker | undefined): Pending {
  if (build.registration.lifetime === 'scoped' && asker?.origin === build.origin) {
    const joiner = new Pending();
    build.joiners ??= [];
    (build.joiners as Pending[]).push(joiner);
    return joiner;
  }
  return whenSettled(awaited(endOf(build)) as Pending, (outcome, failed) => {
    if (failed) throw outcome;
    return (outcome as unknown[])[0];
  });
}

/** Records that `asker` waits for `build`, whose result is `pending`. */
export function waitFor(
  build: Waiting<Build>,
  pending: Pending,
  asker: Waiting<Asker> | undefined,
): Pending {
  if (asker) {
    asker.waits ??= new Set();
    (asker.waits as Set<Build>).add(build);
    build.waiters ??= [];
    (build.waiters as Asker[]).push(asker);
  }
  return asResultOf(build, pending);
}

/** Passes the outcome of a build to all who wait for it, and forgets them. */
export function releaseWaiters(build: Waiting<Build>, outcome: unknown, failed: boolean): void {
  const { settle, joiners, waiters } = build;
  settle?.(outcome, failed);
  build.waits = undefined;
  if (!waiters) return;
  for (const joiner of joiners ?? []) settleSoon(joiner, outcome, failed);
  build.joiners = undefined;
  for (const waiter of waiters)
    if (!waiter.isCollecting) (waiter.waits as Set<Build> | undefined)?.delete(build);
  // `drain` still needs the waiters, to let their late services close first.
  if (!isDisposing(build.lifecycle)) build.waiters = undefined;
}

/** The first build that holds this one up. If all have ended, the result of the last is still on its way. */
function awaitedBy(build: Build): Build | undefined {
  const builds = build.isCollecting ? [...(build.waits ?? [])] : [];
  return builds.find((each) => !each.isDone) ?? builds.at(-1);
}

/** Returns the value to a sync caller, or throws ERR_ASYNC with the path to the service that is not ready. */
export function requireReady(value: unknown, asker: Asker | undefined): unknown {
  if (!isPending(value)) return value;
  const names: Name[] = [];
  for (let at = value.build; at; at = awaitedBy(at)) names.push(at.registration.name);
  throw faultAt(asker, NOT_READY, ...names);
}
