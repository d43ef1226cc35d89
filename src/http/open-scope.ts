import { AsyncLocalStorage } from 'node:async_hooks';
import { badArgument, DependencyResolverException } from '../errors.js';
import { type HiddenField, hiddenField } from '../hidden-field.js';
import { type AdapterScope, type Place, SCOPES, type Surroundings, shared } from '../protocol.js';
import type { AnyResolver } from '../resolver/types/common.js';
import type { IDependencyResolver } from '../resolver/types/loose.js';
import { isFunction, peek } from '../values.js';

/** What the async context holds: a scope itself or, for its disposers and a unit's functions, what points to it. */
export interface Context {
  readonly scope: OpenScope;
  /** Only a unit's function has this. */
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

/** For an error that has no caller left to go to. Edge runtimes have no process warnings. */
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

/** A resolver from before there was a protocol has none, and works as far as its methods go. */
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
 * The life of one child, for a request or a job. It is open for as long as anything holds it or one
 * of its jobs runs, and is disposed after that. Whoever makes it has the first hold.
 */
export abstract class OpenScope implements AdapterScope {
  readonly parent: AnyResolver;
  readonly ending: string;
  /** The scope that was current when this one was made, for as long as this one is open. */
  outer: Context | undefined = storage.getStore();
  readonly scope: OpenScope = this;
  /** For a request: what the adapter's callbacks are given. */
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
  /** Its work has succeeded, so what an attached child builds from now on can only be reported. */
  #hasSucceeded = false;
  #childChecks: (() => boolean)[] | undefined;

  constructor(parent: AnyResolver, ending: string) {
    this.parent = parent;
    this.ending = ending;
    this.#list = openScopesAbove(parent);
    this.#index = this.#list.push(this) - 1;
  }

  abstract expectCommit(): boolean;

  /** Whether it is known by now if the scope commits. */
  protected abstract readonly isDecided: boolean;

  /** Registers what a new child starts with. */
  protected abstract fill(child: IDependencyResolver): void;

  /** Receives an error that has no caller left to go to. */
  protected abstract onError(error: unknown): unknown;

  /** The child. It is made on first use, since many routes never ask for it. */
  get resolver(): IDependencyResolver {
    if (this.#child) return this.#child;
    const child = (this.parent as IDependencyResolver).create();
    this.#child = child;
    placeOf(child).scope = this;
    this.fill(child);
    if (this.state !== 'open') child.dispose();
    return child;
  }

  /** If a unit of work below this scope is asking for something here, that unit is waiting for it. */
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

  /** A scope does not commit its attached children, since one may have been left to be rolled back. */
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
      // A job may be waiting for the very connection that a failed transaction still has.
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

  /** Takes it out of the open scopes. */
  readonly end = (): void => {
    if (this.state === 'closed') return;
    this.state = 'closed';
    this.outer = undefined;
    const last = this.#list.pop() as OpenScope;
    if (last !== this) this.#list[this.#index] = last;
    last.#index = this.#index;
    // Each promise knows the scope that it was made in, so a job that starts the next would keep all before it.
    for (const wake of this.#waiters?.splice(0) ?? []) wake();
  };

  /** Settles once it is disposed, and never rejects. */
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
