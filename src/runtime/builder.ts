/**
 * The stages of one build: collect the arguments, create, collect the members, wire, initialise.
 * Each stage hands its result to the next through `step`, at once or when it arrives, so sync and
 * async builds are the same code.
 */

import { describe } from '../errors.js';
import { withArguments } from '../planning/arguments.js';
import { invalid } from '../planning/faults.js';
import { type Plan, planOf } from '../planning/plan.js';
import { membersOf } from '../planning/properties.js';
import { callStrategy, InstanceFactoryOptions } from '../registration/factory.js';
import { isMaker, type Source } from '../registration/records.js';
import { interceptorsFor } from '../registration/settings.js';
import { isFunction } from '../values.js';
import { faultAt, pathOf } from './frames.js';
import { applyMembers, callHook } from './members.js';
import type { Frame, Scope } from './model.js';
import { intercepted } from './observers.js';
import { fail, follow, succeed } from './outcome.js';
import { all, andThen, awaited, Pending } from './pending.js';
import { state } from './state.js';
import { waitingOf } from './waiting.js';

/** Gets the value of a source. It is passed in, as getting one may in turn need a build. */
export type Evaluate = (scope: Scope, source: Source, asker: Frame | undefined) => unknown;

type Stage<T> = (frame: Frame, value: T, evaluate: Evaluate) => unknown;

/** Runs a stage as the current build. */
function enter<T>(frame: Frame, value: T, stage: Stage<T>, evaluate: Evaluate): unknown {
  const failure = frame.waiting?.failure;
  if (failure) throw failure[0];
  const outer = state.current;
  state.current = frame;
  try {
    return stage(frame, value, evaluate);
  } finally {
    state.current = outer;
  }
}

function later<T>(frame: Frame, value: Pending, stage: Stage<T>, evaluate: Evaluate): unknown {
  return andThen(value, (arrived) => enter(frame, arrived as T, stage, evaluate));
}

function step<T>(frame: Frame, value: T | Pending, stage: Stage<T>, evaluate: Evaluate): unknown {
  return value instanceof Pending
    ? later(frame, value, stage, evaluate)
    : stage(frame, value, evaluate);
}

/** Starts every source before waiting for any. */
export function evaluateAll(
  scope: Scope,
  sources: Source[],
  asker: Frame | undefined,
  evaluate: Evaluate,
): unknown[] | Pending {
  const values = new Array<unknown>(sources.length);
  for (let index = 0; index < values.length; index++) {
    values[index] = evaluate(scope, sources[index] as Source, asker);
  }
  return all(values);
}

function start(frame: Frame, _: unknown, evaluate: Evaluate): unknown {
  const { provider } = frame.registration;
  frame.phase = 'arguments';
  if (provider.kind === 'value') {
    frame.instance = provider.value;
    return wire(frame, undefined);
  }
  if (!isMaker(provider)) return evaluate(frame.scope, provider as Source, frame);
  const { type } = provider;
  return isFunction(type)
    ? collectArguments(frame, type, evaluate)
    : step(frame, evaluate(frame.scope, type, frame), collectArguments, evaluate);
}

function collectArguments(frame: Frame, type: unknown, evaluate: Evaluate): unknown {
  const { scope, extra } = frame;
  if (!isFunction(type)) {
    throw faultAt(frame, invalid(`its $ref must name a class or function, not ${describe(type)}.`));
  }
  frame.plan = planOf(scope, frame.registration, type);
  const sources = extra ? withArguments(scope, frame.plan.args, extra) : frame.plan.args;
  return step(frame, evaluateAll(scope, sources, frame, evaluate), create, evaluate);
}

function create(frame: Frame, args: unknown[], evaluate: Evaluate): unknown {
  const { type, call, factory } = frame.plan as Plan;
  const { name } = frame.registration;
  frame.phase = 'running';
  frame.values = args;
  let instance: unknown;
  if (factory) {
    const options = new InstanceFactoryOptions({ name, type, parameters: args });
    instance = callStrategy(factory, 'create', options);
    if (instance === undefined || instance === null) {
      throw faultAt(frame, invalid(`its factory must return the instance, not ${instance}.`));
    }
  } else {
    instance = call ? awaited(call(...args)) : new type(...args);
  }
  return step(frame, instance, collectMembers, evaluate);
}

function collectMembers(frame: Frame, instance: unknown, evaluate: Evaluate): unknown {
  const members = membersOf(frame.scope, frame.plan as Plan, instance, frame.values as unknown[]);
  frame.instance = instance;
  if (!members.length) return wire(frame, undefined);
  frame.members = members;
  frame.phase = 'members';
  const sources = members.map((member) => member.source);
  return step(frame, evaluateAll(frame.scope, sources, frame, evaluate), wire, evaluate);
}

/** In a group, the last to have its members wires all, and then initialises all. */
function wire(frame: Frame, values: unknown): unknown {
  const group = frame.waiting?.group;
  frame.values = values as unknown[];
  if (!group) {
    setMembers(frame);
    return initialise(frame);
  }
  waitingOf(frame).collected = true;
  let ready: unknown;
  if (group.every((member) => member.waiting?.collected)) {
    // The one that was asked for comes last, as it would without the cycle.
    group.reverse().forEach(setMembers);
    for (const member of group) {
      ready = andThen(ready, () => enter(member, undefined, initialise, undefined as never));
    }
  }
  return andThen(ready, () => frame.instance);
}

function setMembers(frame: Frame): void {
  frame.phase = 'running';
  if (!frame.members) return;
  const { instance, members, values } = frame;
  frame.hookArgs = applyMembers(instance, members, values as unknown[], () => pathOf(frame));
}

function initialise(frame: Frame): unknown {
  const hook = frame.registration.hooks?.init;
  if (!hook) return initialised(frame);
  const { instance, scope, hookArgs } = frame;
  const result = callHook(hook, instance, scope.host, hookArgs?.init, () => pathOf(frame));
  return andThen(awaited(result), () => initialised(frame));
}

function initialised(frame: Frame): unknown {
  frame.initialised = true;
  return frame.instance;
}

/** The whole making inside its interceptors, if it has any. */
function wrapped(frame: Frame, evaluate: Evaluate): (() => unknown) | undefined {
  const { scope, registration } = frame;
  const interceptors = interceptorsFor(scope, registration.name);
  // An alias makes nothing; what it names is intercepted under its own name.
  if (!interceptors.length || registration.provider.kind === 'ref') return undefined;
  // Bound rather than wrapped: each call on this path costs stack at every level of a deep graph.
  return intercepted(frame, interceptors, enter.bind(null, frame, undefined, start, evaluate));
}

/** Runs a build from its start, or from where its function has already returned `promise`. */
export function build(frame: Frame, evaluate: Evaluate, promise?: Promise<unknown>): unknown {
  const outer = state.current;
  state.current = frame;
  try {
    const make = wrapped(frame, evaluate);
    let made: unknown;
    if (promise) made = step(frame, awaited(promise), collectMembers, evaluate);
    else made = make ? make() : start(frame, undefined, evaluate);
    const result = step(frame, made, succeed, evaluate);
    return result instanceof Pending ? follow(frame, result) : result;
  } catch (error) {
    throw fail(frame, error);
  } finally {
    state.current = outer;
  }
}
