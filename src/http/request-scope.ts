/** The adapters for servers that are built on Node's own request and response. */

import type { EventEmitter } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';
import { misuse } from '../errors.js';
import type { AnyResolver, Unchecked } from '../resolver/types/common.js';
import { isPromise } from '../values.js';
import type { ChildOf } from './current.js';
import { watchEnd } from './node-response.js';
import { byRequest, type OpenScope, storage, warn } from './open-scope.js';
import { adapterFor, failing, type RequestScopeOptions } from './requests.js';

/**
 * A socket's events come in the async context of its connection, which has no scope. Node has no
 * hook for that, so `emit` is wrapped. If adapters are nested, the last one's scope counts.
 */
function emitInScope(emitter: EventEmitter, request: object, afterClose?: () => void): void {
  const { emit } = emitter;
  if (!emit) return;
  // V8 puts a function that is assigned where it is written in its old generation, where this one would
  // keep each request alive until the next full collection. That costs more than all the rest together.
  function inScope(...args: Parameters<typeof emit>): boolean {
    try {
      return storage.run(byRequest.get(request), Reflect.apply, emit, emitter, args);
    } finally {
      if (args[0] === 'close') afterClose?.();
    }
  }
  emitter.emit = inScope;
}

/**
 * Express swaps the prototypes of its request and response. Before version 13 (Node 24), V8 then makes
 * a new hidden class for each property that anyone adds, and every later read misses its caches.
 * Deleting a property has it keep the object as a hash table instead, which saves a quarter of a
 * request's time. Later versions need no help, and this would slow them down.
 */
function prepareForAdditions(object: object): void {
  if (Object.getPrototypeOf(object) === object.constructor?.prototype) return;
  Reflect.defineProperty(object, PASSING, { configurable: true });
  Reflect.deleteProperty(object, PASSING);
}

const PASSING: symbol = /* @__PURE__ */ Symbol();

/** Holds the scope until the response has closed, however that comes about. */
function followResponse(
  scope: OpenScope,
  request: IncomingMessage,
  response: ServerResponse,
): void {
  if (request !== scope.args?.[0]) byRequest.set(request, scope);
  scope.hold();
  emitInScope(request, request);
  emitInScope(response, request, watchEnd(request, response, scope.release));
}

/**
 * Middleware for Express, or an `onRequest` hook for Fastify, that gives each request a child with
 * `request` and `response` in it. The child is disposed when the response closes, however it ends.
 */
export function requestScope<R extends AnyResolver>(
  resolver: R,
  options: RequestScopeOptions<ChildOf<R>> = {},
): (request: Unchecked, response: Unchecked, next: (error?: Unchecked) => void) => void {
  const { open, setUp } = adapterFor('requestScope', resolver, options, 'response');
  const isOldEngine = Number.parseInt(globalThis.process?.versions?.v8, 10) < 13;
  return (request, response, next) => {
    if (typeof next !== 'function') {
      throw misuse(
        'requestScope',
        undefined,
        'is for Express and Fastify. Use koaScope(), honoScope() or fetchScope().',
      );
    }
    // Fastify wraps Node's request and response, and keeps them as `raw`.
    const incoming = request.raw ?? request;
    const outgoing = response.raw ?? response;
    if (isOldEngine) {
      prepareForAdditions(incoming);
      prepareForAdditions(outgoing);
    }
    const scope = open(request, response);
    followResponse(scope, incoming, outgoing);

    // A falsy error would read as none.
    const fail = (error: unknown): void => next(error || new Error('requestScope() setup failed.'));
    let settingUp: unknown;
    try {
      storage.run(scope, () => {
        try {
          settingUp = setUp(scope);
        } catch (error) {
          return fail(error);
        }
        if (!isPromise(settingUp)) return next();
        // What setup registers has to be disposed even after an early abort.
        settingUp
          .then(() => next(), fail)
          .catch(warn)
          .then(scope.release);
      });
    } finally {
      if (!isPromise(settingUp)) scope.release();
    }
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
  const { open, handle } = adapterFor('koaScope', resolver, options, 'context');
  return (context, next) => {
    const { request, req, res } = context;
    const scope = open(request, context);
    followResponse(scope, req, res);
    // Koa pipes a streamed body of any kind after the middleware has returned, and so outside the scope.
    res.on('pipe', (body: Readable) => {
      const read = body._read;
      const inScope = (size: number): void => storage.run(scope, () => read.call(body, size));
      if (typeof read === 'function') body._read = inScope;
    });
    return handle(scope, next).then(scope.release, failing(scope));
  };
}
