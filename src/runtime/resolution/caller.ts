/**
 * On whose behalf user code asks. While a constructor, a factory or a hook is on the stack, that is
 * `running`. Later it is known only through what the code was given: a view, a lazy reference or
 * `$services`. Each of those remembers an asker, which the functions here call `via`.
 */

import { NOT_READY } from '../../planning/faults.js';
import { namesOf } from '../../registration/decorators.js';
import type { Registration } from '../../registration/records.js';
import type { Container } from '../container.js';
import type { Instance } from '../instance.js';
import { buildsAwaitedBy, Pending } from '../pending.js';
import { type Asker, Build } from './build.js';
import { faultAt } from './path.js';

/** Speaks for a service whose own code asks for something. It builds nothing, and shows in no path. */
export class Caller {
  readonly container: Container;
  readonly registration: Registration;
  /** The instance that comes to depend on what it is given. */
  readonly dependent: Instance | undefined;
  /** The root's singleton that would keep what it is given, which therefore must not be scoped. */
  readonly captor: Registration | undefined;
  /** The build that has called the service's code, if one has. */
  readonly parent: Asker | undefined;
  readonly depth: number;
  readonly isPlanned: boolean;

  constructor(
    { container, registration }: Pick<Asker, 'container' | 'registration'>,
    dependent: Instance | undefined,
    captor?: Registration,
    parent?: Asker,
  ) {
    this.container = container;
    this.registration = registration;
    this.dependent = dependent;
    this.captor = captor;
    this.parent = parent;
    this.depth = parent ? parent.depth : -1;
    this.isPlanned = parent?.isCollecting ?? false;
  }

  /** What is read from a singleton's `$services` is held to the rules of its plan. */
  get isCollecting(): boolean {
    return this.captor !== undefined;
  }
}

export const captorOf = (asker: Asker | undefined): Registration | undefined =>
  asker instanceof Caller ? asker.captor : undefined;

/** Compiled code, which makes the builds that it stands for only when it is asked who is running. */
export interface RunningProgram {
  currentAsker(): Asker | undefined;
  currentDependent(): Instance | undefined;
}

type Running = Asker | RunningProgram | undefined;

let running: Running;

/** Says whose code runs from now on. It gives the one before, which the caller has to put back. */
export function setRunning(next: Running): Running {
  const before = running;
  running = next;
  return before;
}

/** Whether a call comes from the application itself, and from no build or hook. */
export const isOutsideCall = (via: Asker | undefined): boolean =>
  running === undefined && via === undefined;

export function runningAsker(): Asker | undefined {
  return running instanceof Build || running instanceof Caller ? running : running?.currentAsker();
}

/** The same asker's `dependent`, which compiled code knows without making a build. */
export function runningDependent(): Instance | undefined {
  if (running instanceof Build || running instanceof Caller) return running.dependent;
  return running?.currentDependent();
}

/**
 * The build that is waiting for the code which uses a view. If the view's own build has ended,
 * that is the one which was given the result, once its code is running.
 */
export function buildBehind(via: Asker): Build | undefined {
  let at: Asker | undefined = via;
  while (at instanceof Caller || at?.phase === 'done') at = at.parent;
  return at === via || at?.phase === 'running' ? at : undefined;
}

export function askerOf(via: Asker | undefined): Asker | undefined {
  const asker = runningAsker() ?? (via && buildBehind(via));
  if (!via || via === asker) return asker;
  asker?.dependent?.dependOn(via.dependent);
  return new Caller(via, via.dependent ?? asker?.dependent, captorOf(via), asker);
}

/** The value, for a caller who cannot wait. */
export function requireReady<T>(value: T | Pending, via?: Asker): T {
  if (!(value instanceof Pending)) return value;
  const awaited = namesOf(buildsAwaitedBy(value).map((build) => build.registration));
  throw faultAt(askerOf(via), NOT_READY, ...awaited);
}
