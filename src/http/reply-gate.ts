/** Keeps a response of Node's own server back until its scope is committed. */

import type { ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';
import type { Unchecked } from '../resolver/types/common.js';
import { isFunction, noop } from '../values.js';
import { storage } from './open-scope.js';
import type { Outlet, RequestScope } from './requests.js';

/** What the gate needs to know of a framework. */
export interface Framework {
  hasThrown(scope: RequestScope): boolean;
  /** Hands a failed commit to the error handler, which then writes the reply. False if there is none. */
  handOver(scope: RequestScope, error: unknown): boolean;
}

const NO_FRAMEWORK: Framework = { hasThrown: () => false, handOver: () => false };

const WRITERS = ['writeHead', 'flushHeaders', 'write', 'end'] as const;
const HEADER_SETTERS = ['setHeader', 'appendHeader', 'removeHeader'] as const;
type Writer = (typeof WRITERS)[number];

interface Call {
  name: Writer;
  args: unknown[];
}

export function removeHeaders(response: ServerResponse): void {
  for (const name of response.getHeaderNames()) response.removeHeader(name);
}

const headersSentError = (): Error =>
  Object.assign(new Error('Cannot set headers after they are sent to the client'), {
    code: 'ERR_HTTP_HEADERS_SENT',
  });

/** A writer may be waiting for its callback. */
function callBack({ args }: Call, error: unknown): void {
  const callback = args.at(-1);
  if (isFunction(callback)) queueMicrotask(() => callback(error));
}

/**
 * It is only put on a response once the scope has something to commit. It queues what is written, and
 * meanwhile the response acts as if that had been sent.
 *
 *     shut ── the first byte ──▶ committing ──▶ open      the queue is sent, or an error handler replies
 *                                           └─▶ refused   a bare 500 has gone out, and the rest is dropped
 */
class ReplyGate {
  readonly #scope: RequestScope;
  readonly #response: Unchecked;
  readonly #framework: Framework;
  #state: 'shut' | 'committing' | 'open' | 'refused' = 'shut';
  #queue: Call[] = [];
  #status = 0;
  #failure: unknown;
  /** The methods that the gate has replaced, and its own `end`. */
  #real: Record<string, (...args: unknown[]) => unknown> | undefined;
  #ownEnd: unknown;
  #sources: Readable[] = [];
  /** Each takes back one thing that the response pretends. */
  #pretences: (() => void)[] = [];

  constructor(scope: RequestScope, response: ServerResponse, framework: Framework) {
    this.#scope = scope;
    this.#response = response;
    this.#framework = framework;
  }

  holdBack(): void {
    const response = this.#response;
    const real: Record<string, (...args: unknown[]) => unknown> = {};
    this.#real = real;
    for (const name of WRITERS) {
      if (!response[name]) continue;
      real[name] = response[name];
      const gated = (...args: unknown[]): unknown => this.#write({ name, args });
      response[name] = gated;
    }
    this.#ownEnd = response.end;
    response.on('pipe', (source: Readable) => this.#sources.push(source));
  }

  #send({ name, args }: Call): unknown {
    return this.#real?.[name]?.apply(this.#response, args);
  }

  #write(call: Call): unknown {
    if (this.#state === 'open') return this.#send(call);
    // False has a stream wait for 'drain'.
    const result = call.name === 'write' ? false : this.#response;
    if (this.#state === 'refused') {
      callBack(call, this.#failure);
      return result;
    }

    if (!this.#queue.length)
      this.#status = Number(call.name === 'writeHead' ? call.args[0] : this.#response.statusCode);
    else if (call.name === 'writeHead') throw headersSentError();
    // `writeHead()` sends nothing yet, and the handler may have more work to do.
    if (this.#state === 'shut' && call.name !== 'writeHead') {
      const committing = this.#scope.decide(this.#status);
      if (!committing) {
        this.#open();
        return this.#send(call);
      }
      this.#waitFor(committing);
    }
    if (!this.#queue.length) this.#pretendHeadIsSent();
    if (call.name === 'end') this.#pretend('writableEnded', true);
    this.#queue.push(call);
    return result;
  }

  #waitFor(committing: Promise<void>): void {
    const scope = this.#scope;
    this.#state = 'committing';
    scope.hold();
    committing
      .then(
        () => storage.run(scope, () => this.#open()),
        (error) => storage.run(scope, () => this.#refuse(error)),
      )
      .catch((error) => {
        // The handler that made the wrong call, as with a number for a body, can no longer be told.
        this.#response.destroy();
        scope.report(error);
      })
      .then(scope.release);
  }

  #pretend(key: string, value: unknown): void {
    const response = this.#response;
    const own = Object.getOwnPropertyDescriptor(response, key);
    Object.defineProperty(response, key, { value, configurable: true, writable: true });
    this.#pretences.push(() => {
      if (own) Object.defineProperty(response, key, own);
      else delete response[key];
    });
  }

  #pretendHeadIsSent(): void {
    const refuseHeader = (): never => {
      throw headersSentError();
    };
    this.#response.statusCode = this.#status;
    this.#pretend('headersSent', true);
    for (const name of HEADER_SETTERS) this.#pretend(name, refuseHeader);
  }

  /** Stops pretending, and gives what was queued. */
  #takeQueue(): Call[] {
    for (const takeBack of this.#pretences.splice(0).reverse()) takeBack();
    return this.#queue.splice(0);
  }

  #open(): void {
    const response = this.#response;
    const calls = this.#takeQueue();
    this.#state = 'open';
    if (calls.length) response.statusCode = this.#status;
    let owesDrain = false;
    for (const call of calls) {
      const result = this.#send(call);
      // After a write that has failed to fit, the response emits 'drain' itself.
      if (call.name === 'write') owesDrain = result !== false;
    }
    if (owesDrain && !response.writableEnded) response.emit('drain');
  }

  #refuse(error: unknown): void {
    const response = this.#response;
    const calls = this.#takeQueue();
    for (const call of calls) callBack(call, error);
    removeHeaders(response);
    response.statusCode = 500;
    if (response.statusMessage) response.statusMessage = '';

    // An error handler's reply must not mix with the rest of the first, or meet a wrapper that has seen it end.
    const isThrough = calls.some(({ name }) => name === 'end') && response.end === this.#ownEnd;
    this.#state = 'open';
    if (isThrough && this.#framework.handOver(this.#scope, error)) return;

    const wrapper = response.writeHead;
    // Node's `end()` calls this, and whoever has wrapped it since would add the headers of a success.
    response.writeHead = this.#real?.writeHead;
    this.#send({ name: 'end', args: [] });
    response.writeHead = wrapper;
    this.#state = 'refused';
    this.#failure = error;
    for (const source of this.#sources) source.on('error', noop).destroy?.();
    this.#scope.report(error);
  }
}

/** `responseOf` finds Node's own response among the second argument of a scope's callbacks. */
export function outletFor(
  responseOf: (second: Unchecked) => ServerResponse,
  framework = NO_FRAMEWORK,
): Outlet {
  return {
    sentStatus({ args }) {
      const { headersSent, statusCode } = responseOf(args[1]);
      return headersSent ? statusCode : undefined;
    },
    hasThrown: framework.hasThrown,
    holdBack: (scope) => new ReplyGate(scope, responseOf(scope.args[1]), framework).holdBack(),
  };
}
