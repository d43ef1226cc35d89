import { isPromise, unboxed } from '../values.js';
import type { Build } from './records.js';

/**
 * A value that is not there yet. It is no promise, so a service that is one, or has a `then` method,
 * is passed on untouched, and only what really is async costs a turn of the event loop.
 */
export class Pending {
  /** Is called once, by whoever delivers the outcome. */
  settle?: (outcome: unknown, failed?: boolean) => void;
  /** The build whose result it is. */
  build?: Build | undefined;
}

export const isPending = (value: unknown): value is Pending => value instanceof Pending;

type Delivery = [pending: Pending, outcome: unknown, failed: boolean];

/** What is still to be settled in this turn, if a promise has begun it. */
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

/** Waits for `result` if it is a promise, and takes it as it is otherwise. */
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
export function after(
  input: Pending,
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
    if (isPending(result)) result.settle = pass;
    else pass(result);
  };
  // Written here in place, V8 would take it for a long-lived method, and it would keep each request in memory.
  input.settle = settle;
  return pending;
}

/** The array itself or, if any item is pending, a `Pending` of it with the items filled in. */
export function all(values: unknown[]): unknown {
  const first = values.find(isPending);
  if (!first) return values;
  const pending = new Pending();
  let left = 0;
  let hasFailed = false;
  pending.build = first.build;
  for (const [index, value] of values.entries()) {
    if (!isPending(value)) continue;
    left++;
    after(value, (outcome, failed) => {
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
    after(value, (outcome, failed) => (failed ? reject(outcome) : resolve(outcome)));
  });
}
