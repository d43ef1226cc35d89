/** What the components under one provider or `Scope` read. */

import { use } from 'react';
import { badArgument, misuse } from '../errors.js';
import { ACCESS, type Access } from '../protocol.js';
import { isFunction, peek } from '../values.js';

/** The one answer to a name, which every render gets. */
interface Entry {
  /** Resolves when the build has ended, either way. */
  ended: Promise<void>;
  service?: unknown;
  failure?: { error: unknown; thrown: number };
}

/**
 * React tries a render that has failed once more, before it shows the error boundary. It never says when it has
 * done so, but that is in the same turn as the second throw.
 */
const THROWS_BEFORE_BOUNDARY = 2;

/**
 * With several boundaries in a slow render, the second throw may come before React's second try, which then builds
 * again. So that this cannot go on, a service that keeps failing is left alone for a moment.
 */
const QUICK_RETRIES = 3;
const PAUSE = 1000;

/** React wants a component that has called `use()` to call it each time, and takes this one without waiting. */
const READY = Object.assign(Promise.resolve(), { status: 'fulfilled', value: undefined });

export class Services {
  readonly resolver: unknown;
  readonly parent: Services | undefined;
  readonly #access: Access;
  readonly #entries = new Map<unknown, Entry>();
  readonly #failuresOf = new Map<unknown, number>();
  /** The end of the disposal, if that began because React was too slow to commit. */
  abandonment: Promise<void> | undefined;

  constructor(resolver: unknown, parent?: Services) {
    const access = peek(resolver, ACCESS);
    if (!isFunction(access)) throw badArgument('ResolverProvider', 'a resolver', resolver);
    this.resolver = resolver;
    this.parent = parent;
    this.#access = access.call(resolver) as Access;
  }

  get isDisposed(): boolean {
    return this.#access.signal.aborted;
  }

  /** A render that is still using an abandoned scope is held up, since React will begin it again. */
  requireLive(caller: string): void {
    if (!this.isDisposed) return;
    for (let at: Services | undefined = this; at; at = at.parent) {
      // Not by use(), which would let the render go on once the disposal has ended.
      if (at.abandonment) throw at.abandonment;
    }
    const reason = 'needs a resolver that was disposed. Unmount the components first.';
    throw misuse(caller, undefined, reason, 'ERR_NOT_REGISTERED');
  }

  read(name: unknown): unknown {
    this.requireLive('useService');
    const entry = this.#entries.get(name) ?? this.#build(name);
    use(entry.ended);
    if (!entry.failure) return entry.service;
    entry.failure.thrown++;
    if (entry.failure.thrown === THROWS_BEFORE_BOUNDARY) this.#allowRetry(name);
    throw entry.failure.error;
  }

  #build(name: unknown): Entry {
    const entry: Entry = { ended: READY };
    const succeed = ([service]: unknown[]): void => {
      entry.service = service;
    };
    const fail = (error: unknown): void => {
      entry.failure = { error, thrown: 0 };
    };
    try {
      const result = this.#access.obtain(name);
      if (Array.isArray(result)) succeed(result);
      else entry.ended = result.then(succeed, fail);
    } catch (error) {
      fail(error);
    }
    this.#entries.set(name, entry);
    return entry;
  }

  #allowRetry(name: unknown): void {
    const failures = (this.#failuresOf.get(name) ?? 0) + 1;
    this.#failuresOf.set(name, failures);
    const forget = (): boolean => this.#entries.delete(name);
    if (failures <= QUICK_RETRIES) queueMicrotask(forget);
    else setTimeout(forget, PAUSE);
  }
}
