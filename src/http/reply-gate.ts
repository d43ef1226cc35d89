/**
 * On Node's HTTP server, commits a request's scope when the reply begins, and holds the reply back
 * until the commit has finished.
 */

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
  /**
   * Passes the error of a failed commit to the framework's error handler, which then writes the
   * reply. Returns false if no error handler can be reached.
   */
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
  /**
   * There are several scopes if adapters of different resolvers are nested. They commit in this
   * order, the latest first.
   */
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
      // A postponed call has thrown, for example for an unknown encoding. It is too late to throw
      // that error to the handler.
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
    // HTTP/2 has no status message, and accessing it there makes Node print a warning.
    if (Object.hasOwn(response, 'statusMessage')) response.statusMessage = '';

    // Use the error handler only if the route's handler has finished writing, or their two replies
    // would be mixed.
    if (hasClient && isHandlerThrough && this.#framework.handOver(scope, error)) return;
    response.setHeader('content-length', 0);
    response.end();
    this.#dropTheRest(error);
    scope.report(error);
  }

  /**
   * Discards whatever the handler still writes. To the handler, it looks as if the client had
   * disconnected.
   */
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
    // Destroy the sources only after the 500 is sent, because `pipeline()` and Fastify destroy the
    // response along with its source.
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

/**
 * Makes the `Outlet` for a framework. `responseOf` gets Node's response from the framework's
 * response or context (`scope.args[1]`).
 */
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
