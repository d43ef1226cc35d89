import { nextOrder } from '../../registration/clock.js';
import type { Writable } from '../../writable.js';
import type { Container } from '../container.js';
import { dependOn, Instance, writeCache } from '../instance.js';
import { isDisposing, type Lifecycle } from '../lifecycle/lifecycle.js';
import type { Pending } from '../pending.js';
import type { Registration } from '../registration.js';

/** Whoever wants a service: a build, or a caller from `callerFor`. An asker's parents are the path in an error. */
export type Asker = Build<Registration | undefined>;

/** One construction of one registration, while that is under way. */
export class Build<R extends Registration | undefined = Registration> {
  readonly container: Container;
  readonly registration: R;
  readonly lifecycle: Lifecycle;
  readonly parent: Asker | undefined;
  readonly depth: number;
  /** The parent needs this service as an argument or a property, and has not asked for it in its own code. */
  readonly isPlanned: boolean;
  /** The same number for all the builds that one `resolve` leads to through arguments and properties. */
  readonly origin: number;
  /** The build stems from an outside call that came after disposal began. */
  readonly isLate: boolean;
  /** The instance that comes to depend on this build's arguments: its own, or else the nearest one above it. */
  readonly dependent: Instance | undefined;
  /** The record of the result, if the resolver has to remember that. */
  readonly instance: Instance | undefined;
  /** The resolver is getting the arguments or the properties. Otherwise the user's code is in charge. */
  readonly isCollecting: boolean = false;
  readonly isDone: boolean = false;

  // `stages.ts` writes these.
  /** The object, while it gets its properties and its init hook runs. */
  readonly value: unknown;
  /** The object has to be disposed if the build fails. */
  readonly isOpened: boolean = false;

  // `joining.ts` writes these.
  /** The builds that this one has had to wait for, and the askers that wait for this one. */
  readonly waits: ReadonlySet<Build> | undefined;
  readonly waiters: readonly Asker[] | undefined;
  /** The waits of askers with the same `origin`, which need no promise. */
  readonly joiners: readonly Pending[] | undefined;
  /** The promise that all other askers wait for, and the function that settles it. */
  readonly outcome: Promise<unknown[]> | undefined;
  readonly settle: Pending['settle'];

  constructor(
    container: Container,
    registration: R,
    parent?: Asker,
    dependent = parent?.dependent,
  ) {
    this.container = container;
    this.registration = registration;
    this.lifecycle = container.lifecycle;
    this.parent = parent;
    this.depth = (parent?.depth ?? 0) + (registration ? 1 : 0);
    this.isPlanned = !!registration && !!parent?.isCollecting;
    this.origin = parent && this.isPlanned ? parent.origin : nextOrder();
    this.isLate = !!registration && comesLate(container, parent);
    this.dependent = dependent;
  }
}

/** A caller speaks for a hook, or for a finished service whose code asks for something. It builds nothing. */
export const callerFor = (container: Container, dependent?: Instance, parent?: Asker): Asker =>
  new Build(container, undefined, parent, dependent);

function comesLate(container: Container, asker: Asker | undefined): boolean {
  if (!asker) return isDisposing(container.lifecycle);
  return asker.isLate || (asker.container !== container && container.lifecycle.stage === 'closing');
}

export function setCollecting(build: Writable<Build, 'isCollecting'>, isCollecting: boolean): void {
  build.isCollecting = isCollecting;
}

/** Gives a build its instance. That is in the cache from now on, so a second asker waits for this build. */
export function remember(build: Writable<Build, 'instance' | 'dependent'>): void {
  const instance = new Instance(build.container, build.registration, build);
  dependOn(build.dependent, instance);
  writeCache(instance, instance);
  build.instance = instance;
  build.dependent = instance;
}

export function markBegun({ registration }: Build): void {
  (registration as Writable<Registration, 'underWay'>).underWay++;
}

export function markDone(asker: Writable<Asker, 'isDone' | 'parent'>): void {
  const { registration } = asker;
  asker.isDone = true;
  if (registration) (registration as Writable<Registration, 'underWay'>).underWay--;
  // A singleton must not keep alive the child that first asked for it.
  if (registration?.lifetime) asker.parent = undefined;
}
