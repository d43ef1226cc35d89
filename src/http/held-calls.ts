/**
 * Holds back a reply whose bytes cannot be intercepted: over HTTP/2, under Fastify's `inject()`, or
 * on a response that is not Node's. Calls such as `write()` and `end()` are queued, and meanwhile
 * the response pretends that they have been made.
 */

import type { ServerResponse } from 'node:http';
import type { Unchecked } from '../resolver/types/common.js';
import type { Callable } from '../values.js';
import { failCallback, type Hold, type MustKeep } from './hold.js';
import { type Call, rehearse } from './rehearsal.js';

const WRITERS = ['writeHead', 'flushHeaders', 'write', 'end'] as const;
const HEADER_SETTERS = ['setHeader', 'appendHeader', 'removeHeader'] as const;

function refuseHeader(): never {
  throw Object.assign(new Error('Cannot set headers after they are sent to the client'), {
    code: 'ERR_HTTP_HEADERS_SENT',
  });
}

export class HeldCalls implements Hold {
  readonly #response: Unchecked;
  readonly #mustKeep: MustKeep;
  /** The response's original methods, which the constructor replaces. */
  readonly #real: Record<string, Callable> = {};
  #state: 'unwritten' | 'keeping' | 'sent' | 'taken back' = 'unwritten';
  #queue: Call[] = [];
  #status = 0;
  #failure: unknown;
  /** Functions that each undo one `#pretend()`. */
  #pretences: (() => void)[] = [];

  constructor(response: ServerResponse, mustKeep: MustKeep) {
    this.#response = response;
    this.#mustKeep = mustKeep;
    for (const name of WRITERS) {
      if (!response[name]) continue;
      this.#real[name] = response[name] as Callable;
      const held = (...args: unknown[]): unknown => this.#receive({ name, args });
      this.#response[name] = held;
    }
  }

  #pass({ name, args }: Call): unknown {
    return this.#real[name]?.apply(this.#response, args);
  }

  #receive(call: Call): unknown {
    const response = this.#response;
    if (this.#state === 'sent') return this.#pass(call);
    if (this.#state === 'taken back') failCallback(call.args, this.#failure);
    else if (this.#admit(call)) this.#queue.push(call);
    else {
      this.send();
      return this.#pass(call);
    }
    // Returning false makes a piped stream wait for 'drain'.
    return call.name === 'write' ? false : response;
  }

  /**
   * Makes the response look as if the call had been made. Returns false if there is no commit to
   * wait for, so that the call should go through now.
   */
  #admit(call: Call): boolean {
    const response = this.#response;
    const isFirst = !this.#queue.length;
    if (call.name === 'writeHead' && !isFirst) refuseHeader();
    if (this.#state === 'unwritten') rehearse(response, [...this.#queue, call]);
    if (isFirst)
      this.#status = Number(call.name === 'writeHead' ? call.args[0] : response.statusCode);

    // `writeHead()` sends nothing yet, and the handler may have more work to do.
    if (call.name !== 'writeHead') {
      if (!this.#mustKeep(this.#status)) return false;
      this.#state = 'keeping';
    }
    if (isFirst) {
      response.statusCode = this.#status;
      this.#pretend('headersSent', true);
      for (const name of HEADER_SETTERS) this.#pretend(name, refuseHeader);
    }
    if (call.name === 'end') this.#pretend('writableEnded', true);
    return true;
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

  /** Restores the faked properties of the response, and returns the queued calls. */
  #takeQueue(): Call[] {
    for (const takeBack of this.#pretences.splice(0).reverse()) takeBack();
    return this.#queue.splice(0);
  }

  send(): void {
    const response = this.#response;
    const calls = this.#takeQueue();
    this.#state = 'sent';
    if (calls.length) response.statusCode = this.#status;
    let owesDrain = false;
    for (const call of calls) {
      const result = this.#pass(call);
      // If the real write() returns false, the response emits 'drain' by itself later.
      if (call.name === 'write') owesDrain = result !== false;
    }
    if (owesDrain && !response.writableEnded) response.emit('drain');
  }

  takeBack(error: unknown): boolean {
    const calls = this.#takeQueue();
    this.#state = 'taken back';
    this.#failure = error;
    for (const { args } of calls) failCallback(args, error);
    Object.assign(this.#response, this.#real);
    return calls.some(({ name }) => name === 'end');
  }
}
