import { cannotResolve, type DependencyResolverException } from '../../errors.js';
import type { Name } from '../../names.js';
import { isPromise } from '../../values.js';

type Listener = (failed: boolean, outcome: unknown) => void;

/**
 * A value that is not there yet. The interpreter passes plain values around and meets one of these
 * only when something really is async.
 *
 * It is not a promise, so a service with a `then` method passes through it untouched, a failure
 * that nobody waits for is no unhandled rejection, and a stage costs no turn of the event loop. It
 * settles only from a promise's callback, and is listened to in the turn in which it is made, so it
 * need not remember its outcome.
 */
export class Pending {
  declare listener: Listener | undefined;
  /** The names that lead to what is being waited for. */
  declare readonly cause: Name[];

  constructor(cause: Name[]) {
    this.listener = undefined;
    this.cause = cause;
  }
}

export function listen(pending: Pending, listener: Listener): void {
  const earlier = pending.listener;
  pending.listener = earlier
    ? (failed, outcome) => {
        earlier(failed, outcome);
        listener(failed, outcome);
      }
    : listener;
}

/** Outcomes to pass on. A queue, as calls would nest as deep as the graph. */
const queue: [Pending, boolean, unknown][] = [];
let draining = false;

export function settle(pending: Pending, failed: boolean, outcome: unknown): void {
  queue.push([pending, failed, outcome]);
  if (draining) return;
  draining = true;
  for (let next = queue.shift(); next; next = queue.shift()) next[0].listener?.(next[1], next[2]);
  draining = false;
}

/** `read` turns what the promise gives into the value. */
export function fromPromise<T>(
  promise: Promise<T>,
  cause: Name[],
  read?: (result: T) => unknown,
): Pending {
  const pending = new Pending(cause);
  promise.then(
    (result) => settle(pending, false, read ? read(result) : result),
    (error) => settle(pending, true, error),
  );
  return pending;
}

const NO_CAUSE: Name[] = [];

/** Waits for `result` if it is a promise, and takes it as it is otherwise. */
export const awaited = (result: unknown): unknown =>
  isPromise(result) ? fromPromise(result, NO_CAUSE) : result;

/** Applies `next` to a value, at once or when it arrives. */
export function andThen(value: unknown, next: (value: unknown) => unknown): unknown {
  if (!(value instanceof Pending)) return next(value);
  const pending = new Pending(value.cause);
  listen(value, (failed, outcome) => {
    let result = outcome;
    try {
      if (!failed) result = next(outcome);
    } catch (error) {
      return settle(pending, true, error);
    }
    if (result instanceof Pending) listen(result, settle.bind(null, pending));
    else settle(pending, failed, result);
  });
  return pending;
}

function whenAll(values: unknown[], first: Pending): Pending {
  const pending = new Pending(first.cause);
  let missing = 0;
  values.forEach((value, index) => {
    if (!(value instanceof Pending)) return;
    missing++;
    listen(value, (failed, outcome) => {
      if (missing === 0) return;
      missing = failed ? 0 : missing - 1;
      values[index] = outcome;
      if (missing === 0) settle(pending, failed, failed ? outcome : values);
    });
  });
  return pending;
}

/** The array itself or, if any item is pending, a `Pending` of it with the items filled in. */
export function all(values: unknown[]): unknown[] | Pending {
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (value instanceof Pending) return whenAll(values, value);
  }
  return values;
}

export const toPromise = (value: unknown): unknown =>
  value instanceof Pending
    ? new Promise((resolve, reject) =>
        listen(value, (failed, outcome) => (failed ? reject : resolve)(outcome)),
      )
    : value;

export const notReady = (path: Name[]): DependencyResolverException =>
  cannotResolve(
    {
      code: 'ERR_ASYNC',
      reason: 'it is async and not ready. Use resolveAsync(), or eager() and await start().',
    },
    path,
  );
