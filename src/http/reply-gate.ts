/** Commits a request's scope when its reply begins, on a server of Node's own, and has the reply wait for that. */

import type { ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';
import { type HiddenField, hiddenField } from '../hidden-field.js';
import { shared } from '../protocol.js';
import type { Unchecked } from '../resolver/types/common.js';
import { noop } from '../values.js';
import { resetHeaders } from './headers.js';
import { HeldCalls } from './held-calls.js';
import { HeldReply } from './held-reply.js';
import { failCallback, type Hold } from './hold.js';
import { storage } from './open-scope.js';
import { isWrittenByNode } from './probes.js';
import type { Outlet, RequestScope } from './requests.js';

/** What the gate needs to know of a framework. */
export interface Framework {
  hasThrown(scope: RequestScope): boolean;
  /** Hands a failed commit to the error handler, which then writes the reply. False if there is none. */
  handOver(scope: RequestScope, error: unknown): boolean;
}

const NO_FRAMEWORK: Framework = { hasThrown: () => false, handOver: () => false };

/**
 * It is only put on a response once a scope has something to commit.
 *
 *     shut ── the reply begins ──▶ committing ──▶ open    the reply is sent, or a 500 in its place
 */
class ReplyGate {
  readonly #response: ServerResponse;
  readonly #framework: Framework;
  readonly #hold: Hold;
  /** Several, if adapters of different resolvers are nested. They commit in this order, the latest first. */
  readonly #scopes: RequestScope[] = [];
  readonly #sources: Readable[] = [];
  #state: 'shut' | 'committing' | 'open' = 'shut';

  constructor(response: ServerResponse, framework: Framework) {
    this.#response = response;
    this.#framework = framework;
    const Kind = isWrittenByNode(response) ? HeldReply : HeldCalls;
    this.#hold = new Kind(response, (status) => this.#mustKeep(status));
    response.on('pipe', (source: Readable) => {
      this.#sources.push(source);
      // If the client has left, nothing is going to be written.
      if (response.destroyed) this.#mustKeep(response.statusCode);
    });
  }

  add(scope: RequestScope): void {
    this.#scopes.unshift(scope);
  }

  #mustKeep(status: number): boolean {
    if (this.#state === 'shut') this.#begin(status);
    return this.#state === 'committing';
  }

  #begin(status: number): void {
    const scopes = this.#scopes;
    for (const scope of scopes) scope.watch?.noteReply();
    if (scopes.some((scope) => scope.mightCommit(status))) {
      this.#state = 'committing';
      for (const scope of scopes) scope.hold();
      storage.run(scopes[0], () => this.#commitAndSend(status));
    } else {
      this.#state = 'open';
      for (const scope of scopes) scope.decide(status);
    }
  }

  async #commitAndSend(status: number): Promise<void> {
    const scopes = this.#scopes;
    const hasClient = !this.#response.destroyed;
    try {
      for (const scope of scopes) {
        try {
          await scope.decide(status);
        } catch (error) {
          return await this.#refuse(scope, error, hasClient);
        }
      }
      this.#state = 'open';
      this.#hold.send();
    } catch (error) {
      // The handler that made the wrong call, as with an unknown encoding, can no longer be told.
      this.#response.destroy();
      scopes[0]?.report(error);
    } finally {
      for (const scope of scopes) scope.release();
    }
  }

  async #refuse(scope: RequestScope, error: unknown, hasClient: boolean): Promise<void> {
    for (const each of this.#scopes) each.fail();
    const response = this.#response;
    await this.#hold.flush?.();
    const isHandlerThrough = this.#hold.takeBack(error);
    this.#state = 'open';
    resetHeaders(response, scope.earlierHeaders);
    response.statusCode = 500;
    // Over HTTP/2 there is no status text, and asking for it draws a warning.
    if (Object.hasOwn(response, 'statusMessage')) response.statusMessage = '';

    // An error handler's reply must not mix with the rest of the first.
    if (hasClient && isHandlerThrough && this.#framework.handOver(scope, error)) return;
    response.setHeader('content-length', 0);
    response.end();
    this.#dropTheRest(error);
    scope.report(error);
  }

  /** To a handler that is still writing, it is as if the client had left. */
  #dropTheRest(error: unknown): void {
    const response: Unchecked = this.#response;
    const giving =
      (result: unknown) =>
      (...args: unknown[]): unknown => {
        failCallback(args, error);
        return result;
      };
    response.write = giving(false);
    response.end = giving(response);
    // Middleware still has Node's own `write`, which emits an error after the end.
    response.on('error', noop);
    // No sooner, since `pipeline()` and Fastify destroy the response along with its source.
    const destroySources = (): void => {
      for (const source of this.#sources) source.on('error', noop).destroy?.();
    };
    if (response.closed) destroySources();
    else response.once('finish', destroySources).once('close', destroySources);
  }
}

const gates: HiddenField<ReplyGate> = /* @__PURE__ */ shared(
  'gates',
  /* @__PURE__ */ hiddenField(),
);

/** `responseOf` finds Node's own response among the second argument of a scope's callbacks. */
export function outletFor(
  responseOf: (second: Unchecked) => ServerResponse,
  framework = NO_FRAMEWORK,
): Outlet {
  return {
    responseOf: ({ args }) => responseOf(args[1]),
    hasThrown: framework.hasThrown,
    holdBack(scope) {
      const response = responseOf(scope.args[1]);
      const gate = gates.get(response) ?? new ReplyGate(response, framework);
      gates.set(response, gate);
      gate.add(scope);
    },
  };
}
