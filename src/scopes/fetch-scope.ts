/** The adapters for servers that are built on the web's `Request` and `Response`. */

import type { ServerResponse } from 'node:http';
import { type AnyResolver, checkFunction, isFunction, type Unchecked } from '../core.js';
import type { ChildOf } from './current.js';
import type { OpenScope } from './open-scope.js';
import { alsoKnownBy, handle, openerFor, type RequestScopeOptions } from './requests.js';

/** The runtime's `Request`, if the program's types have one. */
type WebRequest = typeof globalThis extends { Request: { prototype: infer T extends RequestLike } }
  ? T
  : Unchecked;

/** The little that is needed of a request, so that these declarations need no Node or DOM types. */
interface RequestLike {
  readonly method: string;
}

/** A response like the given one, whose body holds the scope until it has ended or is cancelled. */
function followBody<T>(
  scope: OpenScope,
  request: Request,
  response: T,
  outgoing?: ServerResponse,
): T {
  const body = (response as Response | undefined)?.body;
  if (!isFunction(body?.getReader) || body.locked) return response;
  const reader = body.getReader();
  const { signal } = request;
  const release = scope.hold();

  let cancelled = false;

  function end(): void {
    signal?.removeEventListener('abort', abandon);
    release();
  }
  function cancel(reason?: unknown): Promise<void> {
    cancelled = true;
    return scope.run(() => reader.cancel(reason)).finally(end);
  }
  function abandon(): void {
    if (!cancelled) cancel(signal?.reason).catch(() => {});
  }

  // Nobody reads the body of a reply to HEAD, or to a client that has left.
  if (request.method === 'HEAD' || signal?.aborted) abandon();
  else signal?.addEventListener('abort', abandon);
  // Nor one that earlier middleware swaps for another. Under Node that shows when the response closes.
  outgoing?.once?.('close', abandon);

  async function pull(controller: ReadableStreamDefaultController): Promise<void> {
    try {
      const { done, value } = await scope.run(() => reader.read());
      if (!done) return controller.enqueue(value);
      // A body that was cut short must not pass for a whole one.
      if (signal?.aborted) throw signal.reason;
      controller.close();
    } catch (error) {
      controller.error(error);
    }
    // A body that is being cancelled may still be using its scope.
    if (!cancelled) end();
  }

  return new Response(
    new ReadableStream({ pull, cancel }, { highWaterMark: 0 }),
    response as Response,
  ) as T;
}

/**
 * Wraps a handler of the kind that Bun, Deno, workers and Next.js routes take, so that each request
 * has a child with `request` in it. The child is disposed once the handler has settled and the body
 * has ended or been cancelled.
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
  const open = openerFor('fetchScope', resolver, options);
  checkFunction('fetchScope', handler);
  return async (request, ...rest): Promise<Awaited<Result>> => {
    const opened = open({ request }, request, rest[0]);
    return handle(opened, async () =>
      followBody(opened.scope, request as never, await handler(request, ...rest)),
    );
  };
}

/**
 * Middleware for Hono that gives each request a child with `request` and `context` in it. The child
 * is disposed once the handlers have settled and the body has ended or been cancelled.
 */
export function honoScope<R extends AnyResolver>(
  resolver: R,
  options: RequestScopeOptions<ChildOf<R>> = {},
): (context: Unchecked, next: () => Promise<void>) => Promise<void> {
  const open = openerFor('honoScope', resolver, options);
  return async (context, next) => {
    const request: Request = context.req.raw;
    const opened = open({ request, context }, request, context);
    alsoKnownBy(context.req, opened.scope);
    await handle(opened, async () => {
      await next();
      if (context.finalized)
        context.res = followBody(opened.scope, request, context.res, context.env?.outgoing);
    });
  };
}
