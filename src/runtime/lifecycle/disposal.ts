import { DependencyResolverException, describe } from '../../errors.js';
import { printable, quote } from '../../names.js';
import { isFunction, isObject, type Members } from '../../values.js';
import { reset } from '../container.js';
import type { Closing, Estate, Failure, Holding, Scope } from '../model.js';
import { Owned } from './claims.js';
import { inOrder, runHook, workOf } from './hooks.js';
import { ASYNC_DISPOSE, DISPOSE, DISPOSERS, estateOf } from './ownership.js';

const ASYNC_FIRST = [ASYNC_DISPOSE, DISPOSE, 'dispose'];

/** A guarded object, such as a checked environment, throws on a key that it lacks. */
function peek(object: Members, key: PropertyKey): unknown {
  try {
    return object[key];
  } catch {
    return undefined;
  }
}

function runDisposer(scope: Scope, holding: Holding, methods: PropertyKey[]): unknown {
  const { instance, hooks, given, registration } = holding;
  if (hooks?.dispose !== undefined) return runHook(scope, holding, 'dispose');
  if (!isObject(instance) || registration.lifetime === 'transient') return undefined;
  if (given && scope.family.strict) return undefined;
  for (const key of given ? ['dispose'] : methods) {
    const method = peek(instance, key);
    if (isFunction(method)) return method.call(instance);
  }
  return undefined;
}

/** Disposes one instance. Returns what is still to wait for, if anything. */
function release(
  scope: Scope,
  estate: Estate,
  holding: Holding,
  methods: PropertyKey[],
  failures: Failure[],
): Closing | undefined {
  const { name } = holding.registration;
  estate.sealed = false;
  estate.inDisposer = true;
  try {
    const work = workOf(runDisposer(scope, holding, methods), holding);
    if (work) {
      const errors = work.then(
        () => [],
        (error) => [{ name, error }],
      );
      return { name, errors };
    }
  } catch (error) {
    failures.push({ name, error });
  } finally {
    estate.inDisposer = false;
    estate.sealed = true;
  }
  return undefined;
}

/** The next instance to dispose. A disposer may have had more built, and those come first. */
function takeNext(scope: Scope, estate: Estate): Holding | undefined {
  const { released } = estate;
  if (estate.held.length !== estate.ordered) estate.held = inOrder(scope, estate);
  const next = estate.held.pop();
  estate.ordered = estate.held.length;
  if (next && isObject(next.instance)) released.push(next.instance);
  return next;
}

/** A disposed object may be registered again, and then has a new owner. */
function giveUp({ released, id }: Estate): void {
  for (const object of released) if (Owned.ownerOf(object) === id) Owned.assign(object, 0);
}

function report(failures: Failure[]): void {
  if (!failures.length) return;
  const lines = failures.map(({ name, error }) => {
    const text = error instanceof Error ? printable(error.message) : describe(error);
    return `\n  ${quote(name)}: ${text}`;
  });
  const exception = new DependencyResolverException(
    `Every disposer ran, but these failed (see .errors):${lines.join('')}`,
    'ERR_DISPOSE',
    [(failures[0] as Failure).name],
  );
  exception.errors = failures.map((failure) => failure.error);
  throw exception;
}

/** Waits for the builds in flight, then disposes one instance at a time. */
async function drain(scope: Scope, estate: Estate): Promise<Failure[]> {
  const failures: Failure[] = [];
  for (;;) {
    while (estate.building?.size) {
      await new Promise((wake) => Object.assign(estate, { wake }));
    }
    const holding = takeNext(scope, estate);
    if (!holding) break;
    const closing = release(scope, estate, holding, ASYNC_FIRST, failures);
    if (closing) failures.push(...(await closing.errors));
  }
  giveUp(estate);
  // In the same turn as the last check, so that nothing can be built in between.
  if (scope.estate === estate) reset(scope);
  return failures;
}

function disposeEstate(scope: Scope, estate: Estate): void {
  const failures: Failure[] = [];
  const closing: Closing[] = [];
  for (let next = takeNext(scope, estate); next; next = takeNext(scope, estate)) {
    const started = release(scope, estate, next, DISPOSERS, failures);
    if (started) closing.push(started);
  }
  reset(scope);
  if (estate.building?.size) {
    estate.disposal ??= drain(scope, estate);
    for (const { registration } of estate.building) {
      closing.push({ name: registration.name, errors: estate.disposal });
    }
  } else giveUp(estate);
  for (const each of closing) remember(scope, each);
  report(failures);
  if (closing.length && scope.family.strict) {
    const names = [...new Set(closing.map((each) => each.name))];
    throw new DependencyResolverException(
      `dispose() cannot wait for ${names.map(quote).join(', ')} to close. Await disposeAsync().`,
      'ERR_ASYNC',
      names.slice(0, 1),
    );
  }
}

/** Keeps work for the next `disposeAsync()` to wait for, or to report, unless it ends well. */
function remember(scope: Scope, closing: Closing): void {
  scope.closing ??= new Set();
  scope.closing.add(closing.errors);
  closing.errors.then((failures) => failures.length || scope.closing?.delete(closing.errors));
}

/** A disposer that disposes its own resolver changes nothing. */
export function dispose(scope: Scope): void {
  const { estate } = scope;
  if (estate?.inDisposer) return;
  if (estate && (estate.held.length || estate.building?.size)) disposeEstate(scope, estate);
  else reset(scope);
}

export async function disposeAsync(scope: Scope): Promise<void> {
  if (scope.estate?.inDisposer) return;
  const estate = estateOf(scope);
  estate.disposal ??= drain(scope, estate);
  if (!scope.closing) return report(await estate.disposal);
  const work = new Set([...scope.closing, estate.disposal]);
  const failures = (await Promise.all(work)).flat();
  for (const done of work) scope.closing.delete(done);
  report(failures);
}
