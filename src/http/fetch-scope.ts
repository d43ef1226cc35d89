/** The adapters for servers that are built on the web's `Request` and `Response`. */

import { checkFunction } from '../errors.js';
import type { AnyResolver, Unchecked } from '../resolver/types/common.js';
import { isFunction, peek } from '../values.js';
import { endsAtOnce, isByteStream, streamOf } from './body-kind.js';
import type { ChildOf } from './current.js';
import { followConnection, followStream } from './live-body.js';
import { byRequest, type OpenScope, storage } from './open-scope.js';
import { adapterFor, failing, type RequestScopeOptions } from './requests.js';

/** The runtime's `Request`, if the program's types have one. */
type WebRequest = typeof globalThis extends { Request: { prototype: infer T extends RequestLike } }
  ? T
  : Unchecked;

/** The little that is needed of a request, so that these declarations need no Node or DOM types. */
interface RequestLike {
  readonly method: string;
}

/** A worker is stopped once it has replied, unless its execution context knows of more work. */
function keepAlive(scope: OpenScope, execution: Unchecked): void {
  if (isFunction(execution?.waitUntil)) execution.waitUntil(scope.ended());
}

/**
 * Releases the handler's hold, once a live body has one of its own. Gives the response to send, if that
 * may be another one. `env` is what Hono's server for Node passes beside the request.
 */
function follow(
  scope: OpenScope,
  response: Unchecked,
  env: Unchecked,
): Promise<Response> | undefined {
  const body = streamOf(response);
  if (env?.outgoing?.on) followConnection(scope, env.incoming, env.outgoing, body);
  else if (!body) scope.release();
  else {
    const request = scope.args?.[0] as Request;
    // A clone would read ahead in the handler's own stream, and change the reason that its `cancel` gets.
    return Promise.resolve(isByteStream(body) && storage.run(scope, endsAtOnce, response))
      .then((ends) =>
        ends ? response : followStream(scope, request, response, env?.incoming?.socket),
      )
      .finally(scope.release);
  }
  return undefined;
}

/**
 * Wraps a handler of the kind that Bun, Deno, workers and Next.js routes take, so that each request
 * has a child with `request` in it. The child is disposed once the handler has settled and no longer
 * produces the body.
 */
export function fetchScope<
  R extends AnyResolver,
  Result,
  Rest extends unknown[],
  In extends RequestLike = WebRequest,
>(
  resolver: R,
  handler: (request: In, ...rest: Rest) => Result,
  options: RequestScopeOptions<ChildOf<R>> = {},
): (request: In, ...rest: Rest) => Promise<Awaited<Result>> {
  const { open, handle } = adapterFor('fetchScope', resolver, options);
  checkFunction('fetchScope', handler);
  return (request, ...rest) => {
    const scope = open(request, rest[0]);
    for (const each of rest) keepAlive(scope, each);
    return handle(scope, () => handler(request, ...rest)).then(
      (response): unknown => follow(scope, response, rest[0]) ?? response,
      failing(scope),
    ) as Promise<Awaited<Result>>;
  };
}

/**
 * Middleware for Hono that gives each request a child with `request` and `context` in it. The child
 * is disposed once the handlers have settled and no longer produce the body.
 */
export function honoScope<R extends AnyResolver>(
  resolver: R,
  options: RequestScopeOptions<ChildOf<R>> = {},
): (context: Unchecked, next: () => Promise<void>) => Promise<void> {
  const { open, handle } = adapterFor('honoScope', resolver, options, 'context');
  return (context, next) => {
    const { req, env } = context;
    const scope = open(req.raw, context);
    byRequest.set(req, scope);
    // The getter throws where there is none, which is too slow to try on Node.
    if (!env?.incoming) keepAlive(scope, peek(context, 'executionCtx'));
    return handle(scope, next).then(
      () =>
        follow(scope, context.finalized && context.res, env)?.then((response) => {
          // With a response in place, Hono would merge the two into a third.
          context.res = undefined;
          context.res = response;
        }),
      failing(scope),
    );
  };
}
