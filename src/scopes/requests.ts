/** What all the adapters do for a request. They differ only in how they learn that it has ended. */

import {
  type AnyResolver,
  badArgument,
  checkFunction,
  checkOptions,
  containerFor,
  type IDependencyResolver,
  isPromise,
  type Members,
  type Unchecked,
} from '../core.js';
import type { ChildOf } from './current.js';
import { OpenScope, warn } from './open-scope.js';

export interface RequestScopeOptions<Scope> {
  /**
   * Adds registrations before the request goes on. It may be async, and its error fails the request.
   * The last argument is the response for `requestScope`, and the context for Hono and Koa.
   */
  setup?: ((scope: Scope, request: Unchecked, response: Unchecked) => unknown) | undefined;
  /** Receives a failure of disposal or of `waitUntil()`. Default: a process warning. */
  onError?: ((error: unknown, request: Unchecked, response: Unchecked) => unknown) | undefined;
}

/** A request's scope, and what runs its `setup`. */
export interface Opened {
  scope: OpenScope;
  setUp(): unknown;
}

/** Opens a scope with `values` in it. `args` go to the options' callbacks. */
export type Opener = (
  values: Record<string, unknown>,
  ...args: [request: object, second: unknown]
) => Opened;

const byRequest = new WeakMap<object, OpenScope>();

export function openerFor(
  method: string,
  resolver: AnyResolver,
  options: RequestScopeOptions<never>,
): Opener {
  containerFor(method, resolver);
  checkOptions(method, options, ['setup', 'onError']);
  const { setup = () => {}, onError = warn } = options;
  for (const callback of [setup, onError]) checkFunction(method, callback);

  return (values, ...args) => {
    const scope = new OpenScope(
      resolver,
      'its response has ended or its client has left',
      (error) => onError(error, ...args),
    );
    for (const name in values) scope.resolver.register(name).instance(values[name]);
    scope.isRequest = true;
    byRequest.set(args[0], scope);
    return { scope, setUp: () => setup(scope.resolver as never, ...args) };
  };
}

/** Lets `scopeOf` find a scope by one more of its request's objects. */
export const alsoKnownBy = (key: object, scope: OpenScope): unknown => byRequest.set(key, scope);

/** Runs `setup` and then the handler, in the scope, which stays open until they have settled. */
export async function handle<T>({ scope, setUp }: Opened, handler: () => T): Promise<Awaited<T>> {
  const release = scope.hold();
  try {
    return (await scope.run(() => {
      const settingUp = setUp();
      return isPromise(settingUp) ? settingUp.then(handler) : handler();
    })) as Awaited<T>;
  } finally {
    release();
  }
}

/**
 * The scope of a request, given the request, its response or its context. It needs no async context.
 * Write `scopeOf<typeof app>(request)` to have it typed.
 */
export function scopeOf<R extends AnyResolver = IDependencyResolver>(
  requestOrContext: object,
): ChildOf<R> {
  const given = requestOrContext as Members | undefined;
  for (const key of [given, given?.req, given?.raw, given?.request]) {
    const scope = byRequest.get(key as object);
    if (scope) return scope.resolver as ChildOf<R>;
  }
  throw badArgument(
    'scopeOf',
    'a request that has passed through one of the scope adapters',
    given,
  );
}
