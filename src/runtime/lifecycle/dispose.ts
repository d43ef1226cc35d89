import { DependencyResolverException, describeError } from '../../errors.js';
import { listNames, type Name, printable, quote } from '../../names.js';
import { ASYNC_FIRST, noop, SYNC_FIRST } from '../../values.js';
import { askerOf } from '../model/askers.js';
import { type Container, reset } from '../model/container.js';
import type { Frame, Origin } from '../model/frames.js';
import { type Lifecycle, lifecycleOf, type Work } from '../model/lifecycle.js';
import { close } from './hooks.js';
import { sweep, sweepAfter } from './late.js';
import { ownedInOrder } from './order.js';
import { ownLatecomers } from './ownership.js';
import { isInside } from './reentry.js';
import { awaitedIn, blame, ended, type Limit, leave, nameOf, Task } from './running.js';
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

type Failure = [name: Name, error: unknown];

function reportFailures(failures: Failure[] | undefined): void {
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

function cannotWaitFor(works: Work[]): Error {
  const names = works.filter((work) => work.kind !== 'call').map(nameOf);
  const message = `dispose() cannot wait for ${listNames(names) || 'it'} to close. Await disposeAsync().`;
  return new DependencyResolverException(message, 'ERR_ASYNC', names.slice(0, 1));
}

/** The newest first, since it may use an older one. */
const attachedTo = ({ attached }: Container): Container[] =>
  attached ? [...attached].reverse() : [];

/** The container, or an attached descendant, whose disposal is under way. */
function disposingIn(container: Container): Container | undefined {
  if (container.lifecycle && container.lifecycle.stage !== 'running') return container;
  return attachedTo(container).map(disposingIn).find(Boolean);
}

/** Closes all without waiting. It adds what fails to `failures`, and what goes on to `unfinished`. */
function closeNow(container: Container, failures: Failure[], unfinished: Work[]): void {
  ownLatecomers(container);
  const lifecycle = container.attached ? lifecycleOf(container) : container.lifecycle;
  const earlier = awaitedIn(container, 'hook');
  if (lifecycle) {
    const known = container.failures?.length ?? 0;
    lifecycle.stage = 'draining';
    for (const child of attachedTo(container)) closeNow(child, failures, unfinished);
    for (const next = closer(container, lifecycle, SYNC_FIRST); next(); );
    end(container, lifecycle);
    failures.push(...(container.failures?.splice(known) ?? []));
  } else reset(container);
  for (const work of container.running ? awaitedIn(container) : [])
    if (work.kind !== 'call' && !earlier.includes(work)) unfinished.push(work);
}

export function dispose(container: Container, via?: Origin): void {
  // This also gives compiled builds their frames, which remember the lifecycle that they began in.
  const asker = askerOf(via);
  const { strict } = container.options;
  const disposing = disposingIn(container);
  if (disposing) {
    // Closing the rest now would break the order of the disposal that is under way.
    const isOwnCall = disposing === container && isInside(container, asker);
    if (!isOwnCall && (strict || disposing !== container))
      throw cannotWaitFor(awaitedIn(disposing));
    return;
  }
  const failures: Failure[] = [];
  const unfinished: Work[] = [];
  closeNow(container, failures, unfinished);
  reportFailures(failures);
  if (strict && unfinished.length) throw cannotWaitFor(unfinished);
}

/** What fails in a child is the parent's to report, unless the child's own caller hears of it. */
async function disposeAttached(parent: Container, timeout: number | undefined): Promise<void> {
  for (const child of attachedTo(parent)) {
    if (!parent.attached?.has(child)) continue;
    await beginDisposal(child, timeout, false).done?.catch(noop);
    for (const [name, error] of child.failures?.splice(0) ?? []) blame(parent, name, error);
  }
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
  while (container.attached?.size) await disposeAttached(container, disposal.timeout);
  ownLatecomers(container);
  // A build that began since counts only if it holds something that is about to be closed.
  const isInTheWay = (work: Work): unknown =>
    !work.overdue &&
    (work.kind === 'hook' || (work.lifecycle === lifecycle && (work as Frame).instance?.needs));
  for (const next = closer(container, lifecycle, ASYNC_FIRST); ; ) {
    const works = (container.running as Work[]).filter(isInTheWay);
    if (works.length) await ended(works, disposal);
    else if (container.attached?.size) await disposeAttached(container, disposal.timeout);
    else if (!next()) break;
  }
  // In the same turn as the last check, so that nothing can be built in between.
  leave(call);
  end(container, lifecycle);
  if (disposal.heard) reportFailures(container.failures?.splice(0));
}

/** Begins or joins the disposal. With `isHeard`, its `done` reports what has failed. */
function beginDisposal(
  container: Container,
  timeout: number | undefined,
  isHeard: boolean,
): Disposal {
  const lifecycle = lifecycleOf(container);
  lifecycle.disposal ??= { timeout };
  const { disposal } = lifecycle;
  disposal.heard ||= isHeard;
  if (timeout !== undefined && timeout < (disposal.timeout ?? Infinity)) {
    disposal.timeout = timeout;
    disposal.restart?.();
  }
  if (lifecycle.stage === 'running')
    disposal.done = drain(container, lifecycle, disposal, !isHeard);
  return disposal;
}

/** Gives the end of the disposal, unless that is waiting for this very caller. */
export function disposeAsync(
  container: Container,
  options: unknown,
  via?: Origin,
): Promise<void> | undefined {
  const timeout = timeoutIn('disposeAsync', options);
  const inside = isInside(container, askerOf(via));
  const { done } = beginDisposal(container, timeout, !inside);
  return inside ? undefined : done;
}
