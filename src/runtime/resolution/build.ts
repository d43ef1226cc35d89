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

/** Whoever wants a service. An asker's parents are the path in an error. */
export type Asker = Build | Caller;

/**
 * In `arguments` and `members`, the resolver collects the dependencies in the plan. In `running`, the user's code is in
 * charge.
 */
export type Phase = 'arguments' | 'members' | 'running' | 'done';

/** One construction of one registration, while that is under way. */
export class Build {
  readonly container: Container;
  readonly registration: Registration;
  readonly parent: Asker | undefined;
  readonly depth: number;
  /** The parent needs this service as an argument or a member, and has not asked for it in its own code. */
  readonly isPlanned: boolean;
  /** The outermost build that leads here through planned dependencies within one container. */
  readonly origin: Build | undefined;
  /** The instance that comes to depend on this build's arguments: its own, or else the nearest one above it. */
  readonly dependent: Instance | undefined;
  readonly phase: Phase = 'running';
  /** The dependency that this build began last. `forgetStranded` follows these after a stack overflow. */
  readonly latest: Build | undefined;
  /** For a singleton: the container that was asked for it, which may be a child of its owner. */
  readonly askedOf: Container | undefined;

  /** The record of the result, if the resolver has to remember that, and the lifecycle that will own the instance. */
  readonly instance: Instance | undefined;
  readonly lifecycle: Lifecycle | undefined;

  /** The arguments that were given to `build()`. */
  readonly extra: unknown[] | undefined;
  /** The results of the stages so far. */
  readonly plan: Plan | undefined;
  readonly args: unknown[] | undefined;
  readonly value: unknown;
  readonly members: Member[] | undefined;
  readonly memberValues: unknown[] | undefined;
  readonly hookArgs: HookArgs | undefined;
  /** The object has to be disposed if the build fails. */
  readonly isOpened: boolean = false;

  /** While the build is suspended: the `Pending` that it waits for, and its task in the container. */
  readonly pending: Pending | undefined;
  #task: Task | undefined;
  readonly failure: [error: unknown] | undefined;
  /**
   * `wait-graph.ts` writes these. `hasJoined` means that this build, or a dependency, has waited for a build that
   * someone else began.
   */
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

  /** Whether the build is collecting the dependencies in its plan, rather than running the user's code. */
  get isCollecting(): boolean {
    return this.phase === 'arguments' || this.phase === 'members';
  }

  /** Makes `instance` the record of this build's result. */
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

  /** Changes the phase, unless the build is done. */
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

  /** Registers the build as a task, so that a disposal waits for it. */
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
    // A view may keep this build alive for good. The build must not keep alive the child that first asked for the
    // service.
    this.origin = undefined;
    this.latest = undefined;
    this.pending = undefined;
    this.askedOf = undefined;
    if (this.registration.lifetime !== 'transient') this.parent = undefined;
  }
}
