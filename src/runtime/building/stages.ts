/**
 * The stages of one build. Each takes the result of the one before, at once or when it arrives, so
 * sync and async builds are the same code. Compiled code may hand a build over at any stage.
 */

import { describe } from '../../errors.js';
import type { Name } from '../../names.js';
import { withArguments } from '../../planning/arguments.js';
import { invalid } from '../../planning/faults.js';
import { type Plan, planOf } from '../../planning/plan.js';
import { membersOf } from '../../planning/properties.js';
import { byOrder } from '../../registration/clock.js';
import type { Maker, Source } from '../../registration/records.js';
import { interceptorsOf } from '../../registration/settings.js';
import { type Callable, isFunction } from '../../values.js';
import { enter } from '../lifecycle/running.js';
import { applyMembers, callHook } from '../members.js';
import { type Container, VIEW } from '../model/container.js';
import { type Frame, faultAt, pathOf } from '../model/frames.js';
import type { Instance } from '../model/instances.js';
import { all, andThen, awaited, Pending, whenSettled } from '../model/pending.js';
import { state } from '../state.js';
import type { Group } from '../waiting/groups.js';
import { fromFactory } from './creation.js';
import { intercepted } from './observers.js';
import { discard, fail, failPart, succeed } from './outcome.js';

/** Gets the value of a source. It is passed in, as getting one may in turn need a build. */
export type Evaluate = (container: Container, source: Source, asker: Frame | undefined) => unknown;

const TYPE = 0;
const ARGUMENTS = 1;
export const CREATION = 2;
export const MEMBERS = 3;
export const WIRING = 4;
export const INIT = 5;
export const RESULT = 6;
/** Nothing is left to do: the input is the result. */
export const END = 7;

/** Starts every source before waiting for any. */
export function evaluateAll(
  container: Container,
  sources: Source[],
  asker: Frame | undefined,
  evaluate: Evaluate,
): unknown[] | Pending {
  const values = new Array<unknown>(sources.length);
  for (let index = 0; index < values.length; index++) {
    values[index] = evaluate(container, sources[index] as Source, asker);
  }
  return all(values);
}

/** Gives the sources of the arguments. */
function plan(frame: Frame, type: unknown): Source[] {
  const { container, registration, extra } = frame;
  if (!isFunction(type)) {
    throw faultAt(frame, invalid(`its $ref must name a class or function, not ${describe(type)}.`));
  }
  frame.plan = planOf(container, registration, type);
  return extra ? withArguments(container, frame.plan.args, extra) : frame.plan.args;
}

function create(frame: Frame, args: unknown[]): unknown {
  const { type, call, factory } = frame.plan as Plan;
  frame.doing = 'running';
  frame.values = args;
  if (factory) return fromFactory(frame.registration.name, factory, type, args);
  return call ? awaited(call(...args)) : new type(...args);
}

function collectMembers(frame: Frame, value: unknown, evaluate: Evaluate): unknown {
  frame.value = value;
  frame.opened = true;
  const members = membersOf(frame.container, frame.plan as Plan, value, frame.values as unknown[]);
  if (!members.length) return undefined;
  frame.members = members;
  frame.doing = 'members';
  const sources = members.map((member) => member.source);
  return evaluateAll(frame.container, sources, frame, evaluate);
}

function setMembers(frame: Frame): void {
  const { value, members, values } = frame;
  frame.doing = 'running';
  if (members) {
    frame.hookArgs = applyMembers(value, members, values as unknown[], () => pathOf(frame));
  }
}

/** Only a view can tell, after an `await`, that an init hook asks for what is waiting for it. */
export const needsView = (hook: Name | Callable, holder: Instance | undefined): boolean =>
  holder?.ready === false && isFunction(hook) && hook.length !== 1;

function initialise(frame: Frame): unknown {
  const { value, container, registration, plan, holder } = frame;
  const hook = registration.hooks?.init;
  if (!hook) return undefined;
  // A factory has opened what it returns, but what `new` gives is opened by its init hook.
  frame.opened = !!(plan?.call ?? plan?.factory);
  const resolver = needsView(hook, holder) ? container.host[VIEW](frame) : container.host;
  const result = callHook(hook, value, resolver, frame.hookArgs?.init, () => pathOf(frame));
  return andThen(awaited(result), () => {
    frame.opened = true;
  });
}

/** In a cycle, the last to have its members wires all, and then initialises all. */
function wireCycle(group: Group): unknown {
  if (++group.collected < group.members.length) return undefined;
  // The one that was asked for comes last, as it would without the cycle.
  const members = group.members.sort((a, b) =>
    byOrder(b.instance as Instance, a.instance as Instance),
  );
  for (const member of members) within(member, setMembers);
  let ready: unknown;
  for (const member of members) ready = andThen(ready, () => within(member, initialise));
  return ready;
}

function within(frame: Frame, action: (frame: Frame) => unknown): unknown {
  const outer = state.current;
  refuseFailed(frame);
  state.current = frame;
  try {
    return action(frame);
  } finally {
    state.current = outer;
  }
}

/** A build may fail while it waits: with the rest of its cycle, or by its interceptor. */
function refuseFailed({ waiting }: Frame): void {
  if (waiting?.failure) throw waiting.failure[0];
}

/**
 * Runs a build from `first` on, and gives its result or a `Pending` of that. Inside interceptors it
 * is only `part` of the build, and neither caches a result nor ends in failure.
 */
export function runStages(
  frame: Frame,
  evaluate: Evaluate,
  first: number,
  input: unknown,
  part?: boolean,
): unknown {
  const outer = state.current;
  state.current = frame;
  let stage = first;
  let value = input;
  try {
    if (stage === MEMBERS && frame.waiting?.failure) discard(frame, value);
    refuseFailed(frame);
    // The stages are called from here, not by each other, as every call is repeated at each level.
    while (stage < END && !(value instanceof Pending)) {
      const { container, registration, waiting } = frame;
      switch (stage++) {
        case TYPE: {
          const { type } = registration.provider as Maker;
          frame.doing = 'arguments';
          value = isFunction(type) ? type : evaluate(container, type, frame);
          break;
        }
        case ARGUMENTS:
          value = evaluateAll(container, plan(frame, value), frame, evaluate);
          break;
        case CREATION:
          value = create(frame, value as unknown[]);
          break;
        case MEMBERS:
          value = collectMembers(frame, value, evaluate);
          if (!frame.members) stage = registration.hooks?.init ? INIT : RESULT;
          break;
        case WIRING:
          frame.values = value as unknown[];
          if (waiting?.group.cyclic) stage = RESULT;
          value = waiting?.group.cyclic ? wireCycle(waiting.group) : setMembers(frame);
          break;
        case INIT:
          value = initialise(frame);
          break;
        default:
          value = frame.value;
      }
    }
    if (value instanceof Pending) return suspend(frame, evaluate, stage, value, part);
    return part ? value : succeed(frame, value);
  } catch (error) {
    throw (part ? failPart : fail)(frame, error);
  } finally {
    state.current = outer;
  }
}

function suspend(
  frame: Frame,
  evaluate: Evaluate,
  stage: number,
  input: Pending,
  part?: boolean,
): Pending {
  const pending = whenSettled(input, (outcome, failed) => {
    if (failed) throw (part ? failPart : fail)(frame, outcome);
    return runStages(frame, evaluate, stage, outcome, part);
  });
  if (!part) enter(frame);
  frame.pending = pending;
  pending.frame = frame;
  return pending;
}

/** What gives a build's result, if that is more than its stages: an alias's target, or interceptors. */
function makerOf(frame: Frame, evaluate: Evaluate, first: number): (() => unknown) | undefined {
  const { container, registration } = frame;
  const { provider } = registration;
  // Bound functions take no stack.
  if (provider.kind === 'ref') {
    frame.doing = 'arguments';
    return evaluate.bind(null, container, provider, frame);
  }
  if (provider.kind === 'value') frame.value = provider.value;
  const interceptors = interceptorsOf(container, registration);
  return (
    interceptors &&
    intercepted(frame, interceptors, runStages.bind(null, frame, evaluate, first, undefined, true))
  );
}

/** Runs a build from its start. */
export function build(frame: Frame, evaluate: Evaluate): unknown {
  const first = frame.registration.provider.kind === 'value' ? INIT : TYPE;
  const make = makerOf(frame, evaluate, first);
  if (!make) return runStages(frame, evaluate, first, undefined);
  const outer = state.current;
  state.current = frame;
  let made: unknown;
  try {
    made = make();
  } catch (error) {
    throw fail(frame, error);
  } finally {
    state.current = outer;
  }
  return runStages(frame, evaluate, END, made);
}
