import { AsyncLocalStorage } from 'node:async_hooks';
import { badArgument } from '../errors.js';
import { type HiddenField, hiddenField } from '../hidden-field.js';
import { type Place, SCOPES, type Surroundings, shared } from '../protocol.js';
import type { AnyResolver } from '../resolver/types/common.js';
import type { IDependencyResolver } from '../resolver/types/loose.js';
import { isFunction, peek } from '../values.js';

/** What the async context holds: a scope itself or, for its disposers, something that points to it. */
interface Context {
  scope: OpenScope;
}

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
const placeOf = (resolver: unknown): Place =>
  (resolver as { [SCOPES]?: Place })[SCOPES] ?? { parent: undefined };

/**
 * The life of one child, for a request or a job. It is open for as long as anything holds it, and
 * is disposed when the last hold is released. Whoever makes it has the first hold.
 */
export class OpenScope {
  declare readonly resolver: IDependencyResolver;
  declare readonly ending: string;
  /** The scope that was current when this one was made, for as long as this one is open. */
  outer: Context | undefined = storage.getStore();
  readonly scope: OpenScope = this;
  /** For a request: what the adapter's callbacks are given. */
  args: [request: object, second: unknown] | undefined;
  state: 'open' | 'closing' | 'closed' = 'open';
  /** The root's list of open scopes, and this one's index there. */
  #list: OpenScope[];
  #index: number;
  #holds = 1;
  #waiters: (() => void)[] | undefined;
  readonly #onError: (error: unknown, ...args: never[]) => unknown;

  constructor(
    parent: AnyResolver,
    cause: string,
    onError: (error: unknown, ...args: never[]) => unknown,
  ) {
    this.resolver = (parent as IDependencyResolver).create();
    this.ending = cause;
    this.#onError = onError;
    let place = placeOf(this.resolver);
    place.scope = this;
    while (place.parent) place = place.parent;
    place.scopes ??= [];
    this.#list = place.scopes as OpenScope[];
    this.#index = this.#list.push(this) - 1;
  }

  hold(): void {
    this.#holds++;
  }

  readonly release = (): void => {
    if (--this.#holds || this.state !== 'open') return;
    this.state = 'closing';
    storage
      .run({ scope: this }, () => this.resolver.disposeAsync())
      .then(this.end, (error) => {
        this.report(error);
        this.end();
      });
  };

  /** Takes it out of the open scopes. */
  readonly end = (): void => {
    if (this.state === 'closed') return;
    this.state = 'closed';
    this.outer = undefined;
    const last = this.#list.pop() as OpenScope;
    if (last !== this) this.#list[this.#index] = last;
    last.#index = this.#index;
    this.#waiters?.forEach((wake) => void wake());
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
      await this.#onError(error, ...((this.args ?? []) as never[]));
    } catch (failure) {
      warn(failure);
    }
  }
}
