import { cannotResolve, type DependencyResolverException, type Fault } from '../../errors.js';
import type { Name } from '../../names.js';
import type { Member, Plan } from '../../planning/plan.js';
import { namesOf, wraps } from '../../registration/decorators.js';
import type { Registration } from '../../registration/records.js';
import type { HookArgs } from '../members.js';
import type { Container } from './container.js';
import { addNeed, type Instance } from './instances.js';
import { type Lifecycle, lifecycleOf, type Work } from './lifecycle.js';
import type { Pending } from './pending.js';

/**
 * Where a build stands. In `running`, user code is in charge; in the next two, the resolver is
 * collecting what the plan names.
 */
export type Phase = 'running' | 'arguments' | 'members' | 'done';

/** One build of one registration. */
export class Frame implements Work {
  declare container: Container;
  declare registration: Registration;
  declare parent: Frame | undefined;
  /** The build that this one began last. */
  latest: Frame | undefined;
  declare nesting: number;
  /** The parent's plan asked for it, not the parent's code. */
  declare planned: boolean;
  /**
   * An `agent` builds nothing: it speaks for a finished service, whose code is asking for something.
   * A `shared` frame stands in the paths of every run of a program, so it has no container and
   * nothing may be noted on it.
   */
  kind: 'build' | 'agent' | 'shared' = 'build';
  doing: Phase = 'running';
  /** What is remembered of the result, if anything is, and the lifecycle that will own that. */
  instance: Instance | undefined;
  lifecycle: Lifecycle | undefined;
  /** The nearest remembered instance: this build's own, or the one that it is built for. */
  declare holder: Instance | undefined;
  plan: Plan | undefined;
  /** The arguments given to `build()`. */
  extra: unknown[] | undefined;
  /** The constructor's arguments, and later the values of the members. */
  values: unknown[] | undefined;
  members: Member[] | undefined;
  /** The object that is being made, and whether it has to be closed if the build fails. */
  value: unknown;
  opened = false;
  hookArgs: HookArgs | undefined;
  /** What it is waiting for, and its place in the container's `running`. */
  pending: Pending | undefined;
  place = -1;
  /** On a singleton's build: the resolver that was asked for it, which may be a child. */
  asked: Container | undefined;
  /** On an agent: the root singleton that will hold whatever it gets. */
  captor: Registration | undefined;

  constructor(container: Container, registration: Registration, parent: Frame | undefined) {
    this.container = container;
    this.registration = registration;
    this.parent = parent;
    this.nesting = parent ? parent.nesting + 1 : 0;
    this.planned = isCollecting(parent);
    this.holder = parent?.holder;
    this.waiting = undefined;
  }
}

export const isCollecting = (frame: Frame | undefined): boolean =>
  frame?.doing === 'arguments' || frame?.doing === 'members';

/** What a lazy reference or a view remembers of the build that it was given to. */
export type Origin = Pick<Frame, 'container' | 'registration' | 'holder'> &
  Partial<Pick<Frame, 'captor'>>;

export const originOf = (frame: Frame | undefined): Origin | undefined =>
  frame && { container: frame.container, registration: frame.registration, holder: frame.holder };

/** A frame that lets look-ups count as `origin`'s, and does not show in paths. */
export function createAgent(
  origin: Omit<Origin, 'holder'>,
  holder: Instance | undefined,
  parent?: Frame,
): Frame {
  const frame = new Frame(origin.container, origin.registration, parent);
  frame.kind = 'agent';
  frame.nesting--;
  frame.captor = origin.captor;
  // What it asks for counts as planned, so that the look-ups on the way can find the captor.
  if (origin.captor) frame.doing = 'arguments';
  addNeed(frame.holder, holder);
  frame.holder = holder ?? frame.holder;
  return frame;
}

/** Makes `instance` the record of what `frame` builds. */
export function attach(frame: Frame, instance: Instance): void {
  frame.holder = frame.instance = instance;
  frame.lifecycle = lifecycleOf(frame.container);
  instance.frame = frame;
}

/** Aliases and agents add nothing of their own, so the build behind them is the one that asks. */
export function realAsker(frame: Frame | undefined): Frame | undefined {
  let at = frame;
  while (at && (at.kind === 'agent' || at.registration.provider.kind === 'ref')) at = at.parent;
  return at;
}

export function buildsTo(frame: Frame | undefined): Registration[] {
  const path: Registration[] = [];
  for (let at = frame; at; at = at.parent) if (at.kind !== 'agent') path.push(at.registration);
  return path.reverse();
}

export const pathOf = (frame: Frame | undefined): Name[] => namesOf(buildsTo(frame));

/** Whether `asker` is a decorator that is getting its inner service. */
export const decorates = (asker: Frame | undefined, registration: Registration): boolean =>
  !!asker && asker.kind !== 'agent' && wraps(asker.registration, registration);

export const faultAt = (
  frame: Frame | undefined,
  fault: Fault,
  ...further: Name[]
): DependencyResolverException => cannotResolve(fault, [...pathOf(frame), ...further]);
