/**
 * The stages of one build: collect the arguments, create, collect the members, wire and initialise.
 * Each takes the result of the one before, at once or when it arrives, so sync and async builds are
 * the same code.
 */

import { describe } from '../../errors.js';
import type { Name } from '../../names.js';
import { withArguments } from '../../planning/arguments.js';
import { invalid } from '../../planning/faults.js';
import { type Member, type Plan, planOf } from '../../planning/plan.js';
import { membersOf } from '../../planning/properties.js';
import { callStrategy, type Factory, InstanceFactoryOptions } from '../../registration/factory.js';
import { isMaker, type Maker, type Source } from '../../registration/records.js';
import { hasSettings, interceptorsFor } from '../../registration/settings.js';
import { type Callable, isFunction } from '../../values.js';
import type { Container, Frame } from '../model.js';
import { state } from '../state.js';
import { waitingOf } from '../waiting/joining.js';
import { all, andThen, awaited, Pending } from '../waiting/pending.js';
import { faultAt, pathOf } from './frames.js';
import { applyMembers, callHook } from './members.js';
import { intercepted } from './observers.js';
import { fail, follow, succeed } from './outcome.js';

/** Gets the value of a source. It is passed in, as getting one may in turn need a build. */
export type Evaluate = (container: Container, source: Source, asker: Frame | undefined) => unknown;

/** Where a build starts, or goes on after it had to wait. */
type Stage = 'type' | 'arguments' | 'creation' | 'members' | 'wiring';

/** Runs `action` as the current build, unless that has failed in the meantime. */
function within(frame: Frame, action: () => unknown): unknown {
  const failure = frame.waiting?.failure;
  if (failure) throw failure[0];
  const outer = state.current;
  state.current = frame;
  try {
    return action();
  } finally {
    state.current = outer;
  }
}

/** The stages are called from here, not by each other, as every call is repeated at each level of a graph. */
function runStages(frame: Frame, evaluate: Evaluate, first: Stage, input?: unknown): unknown {
  let value = input;
  let stage = first;
  if (stage === 'type') {
    value = findType(frame, evaluate);
    stage = 'arguments';
  }
  if (stage === 'arguments' && !(value instanceof Pending)) {
    value = collectArguments(frame, value, evaluate);
    stage = 'creation';
  }
  if (stage === 'creation' && !(value instanceof Pending)) {
    value = create(frame, value as unknown[]);
    stage = 'members';
  }
  if (stage === 'members' && !(value instanceof Pending)) {
    value = collectMembers(frame, value, evaluate);
    stage = 'wiring';
  }
  return value instanceof Pending ? runLater(frame, evaluate, stage, value) : wire(frame, value);
}

const runLater = (frame: Frame, evaluate: Evaluate, first: Stage, input: Pending): unknown =>
  andThen(input, (value) => within(frame, () => runStages(frame, evaluate, first, value)));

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

function findType(frame: Frame, evaluate: Evaluate): unknown {
  const { type } = frame.registration.provider as Maker;
  frame.phase = 'arguments';
  return isFunction(type) ? type : evaluate(frame.container, type, frame);
}

function collectArguments(frame: Frame, type: unknown, evaluate: Evaluate): unknown {
  const { container, extra } = frame;
  if (!isFunction(type)) {
    throw faultAt(frame, invalid(`its $ref must name a class or function, not ${describe(type)}.`));
  }
  frame.plan = planOf(container, frame.registration, type);
  const sources =
    extra === undefined ? frame.plan.args : withArguments(container, frame.plan.args, extra);
  return evaluateAll(container, sources, frame, evaluate);
}

/** Spreading an array costs as much as a small constructor does. */
function construct(type: Callable, args: unknown[]): unknown {
  if (args.length === 0) return new type();
  if (args.length === 1) return new type(args[0]);
  if (args.length === 2) return new type(args[0], args[1]);
  return new type(...args);
}

function fromFactory(
  frame: Frame,
  factory: Factory,
  type: Callable,
  parameters: unknown[],
): unknown {
  const { name } = frame.registration;
  const options = new InstanceFactoryOptions({ name, type, parameters });
  const instance = callStrategy(factory, 'create', options);
  if (instance !== undefined && instance !== null) return instance;
  throw faultAt(frame, invalid(`its factory must return the instance, not ${instance}.`));
}

function create(frame: Frame, args: unknown[]): unknown {
  const { type, call, factory } = frame.plan as Plan;
  frame.phase = 'running';
  frame.values = args;
  if (factory !== undefined) return fromFactory(frame, factory, type, args);
  return call === undefined ? construct(type, args) : awaited(call(...args));
}

function collectMembers(frame: Frame, instance: unknown, evaluate: Evaluate): unknown {
  const members = membersOf(
    frame.container,
    frame.plan as Plan,
    instance,
    frame.values as unknown[],
  );
  frame.instance = instance;
  if (!members.length) return undefined;
  frame.members = members;
  frame.phase = 'members';
  const sources = members.map((member) => member.source);
  return evaluateAll(frame.container, sources, frame, evaluate);
}

function wire(frame: Frame, values: unknown): unknown {
  const group = frame.waiting?.group;
  frame.values = values as unknown[];
  if (group !== undefined) return wireGroup(frame, group);
  if (frame.members !== undefined) setMembers(frame);
  return initialise(frame);
}

/** In a group, the last to have its members wires all, and then initialises all. */
function wireGroup(frame: Frame, group: Frame[]): unknown {
  waitingOf(frame).collected = true;
  let ready: unknown;
  if (group.every((member) => member.waiting?.collected)) {
    // The one that was asked for comes last, as it would without the cycle.
    group.reverse().forEach(setMembers);
    for (const member of group) {
      ready = andThen(ready, () => within(member, () => initialise(member)));
    }
  }
  return andThen(ready, () => frame.instance);
}

function setMembers(frame: Frame): void {
  frame.phase = 'running';
  const { instance, members, values } = frame;
  frame.hookArgs = applyMembers(instance, members as Member[], values as unknown[], () =>
    pathOf(frame),
  );
}

function initialise(frame: Frame): unknown {
  const hook = frame.registration.hooks?.init;
  return hook ? runInit(frame, hook) : initialised(frame);
}

function runInit(frame: Frame, hook: Name | Callable): unknown {
  const { instance, container, hookArgs } = frame;
  const result = callHook(hook, instance, container.host, hookArgs?.init, () => pathOf(frame));
  return andThen(awaited(result), () => initialised(frame));
}

function initialised(frame: Frame): unknown {
  frame.initialised = true;
  return frame.instance;
}

/** Makes what a value or an alias stands for. */
function passOn(frame: Frame, evaluate: Evaluate): unknown {
  const source = frame.registration.provider as Source;
  if (source.kind === 'value') {
    frame.instance = source.value;
    return initialise(frame);
  }
  frame.phase = 'arguments';
  return evaluate(frame.container, source, frame);
}

/** The whole making inside its interceptors, if it has any. */
function wrapped(frame: Frame, evaluate: Evaluate): (() => unknown) | undefined {
  const { container, registration } = frame;
  const interceptors = interceptorsFor(container, registration.name);
  // An alias makes nothing; what it names is intercepted under its own name.
  if (!interceptors.length || registration.provider.kind === 'ref') return undefined;
  // Bound functions take no stack.
  const make = (isMaker(registration.provider) ? runStages : passOn).bind(
    null,
    frame,
    evaluate,
    'type',
  );
  return intercepted(frame, interceptors, within.bind(null, frame, make));
}

const succeedLater = (frame: Frame, made: Pending): Pending =>
  follow(frame, andThen(made, (value) => within(frame, () => succeed(frame, value))) as Pending);

/** Runs a build from its start, or from where its function has already returned `promise`. */
export function build(frame: Frame, evaluate: Evaluate, promise?: Promise<unknown>): unknown {
  const outer = state.current;
  state.current = frame;
  try {
    const make = hasSettings(frame.container) ? wrapped(frame, evaluate) : undefined;
    let made: unknown;
    if (promise !== undefined) made = runStages(frame, evaluate, 'members', awaited(promise));
    else if (make !== undefined) made = make();
    else if (isMaker(frame.registration.provider)) made = runStages(frame, evaluate, 'type');
    else made = passOn(frame, evaluate);
    return made instanceof Pending ? succeedLater(frame, made) : succeed(frame, made);
  } catch (error) {
    throw fail(frame, error);
  } finally {
    state.current = outer;
  }
}
