/** The service that was built for a name, or the error of its build. Every render gets the same. */

import type { Access } from '../protocol.js';
import type { Idle } from './idle.js';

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

interface Waitable {
  then(listener: () => void): void;
}

/** React's own listener throws if it waited in a hidden `<Activity>` that has since been removed. */
const waitable = (ended: Promise<void>): Waitable => ({
  // biome-ignore lint/suspicious/noThenProperty: React takes it for a promise.
  then: (listener) => ended.then(listener).catch(() => {}),
});

export class Answer {
  /** While the service is being built: resolves when the build has ended, either way. */
  loading: Waitable | undefined;
  /** The error has been shown, or nobody is left to show it to. The next render builds again. */
  isStale = false;
  /** How many builds of this name have failed before this one. */
  readonly #retries: number;
  readonly #idle: Idle;
  #service: unknown;
  #failure: { error: unknown; thrown: number } | undefined;

  constructor(access: Access, name: unknown, idle: Idle, failed: Answer | undefined) {
    this.#retries = failed ? failed.#retries + 1 : 0;
    this.#idle = idle;
    const succeed = ([service]: unknown[]): void => {
      this.loading = undefined;
      this.#service = service;
    };
    const fail = (error: unknown): void => {
      this.loading = undefined;
      this.#failure = { error, thrown: 0 };
      queueMicrotask(() => access.signal.aborted || this.#expireIfUnwanted());
    };
    try {
      const result = access.obtain(name);
      if (Array.isArray(result)) succeed(result);
      else this.loading = waitable(result.then(succeed, fail));
    } catch (error) {
      fail(error);
    }
  }

  read(): unknown {
    // Not by use(), which must then be called in every render, and makes a synchronous act() stop early.
    if (this.loading) throw this.loading;
    if (!this.#failure) return this.#service;
    this.#failure.thrown++;
    if (this.#failure.thrown === THROWS_BEFORE_BOUNDARY) this.#expire();
    throw this.#failure.error;
  }

  /** A component that still waits for this build is rendered before React is idle. */
  #expireIfUnwanted(): void {
    const isShown = (this.#failure?.thrown as number) >= THROWS_BEFORE_BOUNDARY;
    if (!isShown) this.#idle.run(() => this.#expire(), this.#retries);
  }

  #expire(): void {
    const expire = (): void => {
      this.isStale = true;
    };
    if (this.#retries < QUICK_RETRIES) queueMicrotask(expire);
    else setTimeout(expire, PAUSE);
  }
}
