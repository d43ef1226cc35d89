import { badArgument, checkFunction, misuse } from '../errors.js';
import type { Resolver as Small } from '../lite/types.js';
import type { AnyResolver } from '../resolver/types/common.js';
import type { IDependencyResolver } from '../resolver/types/loose.js';
import type { Resolver, ServicesOf } from '../resolver/types/typed.js';
import { isFunction, peek } from '../values.js';
import { checkResolver, OpenScope, storage, warn } from './open-scope.js';

/** A child of `R`: typed if `R` is. */
export type ChildOf<R> = '~services' extends keyof R
  ? '~lite' extends keyof R
    ? Small<ServicesOf<R>>
    : Resolver<ServicesOf<R>>
  : IDependencyResolver;

/** The child that the enclosing `runInScope()` or adapter made, if there is one. */
export function currentScope<R extends AnyResolver = IDependencyResolver>(): R | undefined {
  return storage.getStore()?.scope.resolver as R | undefined;
}

/**
 * Keeps the current scope open until the promise settles. If it rejects, the error goes to the
 * adapter's `onError`.
 */
export function waitUntil(promise: PromiseLike<unknown>): void {
  if (!isFunction(peek(promise, 'then'))) throw badArgument('waitUntil', 'a promise', promise);
  const scope = storage.getStore()?.scope;
  if (!scope)
    throw misuse(
      'waitUntil',
      undefined,
      'found no current scope. Call it within a request or runInScope().',
    );
  scope.hold();
  Promise.resolve(promise).then(scope.release, (error) => {
    scope.report(error);
    scope.release();
  });
}

/**
 * Makes a child and runs the callback with it as the current scope. It settles once the child is
 * disposed, which is after the callback and whatever was passed to `waitUntil()`.
 */
export async function runInScope<R extends AnyResolver, T>(
  resolver: R,
  callback: (scope: ChildOf<R>) => T,
): Promise<Awaited<T>> {
  checkResolver('runInScope', resolver);
  checkFunction('runInScope', callback);
  const errors: unknown[] = [];
  const scope = new OpenScope(resolver, 'its runInScope() callback has ended', (error) =>
    errors.push(error),
  );
  let result: Awaited<T> | undefined;
  try {
    result = await storage.run(scope, callback, scope.resolver as ChildOf<R>);
  } catch (error) {
    errors.unshift(error);
  }
  scope.release();
  await scope.ended();
  errors.slice(1).forEach(warn);
  if (errors.length) throw errors[0];
  return result as Awaited<T>;
}
