/** The adapters for servers that are built on Node's own request and response. */

import type { EventEmitter } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { type AnyResolver, isFunction, isPromise, misuse, type Unchecked } from '../core.js';
import type { ChildOf } from './current.js';
import { type OpenScope, warn } from './open-scope.js';
import { alsoKnownBy, handle, openerFor, type RequestScopeOptions } from './requests.js';
import { whenClosed } from './response-end.js';

const listening = new WeakMap<object, OpenScope>();

/** A socket's events come in the async context of its connection, which has no scope. */
function emitInScope(emitter: EventEmitter, scope: OpenScope): void {
  const { emit } = emitter;
  if (emit && !listening.has(emitter)) {
    emitter.emit = (...args) =>
      (listening.get(emitter) as OpenScope).run(() => emit.apply(emitter, args));
  }
  listening.set(emitter, scope);
}

/** Holds the scope until the response has closed, however that comes about. */
function followResponse(
  scope: OpenScope,
  request: IncomingMessage,
  response: ServerResponse,
): void {
  alsoKnownBy(request, scope);
  for (const emitter of [request, response]) emitInScope(emitter, scope);
  const release = scope.hold();
  // The other listeners for the close still have their scope.
  whenClosed(request, response, () => queueMicrotask(release));
}

/**
 * Middleware for Express, or an `onRequest` hook for Fastify, that gives each request a child with
 * `request` and `response` in it. The child is disposed when the response closes, however it ends.
 */
export function requestScope<R extends AnyResolver>(
  resolver: R,
  options: RequestScopeOptions<ChildOf<R>> = {},
): (request: Unchecked, response: Unchecked, next: (error?: Unchecked) => void) => void {
  const open = openerFor('requestScope', resolver, options);
  return (request, response, next) => {
    if (typeof next !== 'function') {
      throw misuse(
        'requestScope',
        undefined,
        'is for Express and Fastify. Use koaScope(), honoScope() or fetchScope().',
      );
    }
    const { scope, setUp } = open({ request, response }, request, response);
    // Fastify wraps Node's request and response, and keeps them as `raw`.
    followResponse(scope, request.raw ?? request, response.raw ?? response);

    // A falsy error would read as none.
    const fail = (error: unknown): void => next(error || new Error('requestScope() setup failed.'));
    scope.run(() => {
      let result: unknown;
      try {
        result = setUp();
      } catch (error) {
        return fail(error);
      }
      // What setup registers has to be disposed even after an early abort.
      if (isPromise(result))
        result
          .then(() => next(), fail)
          .catch(warn)
          .then(scope.hold());
      else next();
    });
  };
}

/**
 * Middleware for Koa that gives each request a child with `request` and `context` in it. The child
 * is disposed once the handlers have settled and the response has closed.
 */
export function koaScope<R extends AnyResolver>(
  resolver: R,
  options: RequestScopeOptions<ChildOf<R>> = {},
): (context: Unchecked, next: () => Promise<unknown>) => Promise<void> {
  const open = openerFor('koaScope', resolver, options);
  return async (context, next) => {
    const { request, req, res } = context;
    const opened = open({ request, context }, request, context);
    followResponse(opened.scope, req, res);
    await handle(opened, next);
    // Koa reads a streamed body after the middleware has returned, and so outside the scope.
    const { body } = context;
    const read = body?._read;
    if (isFunction(read))
      body._read = (size: number) => opened.scope.run(() => read.call(body, size));
  };
}
