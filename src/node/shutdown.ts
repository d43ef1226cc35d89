import { setImmediate } from 'node:timers/promises';
import {
  type AnyResolver,
  addTo,
  awaitedIn,
  type Container,
  checkOptions,
  containerFor,
  type Deadline,
  DependencyResolverException,
  giveUp,
  type IDependencyResolver,
  isCalledFromInside,
  Limit,
  notify,
  RESOLVER_NAME,
  recordFailure,
  timeoutIn,
} from '../core.js';
import { isDisposer, type OpenScope, storage, warn } from '../http/open-scope.js';
import { announceStop, lineOf } from './stop-signal.js';

const containerOf = (scope: OpenScope): Container => containerFor('shutdown', scope.resolver);

const underWay = new WeakMap<Container, Shutdown>();

/** The one shutdown of a container, which all its callers share. */
class Shutdown {
  readonly done: Promise<void>;
  readonly #container: Container;
  readonly #timeout: number | undefined;
  /** The scopes that have called `shutdown()`, and may be waiting for it. */
  readonly #callers = new Set<OpenScope>();
  #isPaused = false;
  /**
   * Whether a caller awaits `done`, and so will get its error. Otherwise the error becomes a
   * process warning.
   */
  #isAwaited = false;
  #isOutOfTime = false;
  /** Makes `#waitForScopes()` check the open scopes again. */
  #wake: () => void = () => {};
  #settle: (outcome: Promise<void>) => void = () => {};

  constructor(container: Container, timeout: number | undefined) {
    this.#container = container;
    this.#timeout = timeout;
    this.done = new Promise((resolve) => {
      this.#settle = resolve;
    });
    this.done.catch((error) => {
      if (!this.#isAwaited) warn(error);
    });
  }

  get isPaused(): boolean {
    return this.#isPaused;
  }

  /**
   * Starts the shutdown. `isLater` is for a call from a hook or a build: the work then begins in a
   * later task, so that the caller can finish first.
   */
  start(isLater: boolean): void {
    const container = this.#container;
    const forgetStop = announceStop(container);
    const run = (): Promise<void> => storage.run(undefined, () => this.#run());
    const running = isLater ? setImmediate().then(run) : run();
    this.#settle(
      running.finally(() => {
        underWay.delete(container);
        forgetStop();
      }),
    );
  }

  /**
   * Returns the shutdown's promise to a caller that runs inside `scopes`. The shutdown no longer
   * waits for those scopes, since that would deadlock.
   */
  awaitFrom(scopes: OpenScope[]): Promise<void> {
    for (const scope of scopes) this.#callers.add(scope);
    this.#wake();
    this.#isAwaited = true;
    return this.done;
  }

  async #run(): Promise<void> {
    const timeout = this.#timeout;
    await notify(this.#container, 'pause', undefined, new Limit(timeout));
    this.#isPaused = true;
    const open = this.#awaitedScopes().length ? await this.#waitForScopes() : this.#openScopes();
    // Dispose the scopes that are still open before the services that they depend on, innermost
    // first. Skip a calling scope that is already closing: one of its disposers is awaiting this
    // shutdown.
    const left = open.filter((scope) => scope.state === 'open' || !this.#callers.has(scope));
    const byDepth = new Map<number, OpenScope[]>();
    for (const scope of left) addTo(byDepth, containerOf(scope).depth, scope);
    for (const [, scopes] of [...byDepth].sort(([a], [b]) => b - a))
      await Promise.all(scopes.map((scope) => this.#close(scope)));
    await (this.#container.host as unknown as IDependencyResolver).disposeAsync({ timeout });
  }

  #openScopes(): OpenScope[] {
    const container = this.#container;
    const [root] = lineOf(container);
    const all = (root?.scopes ?? []) as OpenScope[];
    const isBelow = (scope: OpenScope): boolean =>
      lineOf(containerOf(scope)).slice(0, -1).includes(container);
    return container === root ? [...all] : all.filter(isBelow);
  }

  #awaitedScopes(): OpenScope[] {
    return this.#openScopes().filter((scope) => !this.#callers.has(scope));
  }

  /**
   * Waits for the open scopes, and returns those still open when the wait ends. The list is taken
   * right then, so that a scope which a queue opens a moment later is not disposed in the middle of
   * its work.
   */
  async #waitForScopes(): Promise<OpenScope[]> {
    const timer =
      this.#timeout === undefined
        ? undefined
        : setTimeout(() => this.#runOutOfTime(), this.#timeout);
    while (!this.#isOutOfTime && this.#awaitedScopes().length) {
      await new Promise<void>((wake) => {
        this.#wake = wake;
        Promise.all(this.#awaitedScopes().map((scope) => scope.ended())).then(() => wake());
      });
    }
    clearTimeout(timer);
    return this.#openScopes();
  }

  #runOutOfTime(): void {
    const message = `shutdown() waited ${this.#timeout} ms for open scopes (${this.#awaitedScopes().length} left), and went on.`;
    recordFailure(
      this.#container,
      RESOLVER_NAME,
      new DependencyResolverException(message, 'ERR_TIMEOUT'),
    );
    this.#isOutOfTime = true;
    this.#wake();
  }

  async #close(scope: OpenScope): Promise<void> {
    const timeout = this.#timeout;
    const child = containerOf(scope);
    // The timeout has already run out for this scope's work, so do not wait for that work a second
    // time.
    if (this.#isOutOfTime)
      giveUp(
        child,
        awaitedIn(child).filter(({ kind }) => kind !== 'call'),
        timeout as number,
      );
    try {
      await storage.run({ scope }, () => scope.resolver.disposeAsync({ timeout }));
    } catch (failure) {
      const { errors = [], path } = failure as DependencyResolverException;
      for (const error of errors) recordFailure(this.#container, path[0] ?? RESOLVER_NAME, error);
    }
    scope.end();
  }
}

/** The shutdown that is under way, or else a new one. */
export function begin(
  container: Container,
  timeout: number | undefined,
  isLater = false,
): Shutdown {
  const known = underWay.get(container);
  if (known) return known;
  const fresh = new Shutdown(container, timeout);
  underWay.set(container, fresh);
  fresh.start(isLater);
  return fresh;
}

/**
 * The scopes that the calling code runs in. Scopes that have ended are left out, since a timer
 * keeps its scope in the async context even after that.
 */
function enclosingScopes(): OpenScope[] {
  const scopes: OpenScope[] = [];
  for (let context = storage.getStore(); context; context = context.scope.outer) {
    const { scope } = context;
    if (scope.state === (isDisposer(context) ? 'closing' : 'open')) scopes.push(scope);
  }
  return scopes;
}

/**
 * Stops an application in four steps: aborts its `stopSignal()`, runs the pause hooks (where a
 * server should stop accepting work), waits for the open scopes, and disposes the resolver.
 * `timeout` limits each wait, in milliseconds. Every step runs even if an earlier one failed, and
 * all errors are reported together in one `ERR_DISPOSE` error.
 */
export async function shutdown(resolver: AnyResolver, options: Deadline = {}): Promise<void> {
  const container = containerFor('shutdown', resolver);
  checkOptions('shutdown', options, ['timeout']);
  const isOwnCall = isCalledFromInside(resolver);
  const stopping = begin(container, timeoutIn('shutdown', options), isOwnCall);
  if (isOwnCall) return;
  const callers = enclosingScopes();
  // The caller is a request. A pause hook that closes the server waits for this same request, so
  // return early if the pause hooks have not finished, or both would wait for ever.
  if (callers.some((scope) => scope.args && scope.state === 'open')) {
    await setImmediate();
    if (!stopping.isPaused) return;
  }
  await stopping.awaitFrom(callers);
}
