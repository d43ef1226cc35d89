import {
  type AnyResolver,
  checkFunction,
  containerFor,
  type IDependencyResolver,
  type Resolver,
  type ServicesOf,
} from '../core.js';
import { storage, warn } from './context.js';

/** A child of `R`: typed if `R` is. */
export type ChildOf<R> = '~services' extends keyof R
  ? Resolver<ServicesOf<R>>
  : IDependencyResolver;

/** The child that the enclosing `runInScope()` or `requestScope()` made, if there is one. */
export function currentScope<R extends AnyResolver = IDependencyResolver>(): R | undefined {
  return storage.getStore() as R | undefined;
}

/** Makes a child, runs the callback with it as the current scope, and then disposes it. */
export async function runInScope<R extends AnyResolver, T>(
  resolver: R,
  callback: (scope: ChildOf<R>) => T,
): Promise<Awaited<T>> {
  containerFor('runInScope', resolver);
  checkFunction('runInScope', callback);
  const scope = (resolver as unknown as IDependencyResolver).create();
  return storage.run(scope, async (): Promise<Awaited<T>> => {
    let result: Awaited<T>;
    try {
      result = await callback(scope as ChildOf<R>);
    } catch (error) {
      await scope.disposeAsync().catch(warn);
      throw error;
    }
    await scope.disposeAsync();
    return result;
  });
}
