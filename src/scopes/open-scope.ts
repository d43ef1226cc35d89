import { AsyncLocalStorage } from 'node:async_hooks';
import {
  type AnyResolver,
  type Container,
  containerFor,
  fromEachLevel,
  type IDependencyResolver,
  state,
} from '../core.js';

/** Written out, so that the declarations need no Node types. */
interface Storage {
  getStore(): OpenScope | undefined;
  run<T>(scope: OpenScope | undefined, action: () => T): T;
}

export const storage: Storage = new AsyncLocalStorage<OpenScope | undefined>();

const byContainer = new WeakMap<Container, OpenScope>();
const below = new WeakMap<Container, Set<OpenScope>>();

/** The scopes under a resolver, at any depth, that have not been disposed yet. */
export function openScopesOf(container: Container): Set<OpenScope> {
  const scopes = below.get(container) ?? new Set();
  below.set(container, scopes);
  return scopes;
}

/** For an error that has no caller left to go to. Edge runtimes have no process warnings. */
export const warn = (error: unknown): void =>
  (globalThis.process?.emitWarning ?? console.error)(error as Error);

/** A singleton outlives the request that first needs it, and so would the timers that it starts. */
function inScopeOf(owner: Container, build: () => unknown): unknown {
  const current = storage.getStore();
  let home: OpenScope | undefined;
  for (let level: Container | undefined = owner; level && current && !home; level = level.parent) {
    home = byContainer.get(level);
  }
  return home === current ? build() : storage.run(home, build);
}

/**
 * The life of one child, for a request or a job. It is open for as long as anything holds it, and
 * is disposed when the last hold is released.
 */
export class OpenScope {
  readonly resolver: IDependencyResolver;
  /** The scope that was current when this one was made, for as long as this one is open. */
  outer: OpenScope | undefined = storage.getStore();
  isRequest = false;
  /** Its disposal has begun. */
  ending = false;
  /** Settles once it is disposed, and never rejects. */
  readonly ended: Promise<void>;
  #holds = 0;
  #end = (): void => {};
  readonly #onError: (error: unknown) => unknown;

  /** `cause` completes "it was disposed because", in messages. */
  constructor(parent: AnyResolver, cause: string, onError: (error: unknown) => unknown) {
    this.resolver = (parent as IDependencyResolver).create();
    this.#onError = onError;
    const container = containerFor('create', this.resolver);
    container.ending = `${cause}. Pass work that has to outlast that to waitUntil().`;
    byContainer.set(container, this);
    state.inScopeOf = inScopeOf;
    const lists = fromEachLevel(container.parent as Container, (level) => [openScopesOf(level)]);
    for (const list of lists) list.add(this);
    this.ended = new Promise((resolve) => {
      this.#end = () => {
        for (const list of lists) list.delete(this);
        this.outer = undefined;
        resolve();
      };
    });
  }

  /** Runs `action` with this as the current scope. */
  run<T>(action: () => T): T {
    return storage.run(this, action);
  }

  /** Keeps it open until the result is called, once or more. */
  hold(): () => void {
    let held = true;
    this.#holds++;
    return () => {
      if (held && --this.#holds === 0 && !this.ending) this.#dispose();
      held = false;
    };
  }

  async report(error: unknown): Promise<void> {
    try {
      await this.#onError(error);
    } catch (failure) {
      warn(failure);
    }
  }

  #dispose(): void {
    this.ending = true;
    this.run(() => this.resolver.disposeAsync()).then(this.#end, (error) => {
      this.report(error);
      this.#end();
    });
  }
}
