import { isPromise, unboxed } from '../values.js';
import type { Writable } from '../writable.js';
import type { Build } from './resolution/build.js';

export type Next = (outcome: unknown, failed: boolean) => unknown;

/**
 * A value that is not there yet. The interpreter passes plain values around, and meets a `Pending` only when a service
 * really is async.
 *
 * It is not a promise, for three reasons: a service with a `then` method passes through untouched, a failure that
 * nobody waits for is no unhandled rejection, and a stage costs no turn of the event loop.
 *
 * A `Pending` need not remember its outcome. It has at most one consumer, which is connected in the turn that creates
 * the `Pending`, and it settles only later, from a promise's callback.
 */
export class Pending {
  /**
   * The one `Pending` that this one waits for, or an array that is filled in as the values arrive. `lacking` counts the
   * missing values.
   */
  readonly input: Pending | unknown[] | undefined;
  readonly lacking: number = 0;
  /** Turns the input into the outcome, which may be another `Pending`. */
  readonly next: Next | undefined;
  /**
   * The `Pending` that gets the outcome, and the index in that consumer's `input`. The index is -1 if the input is no
   * array.
   */
  readonly consumer: Pending | undefined;
  readonly index: number = 0;
  /** The build whose result this is. */
  readonly build: Build | undefined;
}

type OwnPending = Writable<Pending, keyof Pending>;

function connect(input: OwnPending, consumer: Pending, index: number): void {
  input.consumer = consumer;
  input.index = index;
}

/** Passes an outcome from consumer to consumer. This is a loop, so that a long chain cannot overflow the stack. */
function settle(first: Pending, arrived: unknown, rejected: boolean): void {
  let outcome = arrived;
  let failed = rejected;
  let pending = first;
  while (true) {
    const { next, index } = pending;
    const consumer: OwnPending | undefined = pending.consumer;
    if (next) {
      try {
        outcome = next(outcome, failed);
        failed = false;
      } catch (error) {
        outcome = error;
        failed = true;
      }
    }
    if (!consumer?.lacking) return;
    if (index < 0) consumer.input = outcome as Pending;
    else (consumer.input as unknown[])[index] = outcome;
    if (failed) consumer.lacking = 0;
    else if (outcome instanceof Pending) {
      connect(outcome, consumer, index);
      return;
    } else {
      consumer.lacking--;
      if (consumer.lacking) return;
      outcome = consumer.input;
    }
    pending = consumer;
  }
}

type Delivery = [pending: Pending, outcome: unknown, failed: boolean];

/** While a promise's outcome is being passed on: the queue of `Pending`s to settle in the same turn. */
let deliveries: Delivery[] | undefined;

function settleAll(first: Pending, outcome: unknown, failed: boolean): void {
  const queue: Delivery[] = [];
  deliveries = queue;
  try {
    settle(first, outcome, failed);
    for (const [pending, next, nextFailed] of queue) settle(pending, next, nextFailed);
  } finally {
    deliveries = undefined;
  }
}

export function fromPromise(promise: Promise<unknown>): Pending {
  const pending = new Pending();
  promise.then(
    (result) => settleAll(pending, unboxed(result), false),
    (error) => settleAll(pending, error, true),
  );
  return pending;
}

/** Settles a `Pending` in a new microtask. If its real input arrives after that, the consumer ignores the input. */
export function settleLater(pending: Pending, outcome: unknown, failed: boolean): void {
  Promise.resolve().then(() => settleAll(pending, outcome, failed));
}

/**
 * Like `settleLater`, but joins the current turn if `settleAll` is running, and so goes on in that promise's async
 * context.
 */
export function settleSoon(pending: Pending, outcome: unknown, failed: boolean): void {
  if (deliveries) deliveries.push([pending, outcome, failed]);
  else settleLater(pending, outcome, failed);
}

/** Turns a promise into a `Pending`, and returns any other result as it is. */
export const awaited = (result: unknown): unknown =>
  isPromise(result) ? fromPromise(result) : result;

/** The array itself or, if any item is pending, a `Pending` of it with the items filled in. */
export function all(values: unknown[]): unknown[] | Pending {
  let pending: OwnPending | undefined;
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (value instanceof Pending) {
      pending ??= new Pending();
      pending.input = values;
      pending.lacking++;
      connect(value, pending, index);
    }
  }
  return pending ?? values;
}

/** Makes `pending` settle with the outcome of `input`. */
export function forward(input: Pending, pending: OwnPending): Pending {
  pending.input = input;
  pending.lacking = 1;
  connect(input, pending, -1);
  return pending;
}

/** Calls `next` when `input` succeeds or fails. Use the returned `Pending` instead of `input` from then on. */
export function whenSettled(input: Pending, next: Next): Pending {
  const pending: OwnPending = input.next ? forward(input, new Pending()) : input;
  pending.next = next;
  return pending;
}

/** Applies `next` to a value, at once or when it arrives. */
export function andThen(value: unknown, next: (value: unknown) => unknown): unknown {
  if (!(value instanceof Pending)) return next(value);
  return whenSettled(value, (outcome, failed) => {
    if (failed) throw outcome;
    return next(outcome);
  });
}

export const toPromise = (value: unknown): unknown =>
  value instanceof Pending
    ? new Promise((resolve, reject) =>
        whenSettled(value, (outcome, failed) => (failed ? reject : resolve)(outcome)),
      )
    : value;

/** The chain of builds that `first` waits for, down to the async one that holds them all up. */
export function buildsAwaitedBy(first: Pending): Build[] {
  const builds = new Set<Build>();
  for (let at: Pending | undefined = first; at; ) {
    const { build }: Pending = at;
    if (build && !builds.has(build)) {
      builds.add(build);
      at = build.pending ?? at;
    }
    at = [at.input].flat().find(isPending);
  }
  return [...builds];
}

export const isPending = (value: unknown): value is Pending => value instanceof Pending;

/** Says which build a `Pending` is the result of, so that ERR_ASYNC can name the service. */
export function asResultOf(build: Build, pending: OwnPending): Pending {
  pending.build = build;
  return pending;
}
