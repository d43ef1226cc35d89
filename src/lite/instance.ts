import { nextOrder } from '../registration/clock.js';
import type { Writable } from '../writable.js';
import type { Container } from './container.js';
import type { Lifecycle } from './lifecycle/lifecycle.js';
import type { Registration } from './registration.js';
import type { Build } from './resolution/build.js';

/** A registration stands for a lazy reference to that service. */
export type Dependency = Instance | Registration;

/**
 * The record of a service that the resolver remembers: a singleton, a scoped service, or a transient with a dispose
 * hook.
 */
export class Instance {
  readonly container: Container;
  readonly registration: Registration;
  /** The lifecycle in which the build began, even if the container has been disposed since. */
  readonly lifecycle: Lifecycle;
  /** Missing for a value that was passed to `instance()`. */
  readonly build: Build | undefined;
  /** Taken when the instance becomes ready, so it is higher than that of every argument and property. */
  readonly serial: number = 0;
  readonly isReady: boolean = false;
  readonly value: unknown;
  /** The services of the same container that this one has used. They are disposed after it. */
  readonly dependencies: ReadonlySet<Dependency> | undefined;

  // `lifecycle/ownership.ts` writes these.
  /** The instance that had the same object first, which may be this one. */
  readonly owner: Instance | undefined;
  /** The owner is another service, in an ancestor. */
  readonly isBorrowed: boolean | undefined;
  /** On an owner: the first instance of its lifecycle that has a hook or a disposer for the object. */
  readonly closer: Instance | undefined;

  constructor(container: Container, registration: Registration, build?: Build) {
    this.container = container;
    this.registration = registration;
    this.lifecycle = container.lifecycle;
    this.build = build;
  }
}

export function makeReady(
  instance: Writable<Instance, 'serial' | 'isReady' | 'value'>,
  value: unknown,
): void {
  instance.serial = nextOrder();
  instance.isReady = true;
  instance.value = value;
}

/** Records a dependency for the order of disposal. Each container sorts only its own instances. */
export function dependOn(
  dependent: Writable<Instance, 'dependencies'> | undefined,
  dependency: Dependency | undefined,
): void {
  if (!dependent || !dependency) return;
  if (dependency instanceof Instance && dependency.container !== dependent.container) return;
  dependent.dependencies ??= new Set();
  (dependent.dependencies as Set<Dependency>).add(dependency);
}

/** Unlinks an instance whose build has failed, so that a service which keeps retrying does not leak memory. */
export function forget(failed: Instance, dependents: (Instance | undefined)[]): void {
  writeCache(failed, undefined);
  (failed.dependencies as Set<Dependency> | undefined)?.clear();
  for (const dependent of dependents)
    (dependent?.dependencies as Set<Dependency> | undefined)?.delete(failed);
}

export const readCache = (
  lifecycle: Lifecycle,
  registration: Registration,
): Instance | undefined =>
  registration.lifetime === 'scoped' ? lifecycle.scoped.get(registration) : registration.cached;

/** Sets or clears the cache entry that belongs to an instance. A transient has none. */
export function writeCache(
  { registration, lifecycle }: Instance,
  entry: Instance | undefined,
): void {
  if (registration.lifetime === 'singleton')
    (registration as Writable<Registration, 'cached'>).cached = entry;
  else if (registration.lifetime === 'scoped')
    (lifecycle.scoped as Map<Registration, Instance | undefined>).set(registration, entry);
}
