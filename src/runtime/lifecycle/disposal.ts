import { DependencyResolverException, describe } from '../../errors.js';
import { printable, quote } from '../../names.js';
import { isFunction, isObject, type Members } from '../../values.js';
import { reset } from '../container.js';
import type { Closing, Container, Failure, Lifecycle, Ownership } from '../model.js';
import { Owned } from './claims.js';
import { inOrder, runHook, workOf } from './hooks.js';
import { ASYNC_DISPOSE, DISPOSE, DISPOSERS, lifecycleOf } from './ownership.js';

const ASYNC_FIRST = [ASYNC_DISPOSE, DISPOSE, 'dispose'];

/** A guarded object, such as a checked environment, throws on a key that it lacks. */
function peek(object: Members, key: PropertyKey): unknown {
  try {
    return object[key];
  } catch {
    return undefined;
  }
}

function runDisposer(container: Container, ownership: Ownership, methods: PropertyKey[]): unknown {
  const { instance, hooks, given, registration } = ownership;
  if (hooks?.dispose !== undefined) return runHook(container, ownership, 'dispose');
  if (!isObject(instance) || registration.lifetime === 'transient') return undefined;
  if (given && container.options.strict) return undefined;
  for (const key of given ? ['dispose'] : methods) {
    const method = peek(instance, key);
    if (isFunction(method)) return method.call(instance);
  }
  return undefined;
}

/** Disposes one instance. Returns what is still to wait for, if anything. */
function release(
  container: Container,
  lifecycle: Lifecycle,
  ownership: Ownership,
  methods: PropertyKey[],
  failures: Failure[],
): Closing | undefined {
  const { name } = ownership.registration;
  lifecycle.sealed = false;
  lifecycle.inDisposer = true;
  try {
    const work = workOf(runDisposer(container, ownership, methods), ownership);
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
    lifecycle.inDisposer = false;
    lifecycle.sealed = true;
  }
  return undefined;
}

/** The next instance to dispose. A disposer may have had more built, and those come first. */
function takeNext(container: Container, lifecycle: Lifecycle): Ownership | undefined {
  const { released } = lifecycle;
  if (lifecycle.held.length !== lifecycle.ordered) lifecycle.held = inOrder(container, lifecycle);
  const next = lifecycle.held.pop();
  lifecycle.ordered = lifecycle.held.length;
  if (next && isObject(next.instance)) released.push(next.instance);
  return next;
}

/** A disposed object may be registered again, and then has a new owner. */
function giveUp({ released, id }: Lifecycle): void {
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
async function drain(container: Container, lifecycle: Lifecycle): Promise<Failure[]> {
  const failures: Failure[] = [];
  for (;;) {
    while (lifecycle.building?.size) {
      await new Promise((wake) => Object.assign(lifecycle, { wake }));
    }
    const ownership = takeNext(container, lifecycle);
    if (!ownership) break;
    const closing = release(container, lifecycle, ownership, ASYNC_FIRST, failures);
    if (closing) failures.push(...(await closing.errors));
  }
  giveUp(lifecycle);
  // In the same turn as the last check, so that nothing can be built in between.
  if (container.lifecycle === lifecycle) reset(container);
  return failures;
}

function disposeOwned(container: Container, lifecycle: Lifecycle): void {
  const failures: Failure[] = [];
  const closing: Closing[] = [];
  for (let next = takeNext(container, lifecycle); next; next = takeNext(container, lifecycle)) {
    const started = release(container, lifecycle, next, DISPOSERS, failures);
    if (started) closing.push(started);
  }
  reset(container);
  if (lifecycle.building?.size) {
    lifecycle.disposal ??= drain(container, lifecycle);
    for (const { registration } of lifecycle.building) {
      closing.push({ name: registration.name, errors: lifecycle.disposal });
    }
  } else giveUp(lifecycle);
  for (const each of closing) remember(container, each);
  report(failures);
  if (closing.length && container.options.strict) {
    const names = [...new Set(closing.map((each) => each.name))];
    throw new DependencyResolverException(
      `dispose() cannot wait for ${names.map(quote).join(', ')} to close. Await disposeAsync().`,
      'ERR_ASYNC',
      names.slice(0, 1),
    );
  }
}

/** Keeps work for the next `disposeAsync()` to wait for, or to report, unless it ends well. */
function remember(container: Container, closing: Closing): void {
  container.closing ??= new Set();
  container.closing.add(closing.errors);
  closing.errors.then((failures) => failures.length || container.closing?.delete(closing.errors));
}

/** A disposer that disposes its own resolver changes nothing. */
export function dispose(container: Container): void {
  const { lifecycle } = container;
  if (lifecycle?.inDisposer) return;
  if (lifecycle && (lifecycle.held.length || lifecycle.building?.size))
    disposeOwned(container, lifecycle);
  else reset(container);
}

export async function disposeAsync(container: Container): Promise<void> {
  if (container.lifecycle?.inDisposer) return;
  const lifecycle = lifecycleOf(container);
  lifecycle.disposal ??= drain(container, lifecycle);
  if (!container.closing) return report(await lifecycle.disposal);
  const work = new Set([...container.closing, lifecycle.disposal]);
  const failures = (await Promise.all(work)).flat();
  for (const done of work) container.closing.delete(done);
  report(failures);
}
