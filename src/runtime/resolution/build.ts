import type { Member, Plan } from '../../planning/plan.js';
import type { Registration } from '../../registration/records.js';
import type { Writable } from '../../writable.js';
import type { Container } from '../container.js';
import type { Instance } from '../instance.js';
import { Task } from '../lifecycle/in-flight.js';
import type { Lifecycle } from '../lifecycle/lifecycle.js';
import { asResultOf, type Pending } from '../pending.js';
import type { Caller } from './caller.js';
import type { HookArgs } from './members.js';
import type { Waits } from './wait-graph.js';

/** Who wants a service. An asker's parents are the path in an error. */
export type Asker = Build | Caller;

/** In `arguments` and `members` the resolver collects what the plan names. In `running`, user code is in charge. */
export type Phase = 'arguments' | 'members' | 'running' | 'done';

/** One construction of one registration, while that is under way. */
export class Build {
  readonly container: Container;
  readonly registration: Registration;
  readonly parent: Asker | undefined;
  readonly depth: number;
  /** The parent's plan asked for it, and not the parent's code. */
  readonly isPlanned: boolean;
  /** The build that its whole resolution began with, as far as plans within one container have led here. */
  readonly origin: Build | undefined;
  /** The instance that comes to depend on what it is given: its own, or else the one that it is built for. */
  readonly dependent: Instance | undefined;
  readonly phase: Phase = 'running';
  /** The build that it began last. */
  readonly latest: Build | undefined;
  /** For a singleton: the resolver that was asked for it, which may be a child. */
  readonly askedOf: Container | undefined;

  /** What is remembered of the result, if anything is, and the lifecycle that will own that. */
  readonly instance: Instance | undefined;
  readonly lifecycle: Lifecycle | undefined;

  /** The arguments that were given to `build()`. */
  readonly extra: unknown[] | undefined;
  /** What each stage leaves for the next. */
  readonly plan: Plan | undefined;
  readonly args: unknown[] | undefined;
  readonly value: unknown;
  readonly members: Member[] | undefined;
  readonly memberValues: unknown[] | undefined;
  readonly hookArgs: HookArgs | undefined;
  /** The value has to be closed if the build fails. */
  readonly isOpened: boolean = false;

  /** What it waits for, and what stands for it among the container's work in flight. */
  readonly pending: Pending | undefined;
  #task: Task | undefined;
  readonly failure: [error: unknown] | undefined;
  /** `wait-graph.ts` keeps these. It has joined if it, or a build below it, has waited for one that another began. */
  readonly waits: Waits | undefined;
  readonly hasJoined: boolean = false;

  constructor(container: Container, registration: Registration, parent: Asker | undefined) {
    this.container = container;
    this.registration = registration;
    this.parent = parent;
    this.depth = parent ? parent.depth + 1 : 0;
    this.isPlanned = parent?.isCollecting ?? false;
    this.dependent = parent?.dependent;
    const isPart = this.isPlanned && parent instanceof Build && parent.container === container;
    this.origin = isPart ? parent.origin : this;
    if (parent instanceof Build) (parent as Writable<Build, 'latest'>).latest = this;
  }

  /** Whether what it asks for now is named by its plan. */
  get isCollecting(): boolean {
    return this.phase === 'arguments' || this.phase === 'members';
  }

  /** Makes `instance` the record of what it builds. */
  remember(
    this: Writable<Build, 'instance' | 'dependent' | 'lifecycle' | 'askedOf'>,
    instance: Instance,
    askedOf?: Container,
  ): void {
    this.instance = instance;
    this.dependent = instance;
    this.lifecycle = this.container.currentLifecycle();
    this.askedOf = askedOf;
    instance.setBuild(this);
  }

  /** A build that has ended stays so. */
  enter(this: Writable<Build, 'phase'>, phase: Phase): void {
    if (this.phase !== 'done') this.phase = phase;
  }

  addArguments(this: Writable<Build, 'extra'>, extra: unknown[]): void {
    this.extra = extra;
  }

  follow(this: Writable<Build, 'plan'>, plan: Plan | undefined): void {
    this.plan = plan;
  }

  gotArguments(this: Writable<Build, 'args'>, args: unknown[] | undefined): void {
    this.args = args;
  }

  gotObject(this: Writable<Build, 'value' | 'isOpened'>, value: unknown, isOpened: boolean): void {
    this.value = value;
    this.isOpened = isOpened;
  }

  collectMembers(this: Writable<Build, 'members'>, members: Member[] | undefined): void {
    this.members = members;
    this.enter('members');
  }

  gotMembers(this: Writable<Build, 'memberValues'>, values: unknown[]): void {
    this.memberValues = values;
  }

  gotHookArguments(this: Writable<Build, 'hookArgs'>, hookArgs: HookArgs | undefined): void {
    this.hookArgs = hookArgs;
  }

  setOpened(this: Writable<Build, 'isOpened'>, isOpened: boolean): void {
    this.isOpened = isOpened;
  }

  /** From here on, a disposal waits for it. */
  goInFlight(): void {
    this.#task ??= new Task('build', this.container, this.lifecycle, this.dependent, this);
  }

  waitFor(this: Writable<Build, 'pending'>, pending: Pending): Pending {
    this.pending = pending;
    return asResultOf(this, pending);
  }

  noteFailure(this: Writable<Build, 'failure'>, error: unknown): void {
    this.failure = [error];
  }

  end(
    this: Writable<Build, 'phase' | 'origin' | 'latest' | 'pending' | 'askedOf' | 'parent'>,
  ): void {
    this.phase = 'done';
    this.#task?.end();
    this.instance?.setBuild(undefined);
    // A view may keep this build for good, and it must not keep the child that first asked.
    this.origin = undefined;
    this.latest = undefined;
    this.pending = undefined;
    this.askedOf = undefined;
    if (this.registration.lifetime !== 'transient') this.parent = undefined;
  }
}
