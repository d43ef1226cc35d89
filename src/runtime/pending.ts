import { cannotResolve, type DependencyResolverException } from '../errors.js';
import type { Name } from '../names.js';
import { noop } from '../values.js';

/**
 * A value that is not there yet. The interpreter passes plain values around and meets one of these
 * only when something really is async. The value travels in an array, so that a service with a
 * `then` method is not mistaken for a promise.
 */
export class Pending {
  constructor(
    readonly boxed: Promise<[unknown]>,
    /** The names that lead to what is being waited for. */
    readonly cause: Name[],
  ) {
    // Whoever asked may have given up; those who wait still see the rejection.
    boxed.catch(noop);
  }
}

export const box = (value: unknown): [unknown] | Promise<[unknown]> =>
  value instanceof Pending ? value.boxed : [value];

/** Waits for `result` if it is a promise, and takes it as it is otherwise. */
export const awaited = (result: unknown): unknown =>
  result instanceof Promise
    ? new Pending(
        result.then((value) => [value]),
        [],
      )
    : result;

/** Applies `next` to a value, at once or when it arrives. */
export const andThen = (value: unknown, next: (value: unknown) => unknown): unknown =>
  value instanceof Pending
    ? new Pending(
        value.boxed.then(([arrived]) => box(next(arrived))),
        value.cause,
      )
    : next(value);

/** The array itself, or a `Pending` of it if any item is one. */
export function all(values: unknown[]): unknown[] | Pending {
  for (const value of values) {
    if (value instanceof Pending) {
      const boxed = Promise.all(values.map(box)).then((boxes): [unknown] => [boxes.flat()]);
      return new Pending(boxed, value.cause);
    }
  }
  return values;
}

export const toPromise = (value: unknown): unknown =>
  value instanceof Pending ? value.boxed.then(([arrived]) => arrived) : value;

export const notReady = (path: Name[]): DependencyResolverException =>
  cannotResolve(
    {
      code: 'ERR_ASYNC',
      reason: 'it is async and not ready. Use resolveAsync(), or eager() and await start().',
    },
    path,
  );
