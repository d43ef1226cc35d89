import { DependencyResolverException, describeError } from '../../errors.js';
import { listNames, type Name, printable, quote } from '../../names.js';
import { ASYNC_FIRST, SYNC_FIRST } from '../../values.js';
import { askerOf } from '../model/askers.js';
import { type Container, reset } from '../model/container.js';
import type { Frame, Origin } from '../model/frames.js';
import { type Lifecycle, lifecycleOf, type Work } from '../model/lifecycle.js';
import { close } from './hooks.js';
import { sweep, sweepAfter } from './late.js';
import { ownedInOrder } from './order.js';
import { ownLatecomers } from './ownership.js';
import { isInside } from './reentry.js';
import { awaitedIn, ended, type Limit, leave, nameOf, Task } from './running.js';
import { timeoutIn } from './timeouts.js';

/** The one `disposeAsync()` of a lifecycle, which all its callers share. */
interface Disposal extends Limit {
  done?: Promise<void>;
  /** A caller waits for `done`, and so hears what has failed. Otherwise the next disposal tells. */
  heard?: boolean;
}

declare module '../model/lifecycle.js' {
  interface Lifecycle {
    disposal?: Disposal;
  }
}

function reportFailures(failures: Container['failures']): void {
  if (!failures?.[0]) return;
  const lines = failures.map(
    ([name, error]) => `\n  ${quote(name)}: ${printable(describeError(error))}`,
  );
  const message = `Every disposer ran, but these failed (see .errors):${lines.join('')}`;
  const exception = new DependencyResolverException(message, 'ERR_DISPOSE', [failures[0][0]]);
  exception.errors = failures.map(([, error]) => error);
  throw exception;
}

/** Gives what closes the next instance, dependents first, and says whether there was one. */
function closer(container: Container, lifecycle: Lifecycle, methods: Name[]): () => boolean {
  let left = -1;
  lifecycle.stage = 'closing';
  return () => {
    // A disposer may have had more built.
    if (lifecycle.owned.length !== left) lifecycle.owned = ownedInOrder(container, lifecycle);
    const next = lifecycle.owned.pop();
    left = lifecycle.owned.length;
    if (next) close(next, lifecycle, methods, sweepAfter);
    return !!next;
  };
}

function end(container: Container, lifecycle: Lifecycle): void {
  lifecycle.stage = 'closed';
  lifecycle.owner.ended = true;
  reset(container);
  sweep(container, lifecycle);
}

export function dispose(container: Container, via?: Origin): void {
  // This also gives compiled builds their frames, which remember the lifecycle that they began in.
  const asker = askerOf(via);
  ownLatecomers(container);
  const { lifecycle, failures } = container;
  const earlier = container.running && awaitedIn(container, 'hook');
  if (!lifecycle) reset(container);
  else if (lifecycle.stage === 'running') {
    const known = failures?.length ?? 0;
    for (const next = closer(container, lifecycle, SYNC_FIRST); next(); );
    end(container, lifecycle);
    reportFailures(container.failures?.splice(known));
  } else if (isInside(container, asker)) return;
  // If a disposal is under way, closing the rest now would break its order.
  const isUnderWay = !!container.lifecycle;
  if (!container.running || !container.options.strict) return;
  const names = awaitedIn(container)
    .filter((work) => work.kind !== 'call' && (isUnderWay || !earlier?.includes(work)))
    .map(nameOf);
  if (!names.length && !isUnderWay) return;
  const message = `dispose() cannot wait for ${listNames(names) || 'it'} to close. Await disposeAsync().`;
  throw new DependencyResolverException(message, 'ERR_ASYNC', names.slice(0, 1));
}

async function drain(
  container: Container,
  lifecycle: Lifecycle,
  disposal: Disposal,
  inside: boolean,
): Promise<void> {
  lifecycle.stage = 'draining';
  const calls = awaitedIn(container, 'call');
  const call = new Task(container, lifecycle);
  // Builds that are still on the stack first have to end, or to begin to wait.
  if (inside) await undefined;
  const first = awaitedIn(container).filter((work) => work.kind !== 'call' || calls.includes(work));
  if (first.length) await ended(first, disposal);
  ownLatecomers(container);
  // A build that began since counts only if it holds something that is about to be closed.
  const isInTheWay = (work: Work): unknown =>
    !work.overdue &&
    (work.kind === 'hook' || (work.lifecycle === lifecycle && (work as Frame).instance?.needs));
  for (const next = closer(container, lifecycle, ASYNC_FIRST); ; ) {
    const works = (container.running as Work[]).filter(isInTheWay);
    if (works.length) await ended(works, disposal);
    else if (!next()) break;
  }
  // In the same turn as the last check, so that nothing can be built in between.
  leave(call);
  end(container, lifecycle);
  if (disposal.heard) reportFailures(container.failures?.splice(0));
}

/** Begins or joins the disposal, and gives its end unless that is waiting for this very caller. */
export function disposeAsync(
  container: Container,
  options: unknown,
  via?: Origin,
): Promise<void> | undefined {
  const timeout = timeoutIn('disposeAsync', options);
  const inside = isInside(container, askerOf(via));
  const lifecycle = lifecycleOf(container);
  lifecycle.disposal ??= { timeout };
  const { disposal } = lifecycle;
  disposal.heard ||= !inside;
  if (timeout !== undefined && timeout < (disposal.timeout ?? Infinity)) {
    disposal.timeout = timeout;
    disposal.restart?.();
  }
  if (lifecycle.stage === 'running') disposal.done = drain(container, lifecycle, disposal, inside);
  return inside ? undefined : disposal.done;
}
