import { setImmediate } from 'node:timers/promises';
import {
  type AnyResolver,
  awaitedIn,
  blame,
  type Container,
  checkOptions,
  containerFor,
  type Deadline,
  DependencyResolverException,
  giveUp,
  type IDependencyResolver,
  isCalledFromInside,
  notify,
  RESOLVER_NAME,
  timeoutIn,
} from '../core.js';
import { type OpenScope, storage, warn } from '../http/open-scope.js';
import { announceStop, lineOf } from './stop-signal.js';

interface Shutdown {
  done: Promise<void>;
  paused?: boolean;
  /** A caller is waiting for `done`, and so hears of its failure. */
  reported?: boolean;
  /** The scopes that have called `shutdown()`, and may be waiting for it. */
  callers: Set<OpenScope>;
  /** Tells the wait for scopes to look again. */
  wake?: () => void;
}

const underWay = new WeakMap<Container, Shutdown>();

const containerOf = (scope: OpenScope): Container => containerFor('shutdown', scope.resolver);

async function steps(
  container: Container,
  state: Shutdown,
  timeout: number | undefined,
): Promise<void> {
  await notify(container, 'pause', undefined, { timeout });
  state.paused = true;

  const open = (): OpenScope[] =>
    ((lineOf(container)[0]?.scopes ?? []) as OpenScope[]).filter(
      (scope) => !container.parent || lineOf(containerOf(scope)).slice(0, -1).includes(container),
    );
  const awaited = (): OpenScope[] => open().filter((scope) => !state.callers.has(scope));
  let isLate = false;
  function expire(): void {
    const message = `shutdown() waited ${timeout} ms for open scopes (${awaited().length} left), and went on.`;
    blame(container, RESOLVER_NAME, new DependencyResolverException(message, 'ERR_TIMEOUT'));
    isLate = true;
    state.wake?.();
  }
  const timer = timeout === undefined ? undefined : setTimeout(expire, timeout);
  while (!isLate && awaited().length) {
    await new Promise<unknown>((resolve) => {
      state.wake = resolve as () => void;
      Promise.all(awaited().map((scope) => scope.ended())).then(resolve);
    });
  }
  clearTimeout(timer);

  // What is still open has to close before what it uses, the innermost first. A caller that is
  // closing already is waiting in one of its own disposers.
  const left = open().filter((scope) => scope.state === 'open' || !state.callers.has(scope));
  async function close(scope: OpenScope): Promise<void> {
    const child = containerOf(scope);
    const hung = awaitedIn(child).filter(({ kind }) => kind !== 'call');
    if (isLate) giveUp(child, hung, timeout as number);
    await storage
      .run({ scope }, () => scope.resolver.disposeAsync({ timeout }))
      .catch(({ errors, path }) => {
        for (const error of errors) blame(container, path[0], error);
      });
    scope.end();
  }
  for (const depth of [...new Set(left.map((scope) => containerOf(scope).nesting))].sort(
    (a, b) => b - a,
  ))
    await Promise.all(left.filter((scope) => containerOf(scope).nesting === depth).map(close));
  await (container.host as unknown as IDependencyResolver).disposeAsync({ timeout });
}

/** The shutdown that is under way, or else a new one. */
export function begin(
  container: Container,
  timeout: number | undefined,
  inside?: boolean,
): Shutdown {
  if (underWay.has(container)) return underWay.get(container) as Shutdown;
  let settle: (outcome: Promise<void>) => void = () => {};
  const done = new Promise<void>((resolve) => {
    settle = resolve;
  });
  const state: Shutdown = { callers: new Set(), done };
  underWay.set(container, state);
  const over = announceStop(container);
  const run = (): Promise<void> => storage.run(undefined, steps, container, state, timeout);
  // A hook or a build that calls this has to get out of the way first.
  settle(
    (inside ? setImmediate().then(run) : run()).finally(() => underWay.delete(container) && over()),
  );
  done.catch((error) => state.reported || warn(error));
  return state;
}

/**
 * Stops an application: aborts its `stopSignal`, runs the pause hooks, which is where a server stops
 * taking work, waits for the open scopes, and disposes it. Each wait may take `timeout` milliseconds.
 * Everything runs whatever became of the rest, and the failures come out together as `ERR_DISPOSE`.
 */
export async function shutdown(resolver: AnyResolver, options: Deadline = {}): Promise<void> {
  const container = containerFor('shutdown', resolver);
  checkOptions('shutdown', options, ['timeout']);
  const inside = isCalledFromInside(resolver);
  const state = begin(container, timeoutIn('shutdown', options), inside);
  if (inside) return;
  // A timer keeps its scope as the current one after that has ended, but is then no part of it.
  const callers: OpenScope[] = [];
  for (let at = storage.getStore(); at; at = at.scope.outer) {
    if (at.scope.state === (at === at.scope ? 'open' : 'closing')) callers.push(at.scope);
  }
  // A server that is closing waits for this very request, so the request has to go on.
  if (callers.some((scope) => scope.args && scope.state === 'open')) {
    await setImmediate();
    if (!state.paused) return;
  }
  for (const scope of callers) state.callers.add(scope);
  state.wake?.();
  state.reported = true;
  await state.done;
}
