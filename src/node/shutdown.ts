import { setImmediate } from 'node:timers';
import {
  type AnyResolver,
  type Container,
  checkOptions,
  containerFor,
  type Deadline,
  DependencyResolverException,
  describeError,
  fromEachLevel,
  type IDependencyResolver,
  isCalledFromInside,
  type Name,
  peek,
  printable,
  quote,
  timeoutIn,
} from '../core.js';
import { type OpenScope, storage, warn } from '../http/open-scope.js';

interface Shutdown {
  done?: Promise<void>;
  paused?: boolean;
  /** A caller is waiting for `done`, and so hears of its failure. */
  reported?: boolean;
  /** The scopes that have called `shutdown()`, and may be waiting for it. */
  callers: Set<OpenScope>;
  /** Tells the wait for scopes to look again. */
  wake?: () => void;
}

const underWay = new WeakMap<Container, Shutdown>();

/** Whether `work` has ended in time. If it fails in time, so does this. */
function endsWithin(work: Promise<unknown>, timeout: number | undefined): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined;
  const deadline = new Promise<boolean>((resolve) => {
    if (timeout !== undefined) timer = setTimeout(resolve, timeout, false);
  });
  return Promise.race([work.then(() => true), deadline]).finally(() => clearTimeout(timer));
}

async function steps(
  resolver: IDependencyResolver,
  container: Container,
  state: Shutdown,
  timeout: number | undefined,
): Promise<void> {
  const errors: unknown[] = [];
  const open = (): OpenScope[] =>
    ((fromEachLevel(container, (level) => [level])[0]?.scopes ?? []) as OpenScope[]).filter(
      (scope) =>
        !container.parent ||
        fromEachLevel(containerFor('shutdown', scope.resolver), (level) => [level])
          .slice(0, -1)
          .includes(container),
    );
  const awaited = (): OpenScope[] => open().filter((scope) => !state.callers.has(scope));
  const late = (text: string, path: Name[] = []): unknown =>
    errors.push(
      new DependencyResolverException(
        `shutdown() waited ${timeout} ms for ${text}, and went on.`,
        'ERR_TIMEOUT',
        path,
      ),
    );
  const attempt = (work: Promise<unknown>): Promise<unknown> =>
    work.catch((error) => errors.push(error));

  if (!(await endsWithin(attempt(resolver.pause()), timeout))) {
    const name = container.lifecycle?.hook?.registration.name;
    late(name ? `the hook of ${quote(name)}` : 'start() to end', name ? [name] : []);
  }

  state.paused = true;

  async function scopesEnded(): Promise<void> {
    for (let scopes = awaited(); scopes.length; scopes = awaited()) {
      await new Promise<unknown>((resolve) => {
        state.wake = resolve as () => void;
        Promise.all(scopes.map((scope) => scope.ended())).then(resolve);
      });
    }
  }
  if (!(await endsWithin(scopesEnded(), timeout))) late(`open scopes (${awaited().length} left)`);

  // What is still open has to close before what it uses, the innermost first. A caller that is
  // closing already may be waiting in one of its own disposers.
  const left = open().filter((scope) => !(scope.state !== 'open' && state.callers.has(scope)));
  const depthOf = (scope: OpenScope): number => containerFor('shutdown', scope.resolver).depth;
  for (const depth of [...new Set(left.map(depthOf))].sort((a, b) => b - a)) {
    const level = left.filter((scope) => depthOf(scope) === depth);
    await Promise.all(
      level.map((scope) =>
        attempt(storage.run(scope, () => scope.resolver.disposeAsync({ timeout }))),
      ),
    );
  }
  for (const scope of left) scope.end();
  await attempt(resolver.disposeAsync({ timeout }));

  const causes = errors.flatMap((error) =>
    peek(error, 'code') === 'ERR_DISPOSE' ? (peek(error, 'errors') as unknown[]) : [error],
  );
  if (errors.length === 1 && causes[0] !== errors[0]) throw errors[0];
  if (!errors.length) return;
  const lines = errors.map(
    (error) => `\n  ${describeError(error).split('\n').map(printable).join('\n  ')}`,
  );
  const path = errors
    .flatMap((error) => (error instanceof DependencyResolverException ? error.path : []))
    .slice(0, 1);
  const message = `Every step of shutdown() ran, but these failed (see .errors):${lines.join('')}`;
  throw Object.assign(new DependencyResolverException(message, 'ERR_DISPOSE', path), {
    errors: causes,
  });
}

/**
 * Stops an application in three steps: `pause()`, which is where a server stops taking work; a wait
 * for the open scopes; and `disposeAsync()`. Each wait may take `timeout` milliseconds. Every step
 * runs whatever became of the one before, and the failures come out together as `ERR_DISPOSE`.
 */
export async function shutdown(resolver: AnyResolver, options: Deadline = {}): Promise<void> {
  const container = containerFor('shutdown', resolver);
  checkOptions('shutdown', options, ['timeout']);
  const timeout = timeoutIn('shutdown', options);
  const inside = isCalledFromInside(resolver);
  const state: Shutdown = underWay.get(container) ?? { callers: new Set() };
  underWay.set(container, state);
  async function run(): Promise<void> {
    // A hook or a build that calls this has to get out of the way first.
    await (inside && new Promise(setImmediate));
    try {
      await storage.run(undefined, () => steps(container.host as never, container, state, timeout));
    } finally {
      underWay.delete(container);
    }
  }
  const callers: OpenScope[] = [];
  for (let scope = storage.getStore(); scope; scope = scope.outer) callers.push(scope);
  if (!state.done) {
    state.done = run();
    state.done.catch((error) => state.reported || warn(error));
  }
  if (inside) return;
  // A server that is closing waits for this very request, so the request has to go on.
  if (callers.some(({ args }) => args)) {
    await new Promise(setImmediate);
    if (!state.paused) return;
  }
  for (const scope of callers) state.callers.add(scope);
  state.wake?.();
  state.reported = true;
  await state.done;
}
