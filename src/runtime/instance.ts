import { nextOrder } from '../registration/clock.js';
import type { Registration } from '../registration/records.js';
import { interceptorsFor } from '../registration/settings.js';
import type { Writable } from '../writable.js';
import type { Container } from './container.js';
import type { Task } from './lifecycle/in-flight.js';
import type { Ownership } from './lifecycle/ownership.js';
import type { Build } from './resolution/build.js';
import type { HookArgs } from './resolution/members.js';

/** A registration stands for a lazy reference to it. */
export type Dependency = Instance | Registration;

/** An instance that the resolver remembers: a cached one, or one that it has hooks to run for. */
export class Instance {
  readonly container: Container;
  readonly registration: Registration;
  /** Taken when its build begins, and again when it is ready, so that it then comes after all that it needed. */
  readonly serial: number = nextOrder();
  readonly isReady: boolean = false;
  readonly value: unknown;
  /** The build under way. Compiled code does without one for as long as it can. */
  readonly build: Build | undefined;
  /** What its build met in the same container, and what it has asked for since. */
  readonly dependencies: readonly Dependency[] | undefined;
  readonly lateDependencies: ReadonlySet<Dependency> | undefined;
  readonly hookArgs: HookArgs | undefined;
  /** Its start hook, once that has begun. */
  readonly started: Task | undefined;
  readonly isPaused: boolean = false;
  /** `lifecycle/ownership.ts` keeps this. */
  readonly ownership: Ownership | undefined;

  constructor(container: Container, registration: Registration) {
    this.container = container;
    this.registration = registration;
  }

  /** Whether it is a value that `instance()` was given. */
  get isGiven(): boolean {
    return this.registration.provider.kind === 'value';
  }

  /** For one that is not ready. */
  buildUnderWay(): Build {
    this.container.waiting?.handOver();
    return this.build as Build;
  }

  setBuild(this: Writable<Instance, 'build'>, build: Build | undefined): void {
    this.build = build;
  }

  /** Keeps the object for a build that may yet be made, while its properties are collected. */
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

  /** The record of an object that was made for this instance, and that has to be closed in its place. */
  standIn(value: unknown, hookArgs: HookArgs | undefined): Instance {
    const lost: Writable<Instance, 'dependencies'> = new Instance(
      this.container,
      this.registration,
    ).makeReady(value, hookArgs);
    lost.dependencies = this.dependencies;
    return lost;
  }

  /** Notes what it uses, for the order of disposal. That order ends at a container. */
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

/** Whether a registration is a value that is handed out as it is, and so needs no build. */
export const isPlainValue = ({ provider, hooks, owner, name }: Registration): boolean =>
  provider.kind === 'value' && !hooks?.init && !interceptorsFor(owner, name);
