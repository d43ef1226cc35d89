/**
 * Finds out on whose behalf the user's code calls the resolver. While a constructor, a factory or a hook is on the
 * stack, that is `running`. After an `await` it is known only through the view, lazy reference or `$services` that the
 * code uses. Each of those remembers an asker, which the functions here call `via`.
 */

import { NOT_READY } from '../../planning/faults.js';
import { namesOf } from '../../registration/decorators.js';
import type { Registration } from '../../registration/records.js';
import type { Container } from '../container.js';
import type { Instance } from '../instance.js';
import { buildsAwaitedBy, Pending } from '../pending.js';
import { type Asker, Build } from './build.js';
import { faultAt } from './path.js';

/**
 * The asker for a hook, or for a service whose own code resolves something. A caller builds nothing, and is in no error
 * path.
 */
export class Caller {
  readonly container: Container;
  readonly registration: Registration;
  /** The instance that comes to depend on the services that this caller resolves. */
  readonly dependent: Instance | undefined;
  /** The root's singleton that would keep the services that this caller resolves. They must not be scoped. */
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

  /** A key that is read from a singleton's `$services` gets the same lifetime check as a constructor argument. */
  get isCollecting(): boolean {
    return this.captor !== undefined;
  }
}

export const captorOf = (asker: Asker | undefined): Registration | undefined =>
  asker instanceof Caller ? asker.captor : undefined;

/** Compiled code that is running. It creates its builds only when someone calls `currentAsker()`. */
export interface RunningProgram {
  currentAsker(): Asker | undefined;
  currentDependent(): Instance | undefined;
}

type Running = Asker | RunningProgram | undefined;

let running: Running;

/** Says whose code runs from now on. Returns the previous value, which the caller has to restore. */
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

/** The `dependent` of `runningAsker()`, which compiled code knows without creating a build. */
export function runningDependent(): Instance | undefined {
  if (running instanceof Build || running instanceof Caller) return running.dependent;
  return running?.currentDependent();
}

/**
 * The build that is waiting for the code which uses a view. If the view's own build has ended, this is the nearest
 * unfinished build above it, provided that build's code is running.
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

/** Returns the value to a sync caller, or throws ERR_ASYNC with the path to the service that is not ready. */
export function requireReady<T>(value: T | Pending, via?: Asker): T {
  if (!(value instanceof Pending)) return value;
  const awaited = namesOf(buildsAwaitedBy(value).map((build) => build.registration));
  throw faultAt(askerOf(via), NOT_READY, ...awaited);
}
