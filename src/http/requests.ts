/**
 * The request handling that all adapters share. The adapters differ only in how they learn that a
 * request has ended.
 */

import { badArgument } from '../errors.js';
import type { AnyResolver, Unchecked } from '../resolver/types/common.js';
import type { IDependencyResolver } from '../resolver/types/loose.js';
import { isPromise } from '../values.js';
import { byRequest, checkResolver, OpenScope, storage, warn } from './open-scope.js';
import { mergeOptions, type Options, readOptions } from './options.js';

/** An adapter's access to a Node response, which the handler can write to directly. */
export interface Outlet {
  /** Node's own response. It has no type here, so that the declarations need no Node types. */
  responseOf(scope: RequestScope): Unchecked;
  /** Whether the framework has seen the handler throw. */
  hasThrown(scope: RequestScope): boolean;
  /** Holds back any reply from now on, until the scope's `decide()` has finished. */
  holdBack(scope: RequestScope): void;
}

/** Keeps a scope open for a response of Node's server. `ResponseWatch` implements it. */
export interface Watch {
  /**
   * Calls the listener once the connection has closed or the reply has been sent. If that has
   * already happened, calls it at once.
   */
  whenClosed(listener: () => void): void;
  /** Tells the watch that the handler has finished, so it need not wait for `response.end()`. */
  stopExpectingEnd(): void;
  /** Tells the watch that the reply has begun, although its bytes may still be held back. */
  noteReply(): void;
  /** Tells the watch about a stream that produces the body, so that the scope stays open for it. */
  follow(source: Unchecked): void;
}

/** The scope of a request. It decides from the response's status whether to commit. */
export class RequestScope extends OpenScope {
  override readonly args: [request: object, second: unknown];
  /** The scope that another resolver's adapter has made for the same request. */
  readonly enclosing: RequestScope | undefined;
  options: Options;
  outlet: Outlet | undefined;
  watch: Watch | undefined;
  /** The headers that the response had when the request reached the adapter. */
  earlierHeaders: Record<string, Unchecked> | undefined;
  readonly #secondName: string | undefined;
  #mustCommit = false;
  #hasFailed = false;
  /** The reply's status, once that is known. */
  #status: number | undefined;
  #committing: Promise<void> | undefined;

  constructor(
    adapter: Adapter,
    ending: string,
    args: [request: object, second: unknown],
    enclosing: RequestScope | undefined,
  ) {
    super(adapter.resolver, ending);
    this.args = args;
    this.enclosing = enclosing;
    this.options = adapter.options;
    this.#secondName = adapter.secondName;
  }

  protected get isDecided(): boolean {
    return this.#hasFailed || this.#status !== undefined;
  }

  expectCommit(): boolean {
    // A running commit checks for new services after each hook, so it will include this one.
    if (this.#committing) return true;
    const response = this.#mustCommit ? undefined : this.outlet?.responseOf(this);
    if (response?.headersSent) this.#status ??= response.statusCode;
    // The status is already known. After a success it is too late for a new service with a commit
    // hook. After a failure an error handler may still need one, and it is rolled back with the
    // rest.
    if (this.#status !== undefined) return !this.#mayCommit(this.#status);
    if (!this.#mustCommit) this.outlet?.holdBack(this);
    this.#mustCommit = true;
    return true;
  }

  /** The handler has thrown, so nothing is committed, whatever the status. */
  fail(): void {
    this.#hasFailed = true;
  }

  /** Whether a reply with this status would have to wait for `decide()`. */
  mightCommit(status: number): boolean {
    if (this.#status !== undefined) return !!this.#committing;
    return this.#mustCommit && this.#mayCommit(status);
  }

  /**
   * Records the reply's status, and commits if that status is a success. Returns the promise that
   * the reply has to wait for, if any.
   */
  decide(status: number): Promise<void> | undefined {
    if (this.#status !== undefined) return this.#committing;
    this.#status = status;
    if (!this.#mustCommit || !this.#mayCommit(status)) return undefined;
    this.hold();
    this.#committing = storage
      .run(this, () => this.#commit(status))
      .finally(() => {
        this.#committing = undefined;
        this.release();
      });
    return this.#committing;
  }

  #mayCommit(status: number): boolean {
    if (this.#hasFailed || this.outlet?.hasThrown(this)) return false;
    return !!this.options.commitIf || (status >= 100 && status < 400);
  }

  async #commit(status: number): Promise<void> {
    const { commitIf } = this.options;
    const isWanted = await (commitIf ? commitIf(status, ...this.args) : true);
    // Refuse undefined: a forgotten `return` in commitIf would roll back every request while the
    // client is told that it succeeded.
    if (isWanted === undefined)
      throw badArgument('commitIf', 'true or false as its result', isWanted);
    if (isWanted) await this.commitResolver();
  }

  protected fill(child: IDependencyResolver): void {
    child.register('request').instance(this.args[0]);
    if (this.#secondName) child.register(this.#secondName).instance(this.args[1]);
  }

  protected onError(error: unknown): unknown {
    return (this.options.onError ?? warn)(error, ...this.args);
  }
}

export const scopeOn = (key: object): RequestScope | undefined =>
  byRequest.get(key) as RequestScope | undefined;

export const REPLY_ENDED = 'its response has ended or its client has left';

/**
 * The resolver and options of one call of an adapter function, such as `requestScope()` or
 * `koaScope()`.
 */
export class Adapter {
  readonly resolver: AnyResolver;
  readonly options: Options;
  /** The name under which the scope registers the response or the context. */
  readonly secondName: string | undefined;

  constructor(method: string, resolver: AnyResolver, options: Options, secondName?: string) {
    checkResolver(method, resolver);
    this.resolver = resolver;
    this.options = readOptions(method, options);
    this.secondName = secondName;
  }

  /** Opens a scope for a request. The caller has to release it. */
  open(
    request: object,
    second: unknown,
    enclosing: RequestScope | undefined,
    ending: string = REPLY_ENDED,
  ): RequestScope {
    const scope = new RequestScope(this, ending, [request, second], enclosing);
    byRequest.set(request, scope);
    return scope;
  }

  /**
   * Returns the request's open scope for this adapter's resolver, if there already is one, and
   * takes a hold on it. A request has only one scope for each resolver.
   */
  join(enclosing: RequestScope | undefined, second: unknown): RequestScope | undefined {
    let scope = enclosing;
    while (scope && scope.parent !== this.resolver) scope = scope.enclosing;
    if (scope?.state !== 'open') return undefined;
    scope.hold();
    scope.options = mergeOptions(scope.options, this.options);
    if (this.secondName && scope.args[1] !== second)
      scope.resolver.register(this.secondName).instance(second);
    return scope;
  }

  /** Runs `setup` in the scope, and gives its result. */
  setUp(scope: RequestScope, request: object, second: unknown): unknown {
    const { setup } = this.options;
    return setup && storage.run(scope, setup, scope.resolver as never, request, second);
  }

  /**
   * Runs `setup` and then the handler, in the scope. This is not an async function because, while
   * `AsyncLocalStorage` is in use, each extra promise costs as much as building a service.
   */
  handle(
    scope: RequestScope,
    request: object,
    second: unknown,
    handler: () => unknown,
  ): Promise<Unchecked> {
    const run = (): unknown => storage.run(scope, handler);
    try {
      const settingUp = this.setUp(scope, request, second);
      return isPromise(settingUp) ? settingUp.then(run) : Promise.resolve(run());
    } catch (error) {
      return Promise.reject(error);
    }
  }
}

/**
 * Makes the rejection callback for a handler: it marks the request as failed, releases the
 * handler's hold on the scope, and rethrows.
 */
export const failing =
  (scope: RequestScope) =>
  (error: unknown): never => {
    scope.fail();
    scope.release();
    throw error;
  };
