/** What `dispose()` and `disposeAsync()` have in common. */

import { DependencyResolverException, describeError } from '../../errors.js';
import { type Name, printable, quote } from '../../names.js';
import type { Frame } from '../building/frames.js';
import type { Instance } from '../building/instances.js';
import type { Container } from '../container.js';
import type { Failure } from './background.js';
import { disposeInstance } from './hooks.js';
import type { Lifecycle } from './lifecycle.js';
import { ownedInOrder } from './order.js';

/** Gives the instances one at a time, dependents first. A disposer may have had more built. */
export function takeNext(
  container: Container,
  lifecycle: Lifecycle,
  left: number,
): Instance | undefined {
  if (lifecycle.owned.length !== left) lifecycle.owned = ownedInOrder(container, lifecycle);
  return lifecycle.owned.pop();
}

/** Disposes one instance, and gives what is still to wait for. */
export function disposeOne(
  instance: Instance,
  lifecycle: Lifecycle,
  methods: Name[],
  failures: () => Failure[],
): Promise<unknown> | undefined {
  try {
    return disposeInstance(instance, lifecycle, methods);
  } catch (error) {
    failures().push({ name: instance.registration.name, error });
    return undefined;
  } finally {
    instance.status = 'disposed';
  }
}

export function reportFailures(failures: Failure[] | undefined): void {
  if (!failures?.length) return;
  const lines = failures.map(
    ({ name, error }) => `\n  ${quote(name)}: ${printable(describeError(error))}`,
  );
  const exception = new DependencyResolverException(
    `Every disposer ran, but these failed (see .errors):${lines.join('')}`,
    'ERR_DISPOSE',
    [(failures[0] as Failure).name],
  );
  exception.errors = failures.map((failure) => failure.error);
  throw exception;
}

export const nameOf = ({ registration }: Frame | Instance): Name => registration.name;
