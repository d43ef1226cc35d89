/** The stages of a build that run the user's code. The stages that ask for other services are in the interpreter. */

import { describe } from '../../errors.js';
import type { Name } from '../../names.js';
import { invalid } from '../../planning/faults.js';
import { type Plan, planOf } from '../../planning/plan.js';
import { byOrder } from '../../registration/clock.js';
import { callStrategy, type Factory, InstanceFactoryOptions } from '../../registration/factory.js';
import { type Callable, isFunction } from '../../values.js';
import { VIEW } from '../container.js';
import type { Instance } from '../instance.js';
import { andThen, awaited } from '../pending.js';
import type { Build } from './build.js';
import { runningAsker, setRunning } from './caller.js';
import { applyMembers, callHook } from './members.js';
import { faultAt, pathOf } from './path.js';
import type { Group } from './wait-graph.js';

/**
 * Each stage takes the result of the one before, at once or when that arrives.
 *
 *     stage       takes                      gives
 *     type                                   the class or function
 *     arguments   the class or function      its arguments
 *     creation    the arguments              the object
 *     members     the object                 the values of its properties and calls
 *     wiring      those values
 *     init                                   the end of its init hook
 *     result                                 the object
 *     end         the result
 */
export type Stage =
  'type' | 'arguments' | 'creation' | 'members' | 'wiring' | 'init' | 'result' | 'end';

export function choosePlan(build: Build, type: unknown): Plan {
  if (!isFunction(type))
    throw faultAt(build, invalid(`its $ref must name a class or function, not ${describe(type)}.`));
  const plan = planOf(build.container, build.registration, type);
  build.follow(plan);
  return plan;
}

/** Makes an object with the user's factory. */
export function fromFactory(
  name: Name,
  factory: Factory,
  type: Callable,
  args: unknown[],
): unknown {
  const options = new InstanceFactoryOptions();
  options.name = name;
  options.type = type;
  options.parameters = args;
  const instance = callStrategy(factory, 'create', options);
  if (instance !== undefined && instance !== null) return instance;
  throw faultAt(runningAsker(), invalid(`its factory must return the instance, not ${instance}.`));
}

/** Gives the object, or a `Pending` of it. */
export function instantiate(name: Name, { type, call, factory }: Plan, args: unknown[]): unknown {
  if (factory) return fromFactory(name, factory, type, args);
  return call ? awaited(call(...args)) : new type(...args);
}

export function create(build: Build, args: unknown[]): unknown {
  build.enter('running');
  build.gotArguments(args);
  return instantiate(build.registration.name, build.plan as Plan, args);
}

export function setMembers(build: Build): void {
  const { value, members, memberValues = [] } = build;
  build.enter('running');
  if (members)
    build.gotHookArguments(applyMembers(value, members, memberValues, () => pathOf(build)));
}

/**
 * Whether an init hook gets a view instead of the resolver. Only a view can detect a cycle that the hook closes after
 * an `await`.
 */
export const needsView = (hook: Name | Callable, dependent: Instance | undefined): boolean =>
  dependent?.isReady === false && isFunction(hook) && hook.length !== 1;

export function initialise(build: Build): unknown {
  const { value, container, registration, plan, dependent } = build;
  const hook = registration.hooks?.init;
  if (!hook) return undefined;
  // A factory returns an object that is open already. An object from `new` is open only after its init hook.
  build.setOpened(!!(plan?.call ?? plan?.factory));
  const resolver = needsView(hook, dependent) ? container.host[VIEW](build) : container.host;
  const result = callHook(hook, value, resolver, build.hookArgs?.init, () => pathOf(build));
  return andThen(awaited(result), () => build.setOpened(true));
}

/** A build can fail while it is suspended: together with its cycle, or because its interceptor throws. */
export function throwIfFailed({ failure }: Build): void {
  if (failure) throw failure[0];
}

function runFor(build: Build, stage: (build: Build) => unknown): unknown {
  throwIfFailed(build);
  const outer = setRunning(build);
  try {
    return stage(build);
  } finally {
    setRunning(outer);
  }
}

/**
 * Called for each member of a cycle that has collected its members. The last call wires all of them, and then
 * initialises all.
 */
export function wireCycle(cycle: Group): unknown {
  cycle.noteCollected();
  if (cycle.isCollecting) return undefined;
  // The service that was resolved comes last, as it would without the cycle.
  const members = cycle.sortMembers((a, b) =>
    byOrder(b.instance as Instance, a.instance as Instance),
  );
  for (const member of members) runFor(member, setMembers);
  let ready: unknown;
  for (const member of members) ready = andThen(ready, () => runFor(member, initialise));
  return ready;
}
