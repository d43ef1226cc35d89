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
  /** Somebody waits for `done`, and so hears of its failure. */
  #isAwaited = false;
  #isOutOfTime = false;
  /** Tells the wait for scopes to look again. */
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

  /** With `isLater`, the hook or the build that has called for it gets out of the way first. */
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

  /** Gives the outcome to a caller, who runs in these scopes. They are not waited for. */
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
    // What is still open has to close before what it uses, the innermost first. A caller that is
    // closing already is waiting in one of its own disposers.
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

  /** Gives the scopes that are open when the wait ends. One that a queue opens a moment later must not be cut off. */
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
    // Its work has had its time already.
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

/** The scopes that the current code is part of. A timer keeps its scope as the current one after that has ended. */
function enclosingScopes(): OpenScope[] {
  const scopes: OpenScope[] = [];
  for (let context = storage.getStore(); context; context = context.scope.outer) {
    const { scope } = context;
    if (scope.state === (isDisposer(context) ? 'closing' : 'open')) scopes.push(scope);
  }
  return scopes;
}

/**
 * Stops an application: aborts its `stopSignal`, runs the pause hooks, which is where a server stops
 * taking work, waits for the open scopes, and disposes it. Each wait may take `timeout` milliseconds.
 * Everything runs whatever became of the rest, and the failures come out together as `ERR_DISPOSE`.
 */
export async function shutdown(resolver: AnyResolver, options: Deadline = {}): Promise<void> {
  const container = containerFor('shutdown', resolver);
  checkOptions('shutdown', options, ['timeout']);
  const isOwnCall = isCalledFromInside(resolver);
  const stopping = begin(container, timeoutIn('shutdown', options), isOwnCall);
  if (isOwnCall) return;
  const callers = enclosingScopes();
  // A server that is closing waits for this very request, so the request has to go on.
  if (callers.some((scope) => scope.args && scope.state === 'open')) {
    await setImmediate();
    if (!stopping.isPaused) return;
  }
  await stopping.awaitFrom(callers);
}
