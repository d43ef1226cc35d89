/** The adapters for servers that are built on the web's `Request` and `Response`. */

import { checkFunction } from '../errors.js';
import type { AnyResolver, Unchecked } from '../resolver/types/common.js';
import type { NoInference } from '../resolver/types/typed.js';
import { isFunction, peek } from '../values.js';
import { liveBodyOf } from './body-kind.js';
import type { ChildOf } from './current.js';
import { commitFor } from './fetch-commit.js';
import { followConnection, followStream } from './live-body.js';
import { byRequest, type OpenScope } from './open-scope.js';
import type { RequestScopeOptions } from './options.js';
import { outletFor } from './reply-gate.js';
import { Adapter, failing, type RequestScope, scopeOn } from './requests.js';
import { findCurrent } from './scope-of.js';

/** The runtime's `Request`, if the program's types have one. */
type WebRequest = typeof globalThis extends { Request: { prototype: infer T extends RequestLike } }
  ? T
  : Unchecked;

/**
 * The only part of a request that we need, declared here so that the declarations need no Node or
 * DOM types.
 */
interface RequestLike {
  readonly method: string;
}

/**
 * Keeps a worker running until the scope is disposed. A worker is stopped once it has replied,
 * unless its execution context has been told of more work.
 */
function keepAlive(scope: OpenScope, execution: Unchecked): void {
  if (isFunction(execution?.waitUntil)) execution.waitUntil(scope.ended());
}

/**
 * The scope that an outer adapter has opened for this request. A test may pass the same `Request`
 * to several calls, so only a scope that the current call runs in counts.
 */
const scopeAround = (request: object): RequestScope | undefined =>
  scopeOn(request) && findCurrent(({ args }) => args?.[0] === request);

/** `env` is what Hono's server for Node passes beside the request. A handler may write to its `outgoing`. */
const ENV_OUTLET = /* @__PURE__ */ outletFor((env) => env.outgoing);
const CONTEXT_OUTLET = /* @__PURE__ */ outletFor((context) => context.env.outgoing);

/**
 * Releases the handler's hold on the scope, after a body that is still streaming has taken its own
 * hold. Returns the response to send.
 */
function follow(scope: RequestScope, response: Unchecked, env: Unchecked): Unchecked {
  try {
    const body = liveBodyOf(response);
    if (env?.outgoing?.on) followConnection(scope, env.incoming, env.outgoing, body);
    else if (body)
      return followStream(scope, scope.args[0] as Request, response, env?.incoming?.socket);
    return response;
  } finally {
    scope.release();
  }
}

const failure = (headers = new Headers()): Response => new Response(null, { status: 500, headers });

/**
 * Wraps a fetch-style handler, as used by Bun, Deno, workers and Next.js routes. Each request gets
 * a child resolver with `request` registered in it. The child is committed before a successful
 * response is sent, and disposed after the handler has settled and has finished producing the body.
 */
export function fetchScope<
  R extends AnyResolver,
  Result,
  Rest extends unknown[],
  In extends RequestLike = WebRequest,
>(
  resolver: R,
  handler: (request: In, ...rest: Rest) => Result,
  options: RequestScopeOptions<ChildOf<R>, NoInference<In>> = {},
): (request: In, ...rest: Rest) => Promise<Awaited<Result>> {
  const adapter = new Adapter('fetchScope', resolver, options);
  checkFunction('fetchScope', handler);
  return (request, ...rest) => {
    const [env] = rest;
    const enclosing = scopeAround(request);
    const joined = adapter.join(enclosing, env);
    const scope = joined ?? adapter.open(request, env, enclosing);

    function conclude(response: Unchecked): unknown {
      if (joined) {
        scope.release();
        return response;
      }
      const committing = commitFor(scope, response);
      if (!committing) return follow(scope, response, env);
      return committing.then(
        (toSend) => follow(scope, toSend, env),
        (error) => {
          scope.report(error);
          return follow(scope, failure(), env);
        },
      );
    }

    if (!joined && (env as Unchecked)?.outgoing?.on) scope.outlet = ENV_OUTLET;
    for (const each of rest) keepAlive(scope, each);
    return adapter
      .handle(scope, request, env, () => handler(request, ...rest))
      .then(conclude, failing(scope)) as Promise<Awaited<Result>>;
  };
}

function replaceResponse(context: Unchecked, response: Response): void {
  // With a response in place, Hono would merge the two into a third.
  context.res = undefined;
  context.res = response;
}

/**
 * The headers that earlier middleware has set. Hono exposes them only through a response, so make
 * one, unless this is the first middleware.
 */
const headersSoFar = (context: Unchecked): Headers | undefined =>
  context.req.routeIndex === 0 ? undefined : new Headers(context.newResponse?.(null).headers);

function concludeHono(
  scope: RequestScope,
  context: Unchecked,
  earlierHeaders: Headers | undefined,
): Promise<void> | undefined {
  const response = context.finalized ? context.res : undefined;
  function send(toSend: Unchecked): undefined {
    const followed = follow(scope, toSend, context.env);
    if (followed !== response) replaceResponse(context, followed);
  }
  function refuse(error: unknown): never {
    // Hono's error handler takes the status and headers of its response from the context, so reset
    // both.
    replaceResponse(context, failure(earlierHeaders));
    context.status(500);
    return failing(scope)(error);
  }
  const committing = commitFor(scope, response);
  return committing ? committing.then(send, refuse) : send(response);
}

/**
 * Hono middleware that gives each request a child resolver, with `request` and `context` registered
 * in it. The child is committed when the handlers have succeeded, and disposed after they have
 * finished producing the body.
 */
export function honoScope<R extends AnyResolver>(
  resolver: R,
  options: RequestScopeOptions<ChildOf<R>, WebRequest> = {},
): (context: Unchecked, next: () => Promise<void>) => Promise<void> {
  const adapter = new Adapter('honoScope', resolver, options, 'context');
  return (context, next) => {
    const { req, env } = context;
    const request = req.raw;
    const enclosing = scopeOn(req) ?? scopeAround(request);
    const joined = adapter.join(enclosing, context);
    const scope = joined ?? adapter.open(request, context, enclosing);
    byRequest.set(req, joined ? (enclosing as RequestScope) : scope);
    if (!joined && env?.outgoing?.on) scope.outlet = CONTEXT_OUTLET;
    // The `executionCtx` getter throws if there is no execution context. That is too slow to try
    // for every request on Node.
    if (!env?.incoming) keepAlive(scope, peek(context, 'executionCtx'));
    const earlierHeaders = joined ? undefined : headersSoFar(context);

    function conclude(): Promise<void> | undefined {
      // Hono has already caught the handler's error and turned it into a response.
      if (context.error) scope.fail();
      if (!joined) return concludeHono(scope, context, earlierHeaders);
      scope.release();
      return undefined;
    }
    return adapter.handle(scope, request, context, next).then(conclude, failing(scope));
  };
}
