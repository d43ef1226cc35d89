/**
 * The rules of hooks and disposal that need no state. The full and the lite resolver both use them.
 */

import {
  badArgument,
  checkOptions,
  DependencyResolverException,
  describeError,
  type Fault,
  misuse,
} from './errors.js';
import { isName, listNames, type Name, printable, quote } from './names.js';
import { type Place, TRANSACTION } from './protocol.js';
import {
  ASYNC_DISPOSE,
  type Callable,
  DISPOSE,
  isFunction,
  isObject,
  isPlainObject,
  peek,
} from './values.js';

export function checkHook(step: string, hook: unknown, subject: Name): void {
  if (isName(hook) || isFunction(hook) || (hook === false && step === 'onDispose')) return;
  throw badArgument(step, "a method's name or a function", hook, subject);
}

/**
 * Reading the properties is many times faster than testing with `in`. The `try` is for guarded
 * objects, such as proxies that throw on an unknown key.
 */
export function hasDisposer(value: unknown): boolean {
  try {
    return isObject(value) && !!(value.dispose || value[DISPOSE] || value[ASYNC_DISPOSE]);
  } catch {
    return false;
  }
}

/** The first name in `methods` that is a method of `value`. */
export const disposerOf = (value: unknown, methods: Name[]): Name | undefined =>
  methods.find((key) => isFunction(peek(value, key)));

/**
 * The promise to wait for after a hook has returned `result`, if any. Any thenable counts, since
 * many clients return their own kind of promise from `close()`. The instance itself does not count,
 * since some methods return `this`.
 */
export const workOf = (result: unknown, instance: unknown): Promise<unknown> | undefined =>
  result !== instance && isFunction(peek(result, 'then')) ? Promise.resolve(result) : undefined;

/**
 * Whether a disposer's error can be ignored. Node's servers fail in `Symbol.asyncDispose` if they
 * are already closed, and there is no way to check for that beforehand.
 */
export const isHarmless = (disposer: Name | Callable, error: unknown): boolean =>
  disposer === ASYNC_DISPOSE && peek(error, 'code') === 'ERR_SERVER_NOT_RUNNING';

/**
 * How many errors are kept for the next disposal to report. An outage causes one for each request,
 * and the first ones are enough to diagnose it.
 */
export const MAX_FAILURES = 100;

export function throwFailures(failures: readonly [name: Name, error: unknown][]): void {
  if (!failures[0]) return;
  const lines = failures.map(
    ([name, error]) => `\n  ${quote(name)}: ${printable(describeError(error))}`,
  );
  const message = `Every disposer ran, but these hooks, disposers or waits failed (see .errors):${lines.join('')}`;
  const exception = new DependencyResolverException(message, 'ERR_DISPOSE', [failures[0][0]]);
  throw Object.assign(exception, { errors: failures.map(([, error]) => error) });
}

export function cannotWaitFor(names: Name[]): Error {
  const message = `dispose() cannot wait for ${listNames(names) || 'it'} to close. Await disposeAsync().`;
  return new DependencyResolverException(message, 'ERR_ASYNC', names.slice(0, 1));
}

/**
 * Reads the `attached` option of `create()`. Users also pass `create` around as a callback, where
 * it gets an index or an event as its argument, so only a plain object counts as options.
 */
export function wantsAttached(options: unknown): boolean {
  if (typeof options === 'boolean') throw badArgument('create', '{ attached }', options);
  if (!isPlainObject(options)) return false;
  checkOptions('create', options, ['attached']);
  const { attached = false } = options;
  if (typeof attached === 'boolean') return attached;
  throw badArgument('create', 'true or false for attached', attached);
}

/** A service's hooks, as either resolver keeps them. */
type CommitHooks = { commit?: unknown; afterCommit?: unknown } | undefined;

/**
 * Whether a service has an `onCommit` or `afterCommit` hook. Either needs a scope that will be
 * committed.
 */
export const needsCommit = (hooks: CommitHooks): boolean =>
  !!hooks && !!(hooks.commit || hooks.afterCommit);

export const isTransaction = (hooks: CommitHooks): boolean => !!peek(hooks?.commit, TRANSACTION);

/**
 * Picks the next service to commit from `due`, which lists dependencies first. Dependents commit
 * first. Transactions commit last, so that a failure in any other hook can still roll them back.
 */
export const nextToCommit = <T>(due: T[], hooksOf: (service: T) => CommitHooks): T | undefined =>
  due.findLast((service) => !isTransaction(hooksOf(service))) ?? due.at(-1);

/**
 * Runs the `afterCommit` hooks of a scope's services, one at a time, dependents first. `owned`
 * lists dependencies first, and `run` returns a promise if a hook has to be awaited. An adapter's
 * scope is kept open until the hooks finish, so that they can use any of its services.
 */
export function runAfterCommit<T>(
  { scope }: Place,
  owned: readonly T[],
  run: (service: T) => Promise<unknown> | undefined,
): Promise<void> {
  async function runAll(): Promise<void> {
    for (const service of [...owned].reverse()) {
      const work = run(service);
      if (work) await work;
    }
  }
  const done = runAll();
  scope?.waitUntil?.(done);
  return done;
}

/**
 * The advice in the error for a singleton that depends on a scoped service. An eager singleton
 * cannot be made scoped, so it is only offered `unitOfWork()`.
 */
export function adviceForSingleton({ name, eager }: Singleton): string {
  const unit = `Give ${quote(name)} a unitOfWork() of the services that it uses`;
  return eager ? `${unit}.` : `${unit}, or use asScoped() in place of its asSingleton().`;
}

export interface Singleton {
  name: Name;
  eager?: boolean;
}

const neverCommitted = (reason: string): Fault => ({ code: 'ERR_LIFETIME', reason });

export const COMMIT_NOT_SCOPED: Fault = /* @__PURE__ */ neverCommitted(
  'it has a commit hook, so it must be scoped. Add asScoped().',
);

export const COMMIT_IN_ROOT: Fault = /* @__PURE__ */ neverCommitted(
  'it has a commit hook, and nobody commits a root. Use it through unitOfWork(), or ask a scope for it, as in runInScope().',
);

const COMMIT_TOO_LATE: Fault = /* @__PURE__ */ neverCommitted(
  'it has a commit hook, and the time to commit this scope has passed. Do this work in a unitOfWork() or a runInScope() of its own.',
);

const SECOND_TRANSACTION: Fault = /* @__PURE__ */ neverCommitted(
  'a unit of work and a scope around it would each have one to commit, which can deadlock a pool. Do all the work inside the unit, or start the unit from an afterCommit() hook.',
);

/**
 * Tells the adapter of the scope `home` that a service will have to be committed. Returns a fault
 * if that is impossible: either a scope that is waiting for `home` has an uncommitted instance of
 * the same service (`hasUncommitted`), or the time to commit has passed.
 */
export function expectCommitOf<P extends Place>(
  hooks: CommitHooks,
  home: P,
  isCommitSettled: boolean,
  hasUncommitted: (place: P) => boolean,
): Fault | undefined {
  for (let place: Place = home; place.parent?.attached?.has(place); place = place.parent)
    place.parent.scope?.watchChild?.(() => hasUncommitted(home));
  for (let place = hooks?.commit ? home.scope?.around : undefined; place; place = place.parent)
    if (hasUncommitted(place as P)) return SECOND_TRANSACTION;
  return isCommitSettled || home.scope?.expectCommit?.() === false ? COMMIT_TOO_LATE : undefined;
}

export const commitInSingleton = (singleton: Singleton, service: Name): Fault =>
  neverCommitted(
    `singleton ${quote(singleton.name)} would hold ${quote(service)}, which nobody would commit there. ${adviceForSingleton(singleton)}`,
  );

/**
 * The error for a step that would override the lifetime, commit or rollback that `asTransaction()`
 * has set up.
 */
export const notOnTransaction = (step: string, name: Name): Error =>
  misuse(
    step,
    name,
    'cannot follow asTransaction(), which is scoped and has its own commit and rollback. Put that code around use(), or use afterCommit().',
    'ERR_CHAIN_ORDER',
  );

export const commitOnValue = (step: string, name: Name): Error =>
  misuse(
    step,
    name,
    'needs a scoped service, not a value. Use asFunction(() => value).asScoped().',
    'ERR_LIFETIME',
  );

export const commitAfterDisposal = (): Error =>
  misuse(
    'commit',
    undefined,
    'came after disposal began, so the work is not committed. Await commit() first, and dispose last.',
    'ERR_LIFETIME',
  );

export const commitFromInside = (): Error =>
  misuse(
    'commit',
    undefined,
    'was called by a build or a hook that it would have to wait for. Call it once the work is done.',
    'ERR_CYCLE',
  );
