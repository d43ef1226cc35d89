import {
  type AnyResolver,
  checkFunction,
  checkOptions,
  containerFor,
  type IDependencyResolver,
  isPromise,
  type Unchecked,
} from '../core.js';
import { storage, warn } from './context.js';
import { whenClosed } from './response-end.js';
import type { ChildOf } from './scopes.js';

export interface RequestScopeOptions<Scope> {
  /** Adds registrations before the request goes on. It may be async; its error goes to `next`. */
  setup?: ((scope: Scope, request: Unchecked, response: Unchecked) => unknown) | undefined;
  /** Receives a failure of disposal. Default: a process warning. */
  onError?: ((error: unknown, request: Unchecked, response: Unchecked) => unknown) | undefined;
}

/**
 * Middleware for Express, or an `onRequest` hook for Fastify, that gives each request a child with
 * `request` and `response` in it. The child is disposed when the response closes, however it ends.
 */
export function requestScope<R extends AnyResolver>(
  resolver: R,
  options: RequestScopeOptions<ChildOf<R>> = {},
): (request: Unchecked, response: Unchecked, next: (error?: Unchecked) => void) => void {
  containerFor('requestScope', resolver);
  checkOptions('requestScope', options, ['setup', 'onError']);
  const { setup = () => {}, onError = warn } = options;
  for (const callback of [setup, onError]) checkFunction('requestScope', callback);

  return (request, response, next) => {
    const scope = (resolver as unknown as IDependencyResolver).create();
    scope.register('request').instance(request).register('response').instance(response);

    const dispose = (): Promise<unknown> =>
      storage
        .run(scope, () => scope.disposeAsync())
        .catch((error) => onError(error, request, response))
        .catch(warn);

    // Disposal waits for setup, so that what that registers is disposed even after an early abort.
    let settingUp: Promise<unknown> | undefined;
    // Fastify wraps Node's request and response, and keeps them as `raw`.
    whenClosed(request.raw ?? request, response.raw ?? response, () =>
      queueMicrotask(() => (settingUp ? settingUp.then(dispose) : dispose())),
    );

    // A falsy error would read as none.
    const fail = (error: unknown): void => next(error || new Error('requestScope() setup failed.'));

    storage.run(scope, () => {
      let result: unknown;
      try {
        result = setup(scope as ChildOf<R>, request, response);
      } catch (error) {
        return fail(error);
      }
      if (isPromise(result)) settingUp = result.then(() => next(), fail).catch(warn);
      else next();
    });
  };
}
