/**
 * Holds back a reply of Node's HTTP/1 server until the commit. The bytes are buffered below all
 * middleware. The handler's calls are also watched above the middleware, because a compressor emits
 * its bytes later, and emits none if the client has left.
 *
 * Middleware expects only one reply: a session is saved once, for example. So if the whole reply is
 * one call of `end()`, the middleware sees that call only after the commit. If the commit fails,
 * the middleware sees the error handler's reply instead.
 */

import type { ServerResponse } from 'node:http';
import type { Unchecked } from '../resolver/types/common.js';
import { isFunction } from '../values.js';
import { HeldBytes } from './held-bytes.js';
import { HeldConnection } from './held-connection.js';
import { failCallback, type Hold, type MustKeep } from './hold.js';
import { nodesPrototypeOf, statusInHead, unwrittenStateOf } from './probes.js';

type Method = (...args: unknown[]) => unknown;

interface Call {
  args: unknown[];
  /** Makes the call, through the middleware. */
  passOn(): unknown;
}

/**
 * The response methods that middleware replaces in order to see a reply. `compression()` also
 * replaces `on`, to take over the listeners for 'drain'.
 */
const WRAPPED = ['writeHead', 'write', 'end', 'on'];

/** Hands each call of a method to `receive`. Middleware that replaces the method later is wrapped in turn. */
function intercept(response: Unchecked, name: string, receive: (call: Call) => unknown): void {
  const wrap = (method: Method): Method =>
    function (this: unknown, ...args: unknown[]): unknown {
      return receive({ args, passOn: () => method.apply(this, args) });
    };
  let current = wrap(response[name]);
  Object.defineProperty(response, name, {
    configurable: true,
    get: () => current,
    set(method: Method) {
      current = wrap(method);
    },
  });
}

function endWithoutMiddleware(response: Unchecked, args: unknown[]): void {
  const nodes = nodesPrototypeOf(response);
  const { writeHead } = response;
  response.writeHead = nodes.writeHead;
  try {
    nodes.end.call(response, ...args.filter((each) => !isFunction(each)));
  } finally {
    response.writeHead = writeHead;
  }
}

export class HeldReply implements Hold {
  readonly #response: Unchecked;
  readonly #mustKeep: MustKeep;
  readonly #bytes: HeldBytes;
  #connection: HeldConnection | undefined;
  #unwritten: object;
  #isFirstCall = true;
  /** The handler has called `end()`. Middleware may not have passed that on yet. */
  #isEnded = false;
  /** An `end()` that the middleware has yet to see, and any calls after it. */
  #postponed: Call[] = [];

  constructor(response: ServerResponse, mustKeep: MustKeep) {
    this.#response = response;
    this.#mustKeep = mustKeep;
    this.#unwritten = unwrittenStateOf(response);
    this.#bytes = new HeldBytes(response, () => this.#postponed.length > 0 || this.#isKeeping());
    intercept(response, 'write', (call) => this.#receive(call, false));
    intercept(response, 'end', (call) => this.#receive(call, true));
  }

  #isKeeping(): boolean {
    const response = this.#response;
    if (!this.#mustKeep(statusInHead(response))) return false;
    this.#connection ??= new HeldConnection(response, () => this.#isEnded);
    return true;
  }

  #receive(call: Call, isEnd: boolean): unknown {
    const response = this.#response;
    if (this.#postponed.length) {
      this.#postponed.push(call);
      return isEnd && response;
    }
    const isWholeReply = isEnd && this.#isFirstCall && !response.headersSent;
    this.#isFirstCall = false;
    const isPostponed =
      isWholeReply && Object.hasOwn(response, 'writeHead') && this.#postpone(call);
    const result = isPostponed ? response : call.passOn();
    this.#isEnded ||= isEnd;
    const isKept = (response.headersSent || response.destroyed) && this.#isKeeping();
    if (isKept) this.#connection?.hideEndFromHost();
    else if (isPostponed) this.send();
    return result;
  }

  /**
   * Postpones an `end()` call. For now the response is ended without the middleware, so that Node
   * validates it and it looks sent. Returns false if Node throws.
   */
  #postpone(call: Call): boolean {
    const response = this.#response;
    this.#unwritten = unwrittenStateOf(response);
    this.#postponed.push(call);
    try {
      endWithoutMiddleware(response, call.args);
      return true;
    } catch {
      this.#unwrite();
      return false;
    }
  }

  /** Resets the response to its unwritten state, and returns the postponed calls. */
  #unwrite(error?: unknown): Call[] {
    this.#bytes.drop(error);
    Object.assign(this.#response, this.#unwritten);
    return this.#postponed.splice(0);
  }

  send(): void {
    this.#connection?.release();
    // Restore the status: a host without a real server reads statusCode, and an error handler may
    // have changed it during the commit.
    this.#response.statusCode = statusInHead(this.#response);
    if (this.#postponed.length) for (const call of this.#unwrite()) call.passOn();
    else this.#bytes.send();
  }

  /**
   * Waits for middleware that passes a reply on late, such as a compressor or a session store. Its
   * bytes must not end up in the error reply that follows.
   */
  async flush(): Promise<void> {
    this.#connection?.release();
    if (this.#isEnded) await this.#bytes.untilEnd();
  }

  takeBack(error: unknown): boolean {
    const response = this.#response;
    const isThrough = this.#isEnded && (response.finished || response.destroyed);
    const postponed = this.#unwrite(error);
    for (const { args } of postponed) failCallback(args, error);
    if (!postponed.length) for (const name of WRAPPED) delete response[name];
    return isThrough;
  }
}
