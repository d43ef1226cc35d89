/**
 * The adapter for Fastify. No Fastify hook is guaranteed to run last, so each step of a route (a
 * hook or the handler) keeps the request's scope open while it runs.
 */

import { misuse } from '../errors.js';
import { type HiddenField, hiddenField } from '../hidden-field.js';
import type { AnyResolver, Unchecked } from '../resolver/types/common.js';
import { isFunction, noop, peek } from '../values.js';
import { webStreamOf } from './body-kind.js';
import type { ChildOf } from './current.js';
import { readInScope } from './live-body.js';
import { type RequestScopeOptions, startGrace } from './options.js';
import { routeInFastify } from './probes.js';
import { type Next, openOnNode, proceed } from './request-scope.js';
import { Adapter, REPLY_ENDED, type RequestScope } from './requests.js';

type Step = (this: unknown, request: Unchecked, ...rest: Unchecked[]) => unknown;

/**
 * The hooks that run before the reply, one at a time. Any of them may send the reply and await it.
 */
const BEFORE_REPLY = ['onRequest', 'preParsing', 'preValidation', 'preHandler'];
const WITH_REPLY = ['preSerialization', 'onSend', 'onError'];
/**
 * The hooks that run last. No later step shows that they have finished, so their callbacks have to
 * be watched.
 */
const AFTER_REPLY = ['onResponse', 'onRequestAbort', 'onTimeout'];

/**
 * Whether we know the shape of this Fastify version's private route record. Before 4.7, a request
 * does not have one.
 */
function isKnownVersion(version: unknown): boolean {
  const [major, minor = 0] = String(version).split('.').map(Number);
  return major === 5 || (major === 4 && minor >= 7);
}

/** Checks the record's shape as well, since a later minor version of Fastify may change it. */
const isKnownRoute = (route: Unchecked): boolean =>
  isFunction(route?.handler) && Array.isArray(route.onRequest) && Array.isArray(route.onSend);

const unknownFastify = (server: Unchecked): Error =>
  misuse(
    'fastifyScope',
    undefined,
    `reads Fastify's private lists of hooks, and does not know those of Fastify ${server?.version}. Use a version from 4.7 to 5, or write: server.addHook('onRequest', requestScope(app)).`,
  );

/**
 * Keeps a scope open, and returns a function that releases it. The release is delayed by a
 * microtask, so that Fastify's next step can take its own hold first.
 */
function holdForStep(scope: RequestScope): () => void {
  let isHeld = true;
  scope.hold();
  return () => {
    if (isHeld) Promise.resolve().then(scope.release);
    isHeld = false;
  };
}

/** Tracks the running steps of one request, for one registration of the plugin. */
class Steps {
  readonly #scope: RequestScope;
  readonly #reply: Unchecked;
  #releaseCurrent: () => void = noop;

  constructor(scope: RequestScope, reply: Unchecked) {
    this.#scope = scope;
    this.#reply = reply;
    const { then } = reply;
    const noticedThen = (fulfil: () => void, reject: (error: unknown) => void): void =>
      this.#awaitReply(new Promise<void>(then.bind(reply)), fulfil, reject);
    // biome-ignore lint/suspicious/noThenProperty: a reply of Fastify's is a thenable already
    reply.then = noticedThen;
  }

  /**
   * If the client has disconnected, a step that awaits the reply may never resume. Such a step is
   * treated as finished.
   */
  #awaitReply(sent: Promise<void>, fulfil: () => void, reject: (error: unknown) => void): void {
    let isWoken = false;
    const wake = (): void => {
      isWoken = true;
    };
    sent.then(wake, wake);
    sent.then(fulfil, reject ?? noop);
    const releaseIfAsleep = (): void => {
      if (!isWoken) this.#releaseCurrent();
    };
    this.#scope.watch?.whenClosed(() => setImmediate(releaseIfAsleep));
  }

  /**
   * Keeps the scope open while a step's promise is pending. Returns the value for Fastify to await.
   */
  holdWhile(result: unknown, isBeforeReply: boolean): unknown {
    if (result === this.#reply || !isFunction(peek(result, 'then'))) return result;
    // Call `then` only once: a thenable such as a query builder would run its query again.
    const promise = Promise.resolve(result);
    const release = holdForStep(this.#scope);
    if (isBeforeReply) this.#releaseCurrent = release;
    promise.then(release, release);
    return promise;
  }

  /**
   * Called with the handler's result. If the client has disconnected and the handler returns no
   * body, Fastify sends no reply, so the commit has to be started here.
   */
  handlerGave(payload: unknown): void {
    const scope = this.#scope;
    if (payload !== undefined || !this.#isClientGone()) return;
    scope.decide(this.#reply.statusCode)?.catch((error) => scope.report(error));
    scope.watch?.stopExpectingEnd();
  }

  #isClientGone(): boolean {
    const { raw, socket } = this.#reply.request;
    return raw.aborted || !socket || socket.destroyed;
  }

  fail(): void {
    this.#scope.fail();
  }

  /**
   * Keeps the scope open until a callback-style hook calls `done`. If the hook never does, the
   * scope is released after `abortGrace`.
   */
  holdUntilDone(run: (done: Next) => unknown, done: Next): unknown {
    const release = holdForStep(this.#scope);
    const stopGrace = startGrace(this.#scope.options, release);
    function finish(): void {
      stopGrace();
      release();
    }
    try {
      return run((error) => {
        finish();
        done(error);
      });
    } catch (error) {
      finish();
      throw error;
    }
  }

  /**
   * Follows a streamed payload from here, because later hooks may pipe the handler's stream through
   * another, and because Fastify reads a web stream without piping it.
   */
  followPayload(payload: Unchecked): void {
    const scope = this.#scope;
    if (isFunction(peek(payload, 'pipe'))) scope.watch?.follow(payload);
    const body = webStreamOf(payload);
    if (!body) return;
    readInScope(scope, body);
    setImmediate(holdForStep(scope));
    scope.watch?.stopExpectingEnd();
  }
}

/**
 * Wraps a route's handler and hooks, so that they keep the scope open for each request in
 * `stepsOf`.
 */
function holdInSteps(route: Unchecked, stepsOf: HiddenField<Steps>): void {
  const whilePending = (step: Step, isBeforeReply: boolean): Step =>
    function (request, ...rest) {
      const result = step.call(this, request, ...rest);
      const steps = stepsOf.get(request);
      return steps ? steps.holdWhile(result, isBeforeReply) : result;
    };
  const untilDone = (step: Step): Step =>
    function (request, ...rest) {
      const steps = stepsOf.get(request);
      const takesCallback = step.length > rest.length;
      if (!steps || !takesCallback) return step.call(this, request, ...rest);
      const run = (done: Next): unknown => step.call(this, request, ...rest.slice(0, -1), done);
      return steps.holdUntilDone(run, rest.at(-1));
    };
  function wrapAll(names: string[], wrap: (hook: Step) => Step): void {
    // In place, since Fastify is going through one of these lists right now.
    for (const hooks of names.map((name): Step[] => route[name] ?? []))
      hooks.splice(0, hooks.length, ...hooks.map(wrap));
  }
  wrapAll(BEFORE_REPLY, (hook) => whilePending(hook, true));
  wrapAll(WITH_REPLY, (hook) => whilePending(hook, false));
  wrapAll(AFTER_REPLY, (hook) => whilePending(untilDone(hook), false));
  // Mark the request as failed first, since an error has no status code until the onError hooks
  // have run.
  route.onError?.unshift((request: object, _reply: unknown, _error: unknown, done: Next) => {
    stepsOf.get(request)?.fail();
    done();
  });

  const handler = whilePending(route.handler, true);
  route.handler = function (this: unknown, request: Unchecked, reply: Unchecked): unknown {
    const result = handler.call(this, request, reply);
    if (result instanceof Promise)
      result.then((payload) => stepsOf.get(request)?.handlerGave(payload), noop);
    return result;
  };
}

/**
 * A Fastify plugin that gives each request a child resolver, with `request` and `response`
 * registered in it. The child is committed before a successful reply is sent, and stays open until
 * the handler and every hook have finished.
 */
export function fastifyScope<R extends AnyResolver>(
  resolver: R,
  options: RequestScopeOptions<ChildOf<R>> = {},
): (server: Unchecked, options: Unchecked, done: (error?: Unchecked) => void) => void {
  const adapter = new Adapter('fastifyScope', resolver, options, 'response');
  const stepsOf = hiddenField<Steps>();
  const prepared = new WeakSet<object>();

  function onRequest(request: Unchecked, reply: Unchecked, next: Next): void {
    const route = routeInFastify(request);
    if (!prepared.has(route)) {
      if (!isKnownRoute(route)) throw unknownFastify(request.server);
      holdInSteps(route, stepsOf);
      prepared.add(route);
    }
    const scope = openOnNode(adapter, request, reply, REPLY_ENDED);
    stepsOf.set(request, new Steps(scope, reply));
    // Node closes the request a moment after the response, and only then do the onRequestAbort
    // hooks run. Keep the scope open until they start.
    if (route.onRequestAbort) scope.watch?.whenClosed(() => setImmediate(holdForStep(scope)));
    proceed(adapter, scope, next);
  }

  function onSend(request: Unchecked, _reply: unknown, payload: unknown, done: Next): void {
    if (typeof payload === 'object') stepsOf.get(request)?.followPayload(payload);
    done();
  }

  function plugin(server: Unchecked, _options: unknown, done: Next): void {
    if (!isFunction(peek(server, 'addHook'))) {
      const reason = 'gives a plugin for Fastify. Write: await server.register(fastifyScope(app)).';
      throw misuse('fastifyScope', undefined, reason);
    }
    if (!isKnownVersion(server.version)) {
      done(unknownFastify(server));
      return;
    }
    server.addHook('onRequest', onRequest).addHook('onSend', onSend);
    done();
  }
  return Object.assign(plugin, {
    // Add the hooks to the Fastify instance that registers the plugin, and not to an encapsulated
    // child.
    [Symbol.for('skip-override')]: true,
    [Symbol.for('fastify.display-name')]: 'fluent-di',
  });
}
