import { AsyncLocalStorage } from 'node:async_hooks';
import { badArgument, DependencyResolverException } from '../errors.js';
import { type HiddenField, hiddenField } from '../hidden-field.js';
import { type AdapterScope, type Place, SCOPES, type Surroundings, shared } from '../protocol.js';
import type { AnyResolver } from '../resolver/types/common.js';
import type { IDependencyResolver } from '../resolver/types/loose.js';
import { isFunction, peek } from '../values.js';

/**
 * The value in the async context. It is either a scope itself or, while a disposer or a unit of
 * work's function runs, an object that points to the scope.
 */
export interface Context {
  readonly scope: OpenScope;
  /** Whether a unit of work's function is still running. It is `undefined` in any other context. */
  readonly isRunning?: boolean;
}

export const isDisposer = (context: Context): boolean =>
  context !== context.scope && context.isRunning === undefined;

interface Scopes extends Surroundings {
  /** Written out, so that the declarations need no Node types. */
  storage: {
    getStore(): Context | undefined;
    run<T, A extends unknown[]>(
      context: Context | undefined,
      action: (...args: A) => T,
      ...args: A
    ): T;
  };
  /** The innermost scope of each request. */
  byRequest: HiddenField<OpenScope>;
}

const scopes: Scopes = shared<Scopes>('scopes', {
  storage: new AsyncLocalStorage(),
  byRequest: hiddenField(),
  changeTo(owner): ReturnType<Surroundings['changeTo']> {
    let place: Place | undefined = owner;
    while (place && !place.scope) place = place.parent;
    const home = place?.scope as OpenScope | undefined;
    const current = storage.getStore();
    return current && current !== home
      ? (action, ...args) => storage.run(home, action, ...args)
      : undefined;
  },
});

export const storage: Scopes['storage'] = scopes.storage;
export const byRequest: Scopes['byRequest'] = scopes.byRequest;

/**
 * Reports an error that cannot be thrown to any caller. Edge runtimes have no
 * `process.emitWarning`, so there it goes to the console.
 */
export function warn(error: unknown): void {
  try {
    globalThis.process.emitWarning(error as Error);
  } catch {
    console.error(error);
  }
}

export function checkResolver(method: string, resolver: unknown): void {
  if (!isFunction(peek(resolver, 'create')) || !isFunction(peek(resolver, 'disposeAsync')))
    throw badArgument(method, 'a resolver', resolver);
}

/**
 * A resolver's place in the tree of scopes. A resolver from a version without the `SCOPES` protocol
 * gets an empty place, and is used through its public methods only.
 */
export const placeOf = (resolver: unknown): Place =>
  (resolver as { [SCOPES]?: Place })[SCOPES] ?? { parent: undefined };

/** The scope that a resolver was made for, if an adapter, `runInScope()` or a unit of work has made it. */
export const scopeBehind = (resolver: AnyResolver): OpenScope | undefined =>
  placeOf(resolver).scope as OpenScope | undefined;

function openScopesAbove(resolver: AnyResolver): OpenScope[] {
  let root = placeOf(resolver);
  while (root.parent) root = root.parent;
  root.scopes ??= [];
  return root.scopes as OpenScope[];
}

const CHILD_NOT_COMMITTED =
  'An attached child of this scope has a service with a commit hook, and was not committed. Resolve that service from the scope itself, or await commit() or disposeAsync() on the child before the work ends.';

/**
 * Manages the child resolver of one request or job. The scope stays open while it has a hold (see
 * `hold()` and `release()`) or a running job, and the child is disposed after that. The code that
 * creates the scope has the first hold, and has to release it.
 */
export abstract class OpenScope implements AdapterScope {
  readonly parent: AnyResolver;
  readonly ending: string;
  /** The scope that was current when this one was made, for as long as this one is open. */
  outer: Context | undefined = storage.getStore();
  readonly scope: OpenScope = this;
  /**
   * For a request's scope: the request, and the response or context, that are passed to the
   * adapter's callbacks.
   */
  readonly args: [request: object, second: unknown] | undefined;
  state: 'open' | 'closing' | 'closed' = 'open';
  #child: IDependencyResolver | undefined;
  /** The root's list of open scopes, and this one's index there. */
  readonly #list: OpenScope[];
  #index: number;
  #holds = 1;
  /** The work that may outlast the handler: `waitUntil()`, `afterCommit` hooks and units of work. */
  #jobs = 0;
  #waiters: (() => void)[] | undefined;
  /**
   * Set once the scope's work has succeeded. It is then too late to fail the work for an attached
   * child's uncommitted service, so that error is only reported.
   */
  #hasSucceeded = false;
  #childChecks: (() => boolean)[] | undefined;

  constructor(parent: AnyResolver, ending: string) {
    this.parent = parent;
    this.ending = ending;
    this.#list = openScopesAbove(parent);
    this.#index = this.#list.push(this) - 1;
  }

  abstract expectCommit(): boolean;

  /** Whether it is already known if the scope will commit or roll back. */
  protected abstract readonly isDecided: boolean;

  /** Adds the initial registrations, such as `request`, to a new child resolver. */
  protected abstract fill(child: IDependencyResolver): void;

  /** Receives an error that cannot be thrown to any caller. */
  protected abstract onError(error: unknown): unknown;

  /** The child resolver. It is created on first use, since many routes never need it. */
  get resolver(): IDependencyResolver {
    if (this.#child) return this.#child;
    const child = (this.parent as IDependencyResolver).create();
    this.#child = child;
    placeOf(child).scope = this;
    this.fill(child);
    if (this.state !== 'open') child.dispose();
    return child;
  }

  /**
   * The place of the unit of work that is waiting for this scope. There is one if the running code
   * is the function of a unit whose parent is this scope.
   */
  get around(): Place | undefined {
    const context = storage.getStore();
    const isFromUnit = context?.isRunning && context.scope.parent === this.#child;
    return isFromUnit ? placeOf(context.scope.resolver) : undefined;
  }

  /** Whether a unit of work that is called from `context` may run in or below this scope. */
  takesUnitsFrom(_context: Context | undefined): boolean {
    return this.state === 'open';
  }

  watchChild(isUncommitted: () => boolean): void {
    if (!this.expectCommit()) this.#hasSucceeded = true;
    this.#childChecks ??= [];
    this.#childChecks.push(isUncommitted);
  }

  /**
   * Returns an error if an attached child still has an uncommitted service. The scope does not
   * commit such a child itself, because the user may have meant it to roll back.
   */
  #faultOfChildren(): Error | undefined {
    if (!this.#childChecks?.some((isUncommitted) => isUncommitted())) return undefined;
    return new DependencyResolverException(CHILD_NOT_COMMITTED, 'ERR_LIFETIME');
  }

  protected commitResolver(): Promise<void> {
    const fault = this.#faultOfChildren();
    if (fault) throw fault;
    this.#hasSucceeded = true;
    return this.resolver.commit();
  }

  hold(): void {
    this.#holds++;
  }

  readonly release = (): void => {
    this.#holds--;
    this.#closeIfFree();
  };

  beginJob(): void {
    this.#jobs++;
  }

  endJob(): void {
    this.#jobs--;
    this.#closeIfFree();
  }

  waitUntil(promise: PromiseLike<unknown>): void {
    this.beginJob();
    Promise.resolve(promise).then(
      () => this.endJob(),
      (error) => {
        this.report(error);
        this.endJob();
      },
    );
  }

  #closeIfFree(): void {
    if (this.#holds > 0 || this.state !== 'open') return;
    const child = this.#child;
    if (this.#jobs > 0) {
      // Roll back now, without waiting for disposal: a job may be waiting for the database
      // connection that an uncommitted transaction still holds.
      if (child && this.isDecided)
        for (const transaction of placeOf(child).transactions ?? []) transaction.rollBack();
      return;
    }
    this.state = 'closing';
    if (!child) {
      this.end();
      return;
    }
    const fault = this.#hasSucceeded && this.#faultOfChildren();
    if (fault) this.report(fault);
    storage
      .run({ scope: this }, () => child.disposeAsync())
      .then(this.end, (error) => {
        this.report(error);
        this.end();
      });
  }

  /**
   * Marks the scope as closed, removes it from the root's list of open scopes, and resolves
   * `ended()`.
   */
  readonly end = (): void => {
    if (this.state === 'closed') return;
    this.state = 'closed';
    this.outer = undefined;
    const last = this.#list.pop() as OpenScope;
    if (last !== this) this.#list[this.#index] = last;
    last.#index = this.#index;
    // Empty the list. Each promise refers to the scope that it was created in, so a chain of jobs
    // that each start the next would otherwise keep all earlier scopes in memory.
    for (const wake of this.#waiters?.splice(0) ?? []) wake();
  };

  /** Resolves once the scope is disposed, and never rejects. */
  ended(): Promise<void> {
    return new Promise((wake) => {
      this.#waiters ??= [];
      if (this.state === 'closed') wake();
      else this.#waiters.push(wake);
    });
  }

  async report(error: unknown): Promise<void> {
    try {
      await this.onError(error);
    } catch (failure) {
      warn(failure);
    }
  }
}
