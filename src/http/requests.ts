/** What all the adapters do for a request. They differ only in how they learn that it has ended. */

import { badArgument, checkFunction, checkOptions } from '../errors.js';
import type { AnyResolver, Unchecked } from '../resolver/types/common.js';
import type { IDependencyResolver } from '../resolver/types/loose.js';
import { isObject, isPromise, peek } from '../values.js';
import type { ChildOf } from './current.js';
import { byRequest, checkResolver, OpenScope, storage, warn } from './open-scope.js';

export interface RequestScopeOptions<Scope> {
  /**
   * Adds registrations before the request goes on. It may be async, and its error fails the request.
   * The last argument is the response for `requestScope`, and the context for Hono and Koa.
   */
  setup?: ((scope: Scope, request: Unchecked, response: Unchecked) => unknown) | undefined;
  /** Receives a failure of disposal or of `waitUntil()`. Default: a process warning. */
  onError?: ((error: unknown, request: Unchecked, response: Unchecked) => unknown) | undefined;
}

export interface Adapter {
  /** Opens a scope with `request` in it and, if it has a name, `second`. The caller has to release it. */
  open(request: object, second: unknown): OpenScope;
  /** Runs `setup` in the scope, and gives its result. */
  setUp(scope: OpenScope): unknown;
  /** Runs `setup` and then the handler, in the scope. */
  handle<T>(scope: OpenScope, handler: () => T): Promise<Awaited<T>>;
}

export function adapterFor(
  method: string,
  resolver: AnyResolver,
  options: RequestScopeOptions<never>,
  secondName?: string,
): Adapter {
  checkResolver(method, resolver);
  checkOptions(method, options, ['setup', 'onError']);
  const { setup, onError = warn } = options;
  for (const callback of [setup ?? warn, onError]) checkFunction(method, callback);
  const setUp = (scope: OpenScope): unknown =>
    setup &&
    storage.run(scope, setup, scope.resolver as never, ...(scope.args as [object, unknown]));

  return {
    open(request, second) {
      const scope = new OpenScope(
        resolver,
        'its response has ended or its client has left',
        onError,
      );
      scope.args = [request, second];
      scope.resolver.register('request').instance(request);
      if (secondName) scope.resolver.register(secondName).instance(second);
      byRequest.set(request, scope);
      return scope;
    },
    setUp,
    // Not an async function: with an async context in use, each promise costs what a whole build does.
    handle(scope, handler): Promise<never> {
      const run = (): never => storage.run(scope, handler) as never;
      try {
        const settingUp = setUp(scope);
        return isPromise(settingUp) ? settingUp.then(run) : Promise.resolve(run());
      } catch (error) {
        return Promise.reject(error);
      }
    },
  };
}

/** Releases the handler's hold when that fails, and lets the error go on. */
export const failing =
  (scope: OpenScope) =>
  (error: unknown): never => {
    scope.release();
    throw error;
  };

const scopeOn = (key: unknown): OpenScope | undefined =>
  isObject(key) ? byRequest.get(key) : undefined;

/** Hono's middleware may put another request in the place of the one that the adapter saw. */
function scopeOfReplaced(request: unknown): OpenScope | undefined {
  let scope = storage.getStore()?.scope;
  while (scope && (scope.args?.[1] as Unchecked)?.req?.raw !== request) scope = scope.outer?.scope;
  return request ? scope : undefined;
}

/**
 * The scope of a request, given the request, its response or its context. It needs no async context.
 * Write `scopeOf<typeof app>(request)` to have it typed.
 */
export function scopeOf<R extends AnyResolver = IDependencyResolver>(
  requestOrContext: object,
): ChildOf<R> {
  const given = requestOrContext;
  const scope =
    scopeOn(given) ??
    scopeOn(peek(given, 'req')) ??
    scopeOn(peek(given, 'raw')) ??
    scopeOn(peek(given, 'request')) ??
    scopeOfReplaced(given);
  if (scope) return scope.resolver as ChildOf<R>;
  throw badArgument(
    'scopeOf',
    'a request that has passed through one of the scope adapters',
    given,
  );
}
