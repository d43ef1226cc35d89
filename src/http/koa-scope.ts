import type { Readable } from 'node:stream';
import type { AnyResolver, Unchecked } from '../resolver/types/common.js';
import { webStreamOf } from './body-kind.js';
import type { ChildOf } from './current.js';
import { lockDuring } from './live-body.js';
import { ResponseWatch } from './node-response.js';
import { storage } from './open-scope.js';
import type { RequestScopeOptions } from './options.js';
import { outletFor, removeHeaders } from './reply-gate.js';
import { Adapter, failing, type RequestScope, scopeOn } from './requests.js';

const OUTLET = /* @__PURE__ */ outletFor((context) => context.res);

/** Koa pipes a streamed body of any kind after the middleware has returned, and so outside the scope. */
function readInScope(scope: RequestScope, body: Readable): void {
  const read = body._read;
  const inScope = (size: number): void => storage.run(scope, () => read.call(body, size));
  if (typeof read === 'function') body._read = inScope;
}

/** Commits once the handlers have returned. A failure goes on as the middleware's own. */
function conclude(scope: RequestScope, context: Unchecked): Promise<void> | undefined {
  const isWrittenByHand = context.respond === false;
  if (!isWrittenByHand) scope.watch?.stopExpectingEnd();
  const committing = isWrittenByHand ? undefined : scope.decide(context.status);
  if (!committing) {
    scope.release();
    return undefined;
  }
  return lockDuring(committing, webStreamOf(context.body)).then(scope.release, (error) => {
    if (!context.headerSent) {
      context.body = null;
      context.status = 500;
      removeHeaders(context.res);
    }
    failing(scope)(error);
  });
}

/**
 * Middleware for Koa that gives each request a child with `request` and `context` in it. The child is
 * committed when the handlers have succeeded, and disposed once the response has closed too.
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
