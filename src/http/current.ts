import { badArgument, checkFunction, misuse } from '../errors.js';
import type { Resolver as Small } from '../lite/types.js';
import type { AnyResolver } from '../resolver/types/common.js';
import type { IDependencyResolver } from '../resolver/types/loose.js';
import type { AnyScope } from '../resolver/types/scope.js';
import type { Resolver, ServicesOf } from '../resolver/types/typed.js';
import { isFunction, peek } from '../values.js';
import { checkResolver, isDisposer, storage, warn } from './open-scope.js';
import { WorkScope } from './work-scope.js';

/**
 * The type of a child resolver of `R`. The child knows the same services as `R`, if `R` is typed.
 */
export type ChildOf<R> = '~services' extends keyof R
  ? '~lite' extends keyof R
    ? Small<ServicesOf<R>>
    : Resolver<ServicesOf<R>>
  : R extends AnyScope
    ? AnyScope
    : IDependencyResolver;

/**
 * Returns the child resolver of the current request, unit of work or `runInScope()` call, or
 * `undefined` outside of these.
 */
export function currentScope<R extends AnyResolver = AnyScope>(): R | undefined {
  return storage.getStore()?.scope.resolver as R | undefined;
}

/**
 * Keeps the current scope open until the promise settles. If it rejects, the error goes to the
 * adapter's `onError`.
 */
export function waitUntil(promise: PromiseLike<unknown>): void {
  if (!isFunction(peek(promise, 'then'))) throw badArgument('waitUntil', 'a promise', promise);
  const context = storage.getStore();
  if (!context) {
    const reason =
      'found no current scope. Call it within a request, a unit of work or runInScope().';
    throw misuse('waitUntil', undefined, reason);
  }
  const { scope } = context;
  if (isDisposer(context)) {
    const reason = 'was called by a disposer, when the scope is closing. Await the work there.';
    throw misuse('waitUntil', undefined, reason, 'ERR_LIFETIME');
  }
  // Report the error and do not throw it. The work has already started, and throwing from a late
  // timer would only crash the process.
  if (scope.state !== 'open') {
    const reason = `came too late: the scope was disposed, because ${scope.ending}. Call it sooner.`;
    scope.report(misuse('waitUntil', undefined, reason, 'ERR_LIFETIME'));
  }
  scope.waitUntil(promise);
}

class JobScope extends WorkScope {
  readonly errors: unknown[] = [];

  protected fill(): void {}

  protected onError(error: unknown): void {
    if (this.state === 'closed') warn(error);
    else this.errors.push(error);
  }
}

/**
 * Creates a child resolver and calls `callback` with it as the current scope. If the callback
 * succeeds, the child is committed. The returned promise settles after the child is disposed, and
 * disposal waits for any promises passed to `waitUntil()`.
 */
export async function runInScope<R extends AnyResolver, T>(
  resolver: R,
  callback: (scope: ChildOf<R>) => T,
): Promise<Awaited<T>> {
  checkResolver('runInScope', resolver);
  checkFunction('runInScope', callback);
  const scope = new JobScope(resolver, 'its runInScope() callback has ended');
  const { errors } = scope;
  let result: Awaited<T> | undefined;
  try {
    result = await storage.run(scope, callback, scope.resolver as ChildOf<R>);
    const committing = scope.commit();
    if (committing) await committing;
  } catch (error) {
    errors.unshift(error);
  }
  scope.release();
  await scope.ended();
  errors.slice(1).forEach(warn);
  if (errors.length) throw errors[0];
  return result as Awaited<T>;
}
