import { nextOrder } from '../registration/clock.js';
import type { Registration } from '../registration/records.js';
import { interceptorsFor } from '../registration/settings.js';
import type { Writable } from '../writable.js';
import type { Container } from './container.js';
import type { Task } from './lifecycle/in-flight.js';
import type { Ownership } from './lifecycle/ownership.js';
import type { Build } from './resolution/build.js';
import type { HookArgs } from './resolution/members.js';

/** A `Registration` here stands for a lazy reference to that service. */
export type Dependency = Instance | Registration;

/** The record of a service that the resolver remembers: a singleton, a scoped service, or a transient with hooks. */
export class Instance {
  readonly container: Container;
  readonly registration: Registration;
  /**
   * Taken when the build begins and again when the instance is ready, so a ready instance is younger than its
   * dependencies.
   */
  readonly serial: number = nextOrder();
  readonly isReady: boolean = false;
  readonly value: unknown;
  /** The build that is under way. Compiled code creates one only when it has to. */
  readonly build: Build | undefined;
  /**
   * The services of the same container that this one received while it was built, and those that it has resolved since.
   */
  readonly dependencies: readonly Dependency[] | undefined;
  readonly lateDependencies: ReadonlySet<Dependency> | undefined;
  readonly hookArgs: HookArgs | undefined;
  /** The task of the start hook, once that hook has begun. */
  readonly started: Task | undefined;
  readonly isPaused: boolean = false;
  /** `lifecycle/ownership.ts` writes this. */
  readonly ownership: Ownership | undefined;

  constructor(container: Container, registration: Registration) {
    this.container = container;
    this.registration = registration;
  }

  /** Whether the object was passed to `instance()`, rather than built. */
  get isGiven(): boolean {
    return this.registration.provider.kind === 'value';
  }

  /** The build of an instance that is not ready. Compiled code is made to create that build if it has none yet. */
  buildUnderWay(): Build {
    this.container.waiting?.handOver();
    return this.build as Build;
  }

  setBuild(this: Writable<Instance, 'build'>, build: Build | undefined): void {
    this.build = build;
  }

  /** Keeps the object while compiled code collects its properties, in case a `Build` has to be created for it later. */
  noteUnfinished(this: Writable<Instance, 'value'>, value: unknown): void {
    this.value = value;
  }

  makeReady(
    this: Writable<Instance, 'serial' | 'isReady' | 'value' | 'hookArgs'>,
    value: unknown,
    hookArgs?: HookArgs,
    serial = nextOrder(),
  ): Instance {
    this.serial = serial;
    this.isReady = true;
    this.value = value;
    this.hookArgs = hookArgs;
    return this;
  }

  /** A separate record for an object that a failed build or attempt has made, so that the object can be disposed. */
  standIn(value: unknown, hookArgs: HookArgs | undefined): Instance {
    const lost: Writable<Instance, 'dependencies'> = new Instance(
      this.container,
      this.registration,
    ).makeReady(value, hookArgs);
    lost.dependencies = this.dependencies;
    return lost;
  }

  /** Records a dependency for the order of disposal. Each container sorts only its own instances. */
  dependOn(
    this: Writable<Instance, 'lateDependencies' | 'dependencies'>,
    dependency: Dependency | undefined,
  ): void {
    if (!dependency) return;
    const isLazy = !(dependency instanceof Instance);
    if (!isLazy && dependency.container !== this.container) return;
    if (this.isReady) {
      if (this.lateDependencies?.has(dependency)) return;
      this.lateDependencies ??= new Set();
      (this.lateDependencies as Set<Dependency>).add(dependency);
    } else if (this.dependencies) (this.dependencies as Dependency[]).push(dependency);
    else this.dependencies = [dependency];
    if (isLazy || this.isReady) this.container.currentLifecycle().loseAgeOrder();
  }

  forgetDependency(failed: Instance): void {
    (this.lateDependencies as Set<Dependency> | undefined)?.delete(failed);
  }

  setStarted(this: Writable<Instance, 'started'>, task: Task | undefined): void {
    this.started = task;
  }

  setPaused(this: Writable<Instance, 'isPaused'>, isPaused: boolean): void {
    this.isPaused = isPaused;
  }
}

/** Whether a registration is an `instance()` value without an init hook or an interceptor, and so needs no build. */
export const isPlainValue = ({ provider, hooks, owner, name }: Registration): boolean =>
  provider.kind === 'value' && !hooks?.init && !interceptorsFor(owner, name);
