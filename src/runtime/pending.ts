import { isPromise, unboxed } from '../values.js';
import type { Writable } from '../writable.js';
import type { Build } from './resolution/build.js';

export type Next = (outcome: unknown, failed: boolean) => unknown;

/**
 * A value that is not there yet. The interpreter passes plain values around and meets one of these
 * only when something really is async.
 *
 * It is not a promise, so a service with a `then` method passes through it untouched, a failure
 * that nobody waits for is no unhandled rejection, and a stage costs no turn of the event loop. It
 * settles only from a promise's callback, and has at most one consumer, which it gets in the turn
 * in which it is made. So it need not remember its outcome.
 */
export class Pending {
  /** The one value that it waits for, or several, each filled in as it arrives; and how many are missing. */
  readonly input: Pending | unknown[] | undefined;
  readonly lacking: number = 0;
  /** Turns what has arrived into the outcome, which may be pending in its turn. */
  readonly next: Next | undefined;
  /** Who gets the outcome, and at which index of its input; -1 if that is no array. */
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

/** Passes an outcome from consumer to consumer. It is a loop, so any depth fits the stack. */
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

/** While a promise's outcome is being passed on: what is to settle once that is done. */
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

/** Settles a `Pending` in a turn of its own. If its input arrives after that, its consumer ignores it. */
export function settleLater(pending: Pending, outcome: unknown, failed: boolean): void {
  Promise.resolve().then(() => settleAll(pending, outcome, failed));
}

/** The same, but in this very turn if a promise has begun that. It then goes on in that promise's async context. */
export function settleSoon(pending: Pending, outcome: unknown, failed: boolean): void {
  if (deliveries) deliveries.push([pending, outcome, failed]);
  else settleLater(pending, outcome, failed);
}

/** Waits for `result` if it is a promise, and takes it as it is otherwise. */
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

/** Has `pending` settle as `input` does. */
export function forward(input: Pending, pending: OwnPending): Pending {
  pending.input = input;
  pending.lacking = 1;
  connect(input, pending, -1);
  return pending;
}

/** Calls `next` when `input` settles, either way. The result takes the place of `input`. */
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

/** The builds from the one whose result `first` is, to the one that keeps them all waiting. */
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

/** Says which build a `Pending` is the result of, so that an error can name what is awaited. */
export function asResultOf(build: Build, pending: OwnPending): Pending {
  pending.build = build;
  return pending;
}
