import { isPromise } from '../values.js';
import type { Build } from './records.js';

/**
 * A value that is not there yet. It is no promise, so a service that is one, or has a `then` method,
 * is passed on untouched, and only what really is async costs a turn of the event loop.
 */
export class Pending {
  /** Is called once, by whoever delivers the outcome. */
  declare settle?: (outcome: unknown, failed?: boolean) => void;
  /** The build whose result it is. */
  declare build?: Build | undefined;
}

export const isPending = (value: unknown): value is Pending => value instanceof Pending;

/** Waits for `result` if it is a promise, and takes it as it is otherwise. */
export function awaited(result: unknown): unknown {
  if (!isPromise(result)) return result;
  const pending = new Pending();
  result.then(
    (value) => pending.settle?.(value),
    (error) => pending.settle?.(error, true),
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
  input.settle = settle;
  return pending;
}

/** The array itself or, if any item is pending, a `Pending` of it with the items filled in. */
export function all(values: unknown[]): unknown {
  const first = values.find(isPending);
  if (!first) return values;
  const pending = new Pending();
  let left = 0;
  pending.build = first.build;
  values.forEach((value, index) => {
    if (!isPending(value)) return;
    const settle = (outcome: unknown, failed?: boolean): void => {
      values[index] = outcome;
      if (left > 0 && (failed || left === 1)) pending.settle?.(failed ? outcome : values, failed);
      left = failed ? 0 : left - 1;
    };
    left++;
    value.settle = settle;
  });
  return pending;
}

export const toPromise = (value: unknown): unknown =>
  isPending(value)
    ? new Promise((resolve, reject) =>
        after(value, (outcome, failed) => (failed ? reject : resolve)(outcome)),
      )
    : value;
