/** The adapter for servers that call middleware with Node's request, its response and `next`. */

import { misuse } from '../errors.js';
import type { AnyResolver, Unchecked } from '../resolver/types/common.js';
import { isFunction, isPromise } from '../values.js';
import type { ChildOf } from './current.js';
import { headersOf } from './headers.js';
import { ResponseWatch } from './node-response.js';
import { storage, warn } from './open-scope.js';
import type { RequestScopeOptions } from './options.js';
import { hasMetFastifyError } from './probes.js';
import { type Framework, outletFor } from './reply-gate.js';
import { Adapter, REPLY_ENDED, type RequestScope, scopeOn } from './requests.js';

export type Next = (error?: Unchecked) => void;

/**
 * Makes sure that an error is truthy, because Express and Fastify treat a falsy error as success.
 */
const asError = (error: unknown, step: string): unknown => error || new Error(`${step} failed.`);

const EXPRESS: Framework = {
  // Express reports a handler's error only to its error handlers, so we cannot know.
  hasThrown: () => false,
  handOver({ args: [request] }, error) {
    const { next } = request as Unchecked;
    if (isFunction(next)) next(asError(error, 'The commit'));
    return isFunction(next);
  },
};

const FASTIFY: Framework = {
  hasThrown: ({ args: [, reply] }) => hasMetFastifyError(reply as object),
  handOver({ args, earlierHeaders }, error) {
    const reply = args[1] as Unchecked;
    const isHijacked = reply.sent;
    if (isHijacked) return false;
    for (const name of Object.keys(reply.getHeaders())) reply.removeHeader(name);
    reply.headers({ ...earlierHeaders });
    // Wrap a value that is not an Error, or Fastify would send it as an ordinary body.
    reply.send(error instanceof Error ? error : new Error('The commit failed.', { cause: error }));
    return true;
  },
};

const EXPRESS_OUTLET = /* @__PURE__ */ outletFor((response) => response, EXPRESS);
const FASTIFY_OUTLET = /* @__PURE__ */ outletFor((reply) => reply.raw, FASTIFY);

/**
 * Opens the scope of a request under Express or Fastify. Fastify keeps Node's request and response
 * in `raw`.
 */
export function openOnNode(
  adapter: Adapter,
  request: Unchecked,
  response: Unchecked,
  ending: string,
): RequestScope {
  const enclosing = scopeOn(request);
  const joined = adapter.join(enclosing, response);
  if (joined) return joined;
  const scope = adapter.open(request, response, enclosing, ending);
  const outgoing = response.raw ?? response;
  scope.outlet = response.raw ? FASTIFY_OUTLET : EXPRESS_OUTLET;
  scope.earlierHeaders = headersOf(response);
  scope.watch = new ResponseWatch(scope, request.raw ?? request, outgoing);
  return scope;
}

/** Runs `setup` and then `next` in the scope, and releases the hold that `openOnNode()` took. */
export function proceed(adapter: Adapter, scope: RequestScope, next: Next): void {
  function fail(error: unknown): void {
    scope.fail();
    next(asError(error, "The adapter's setup"));
  }
  let settingUp: unknown;
  try {
    storage.run(scope, () => {
      try {
        settingUp = adapter.setUp(scope, ...scope.args);
      } catch (error) {
        return fail(error);
      }
      if (!isPromise(settingUp)) return next();
      // Keep the scope open until setup has finished, so that its registrations are disposed even
      // if the client disconnects early.
      settingUp
        .then(() => next(), fail)
        .catch(warn)
        .then(scope.release);
    });
  } finally {
    if (!isPromise(settingUp)) scope.release();
  }
}

const ENDED_ON_FASTIFY = `${REPLY_ENDED} (fastifyScope() lasts for all of Fastify's hooks)`;

/**
 * Express middleware, or a Fastify `onRequest` hook, that gives each request a child resolver with
 * `request` and `response` registered in it. The child is committed before a successful response is
 * sent, and is disposed after the response whether or not the request succeeded.
 */
export function requestScope<R extends AnyResolver>(
  resolver: R,
  options: RequestScopeOptions<ChildOf<R>> = {},
): (request: Unchecked, response: Unchecked, next: (error?: Unchecked) => void) => void {
  const adapter = new Adapter('requestScope', resolver, options, 'response');
  return (request, response, next) => {
    if (typeof next !== 'function') {
      const reason = 'is for Express and Fastify. Use koaScope(), honoScope() or fetchScope().';
      throw misuse('requestScope', undefined, reason);
    }
    const ending = response.raw ? ENDED_ON_FASTIFY : REPLY_ENDED;
    proceed(adapter, openOnNode(adapter, request, response, ending), next);
  };
}
