import { isPromise, unboxed } from '../values.js';
import type { Writable } from '../writable.js';
import type { Build } from './resolution/build.js';

/**
 * A value that is not there yet. It is not a promise, so a service that is a promise or has a `then` method
 * is passed on untouched, and a build costs a turn of the event loop only if it really is async.
 */
export class Pending {
  /** Set by the one consumer, and called once with the value or the error. */
  readonly settle: ((outcome: unknown, failed?: boolean) => void) | undefined;
  /** The build whose result this is. */
  readonly build: Build | undefined;
}

/** Says which build a `Pending` is the result of, so that ERR_ASYNC can name the service. */
export function asResultOf(build: Build | undefined, pending: Writable<Pending, 'build'>): Pending {
  pending.build = build;
  return pending;
}

export const isPending = (value: unknown): value is Pending => value instanceof Pending;

type Delivery = [pending: Pending, outcome: unknown, failed: boolean];

/** While a promise's outcome is being passed on: the queue of `Pending`s to settle in the same turn. */
let deliveries: Delivery[] | undefined;

function deliver(first: Delivery): void {
  deliveries = [first];
  try {
    for (const [pending, outcome, failed] of deliveries) pending.settle?.(outcome, failed);
  } finally {
    deliveries = undefined;
  }
}

/** Settles a `Pending` once the code that is running has ended. */
export function settleSoon(...delivery: Delivery): void {
  if (deliveries) deliveries.push(delivery);
  else queueMicrotask(() => deliver(delivery));
}

/** Turns a promise into a `Pending`, and returns any other result as it is. */
export function awaited(result: unknown): unknown {
  if (!isPromise(result)) return result;
  const pending = new Pending();
  result.then(
    (value) => deliver([pending, unboxed(value), false]),
    (error) => deliver([pending, error, true]),
  );
  return pending;
}

/** Passes the outcome of `input` to `next`, whose result may be pending in its turn. */
export function whenSettled(
  input: Writable<Pending, 'settle'>,
  next: (outcome: unknown, failed?: boolean) => unknown,
): Pending {
  const pending = new Pending();
  const pass = (outcome: unknown, failed?: boolean): void => pending.settle?.(outcome, failed);
  const settle = (outcome: unknown, failed?: boolean): void => {
    let result: unknown;
    try {
      result = next(outcome, failed);
    } catch (error) {
      pass(error, true);
      return;
    }
    if (isPending(result)) (result as Writable<Pending, 'settle'>).settle = pass;
    else pass(result);
  };
  // V8 takes a function that is written right in an assignment for a long-lived method, which would keep each request
  // in memory.
  input.settle = settle;
  return pending;
}

/** The array itself or, if any item is pending, a `Pending` of it with the items filled in. */
export function all(values: unknown[]): unknown {
  const first = values.find(isPending);
  if (!first) return values;
  const pending = asResultOf(first.build, new Pending());
  let left = 0;
  let hasFailed = false;
  for (const [index, value] of values.entries()) {
    if (!isPending(value)) continue;
    left++;
    whenSettled(value, (outcome, failed) => {
      if (hasFailed) return;
      hasFailed = !!failed;
      values[index] = outcome;
      left--;
      if (failed) pending.settle?.(outcome, true);
      else if (left === 0) pending.settle?.(values);
    });
  }
  return pending;
}

export function toPromise(value: unknown): unknown {
  if (!isPending(value)) return value;
  return new Promise((resolve, reject) => {
    whenSettled(value, (outcome, failed) => (failed ? reject(outcome) : resolve(outcome)));
  });
}
