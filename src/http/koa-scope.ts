import type { Readable } from 'node:stream';
import type { AnyResolver, Unchecked } from '../resolver/types/common.js';
import type { ChildOf } from './current.js';
import { headersOf, resetHeaders } from './headers.js';
import { canBeWritten, commitWhenBodyBegins } from './koa-body.js';
import { ResponseWatch } from './node-response.js';
import { storage } from './open-scope.js';
import type { RequestScopeOptions } from './options.js';
import { outletFor } from './reply-gate.js';
import { Adapter, failing, type RequestScope, scopeOn } from './requests.js';

const OUTLET = /* @__PURE__ */ outletFor((context) => context.res);

/**
 * Makes a streamed body produce its data inside the scope. Koa pipes every kind of stream after the
 * middleware has returned, and so outside the scope.
 */
function readInScope(scope: RequestScope, body: Readable): void {
  const read = body._read;
  const inScope = (size: number): void => storage.run(scope, () => read.call(body, size));
  if (typeof read === 'function') body._read = inScope;
}

/**
 * Koa's default error handler removes all headers except those in `error.headers`, so add ours
 * there.
 */
function keepHeadersOnError(context: Unchecked, headers: object | undefined): void {
  const { onerror } = context;
  context.onerror = (error: Unchecked): void => {
    // For this call only, since other requests may fail with the same error.
    const own = error?.headers;
    Reflect.set(Object(error), 'headers', { ...headers, ...own });
    onerror.call(context, error);
    Reflect.set(Object(error), 'headers', own);
  };
}

function refuse(scope: RequestScope, context: Unchecked, error: unknown): void {
  // Koa 2 has already sent its own error response if the body stream failed.
  if (context.headerSent) {
    scope.release();
    return;
  }
  keepHeadersOnError(context, scope.earlierHeaders);
  context.body = null;
  context.status = 500;
  resetHeaders(context.res, scope.earlierHeaders);
  failing(scope)(error);
}

/**
 * Commits after the handlers have returned, so that a failed commit is thrown from this middleware
 * like any other error. If the handler writes to Node's response directly, or Koa may fail to write
 * the reply, the commit is left to `ReplyGate`.
 */
function conclude(scope: RequestScope, context: Unchecked): Promise<void> | undefined {
  if (context.respond !== false) {
    const { status } = context;
    scope.watch?.stopExpectingEnd();
    if (!scope.mightCommit(status)) scope.decide(status);
    else if (!context.headerSent && canBeWritten(context))
      return storage
        .run(scope, commitWhenBodyBegins, scope, context)
        .then(scope.release, (error) => refuse(scope, context, error));
  }
  scope.release();
  return undefined;
}

/**
 * Koa middleware that gives each request a child resolver, with `request` and `context` registered
 * in it. The child is committed when the handlers have succeeded, and disposed after they have
 * returned and the response has closed.
 */
export function koaScope<R extends AnyResolver>(
  resolver: R,
  options: RequestScopeOptions<ChildOf<R>> = {},
): (context: Unchecked, next: () => Promise<unknown>) => Promise<void> {
  const adapter = new Adapter('koaScope', resolver, options, 'context');
  return (context, next) => {
    const { request, req, res } = context;
    const enclosing = scopeOn(request);
    const joined = adapter.join(enclosing, context);
    if (joined)
      return adapter.handle(joined, request, context, next).then(joined.release, failing(joined));

    const scope = adapter.open(request, context, enclosing);
    scope.outlet = OUTLET;
    scope.earlierHeaders = headersOf(res);
    scope.watch = new ResponseWatch(scope, req, res);
    res.on('pipe', (body: Readable) => readInScope(scope, body));
    return adapter.handle(scope, request, context, next).then(
      () => conclude(scope, context),
      (error) => {
        scope.watch?.stopExpectingEnd();
        failing(scope)(error);
      },
    );
  };
}
