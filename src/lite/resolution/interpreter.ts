/**
 * The recursion: `evaluate` gets the value of an argument or a property, `obtain` takes a service from its cache or
 * begins its build, and `runStages` evaluates the dependencies of that build. Any result may be a `Pending`.
 */

import { type Name, RESOLVER_NAME, SIGNAL_NAME } from '../../names.js';
import { INCOMPLETE } from '../../planning/faults.js';
import { scopeChangeFor } from '../../protocol.js';
import { type Container, find, findFor, findTagged, VIEW } from '../container.js';
import { targetsOf } from '../edges.js';
import { dependOn, type Instance } from '../instance.js';
import { addTask, isDisposing } from '../lifecycle/lifecycle.js';
import { all, isPending, type Pending, whenSettled } from '../pending.js';
import type { Registration, Slot } from '../registration.js';
import {
  type Asker,
  Build,
  callerFor,
  markBegun,
  markDone,
  remember,
  setCollecting,
} from './build.js';
import { askerOf, setRunning } from './caller.js';
import { EMPTY_SLOT, NO_LIST, notRegistered } from './faults.js';
import { refuseCapture, refuseDeadlock, refuseToBegin, refuseWhileClosing } from './guards.js';
import { endOf, join, requireReady, waitFor } from './joining.js';
import { fail, succeed } from './outcome.js';
import { faultAt } from './path.js';
import { create, initialise, keepObject } from './stages.js';

/** Resolves a name. `found` is its registration, if it has one. */
export function lookUp(
  container: Container,
  name: Name,
  asker: Asker | undefined,
  found = find(container, name),
  isOptional?: boolean,
): unknown {
  if (found) return obtain(container, found, asker, isOptional);
  if (name === RESOLVER_NAME) return container.host[VIEW](asker);
  if (name === SIGNAL_NAME) return container.lifecycle.signal;
  if (isOptional) return undefined;
  throw faultAt(asker, notRegistered(container, name, false), name);
}

export const obtainTagged = (container: Container, tag: Name, asker?: Asker): unknown =>
  all(findTagged(container, tag).map((each) => obtain(container, each, asker)));

function lazyReference(name: Name, build: Build): () => unknown {
  const { container, dependent } = build;
  const target = find(container, name);
  if (target) refuseCapture(container, target, build);
  dependOn(dependent, target);
  // Marked as done, so that `askerOf` makes a new caller for each call.
  const via = callerFor(container, dependent);
  markDone(via);
  return () => {
    const asker = askerOf(via);
    return requireReady(lookUp(container, name, asker), asker);
  };
}

function evaluate(slot: Slot, build: Build): unknown {
  const { container } = build;
  const { source } = slot;
  switch (source?.kind) {
    case 'value':
      return source.value;
    case 'ref': {
      const found = findFor(slot, container, source.name);
      return lookUp(container, source.name, build, found, source.absent !== 'error');
    }
    case 'tagged':
      return obtainTagged(container, source.name, build);
    case 'lazy':
      return lazyReference(source.name, build);
    case 'bound':
      for (const target of targetsOf(container, source)) dependOn(build.dependent, target);
      return source.bindTo(container.host);
    default:
      throw faultAt(build, EMPTY_SLOT);
  }
}

const NO_SLOTS: Slot[] = [];

/** Starts every slot before waiting for any. */
function evaluateAll(build: Build, slots: readonly Slot[] = NO_SLOTS): unknown {
  const values = new Array<unknown>(slots.length);
  setCollecting(build, true);
  for (let index = 0; index < slots.length; index++)
    values[index] = evaluate(slots[index] as Slot, build);
  return build.waits ? all(values) : values;
}

/** The instance of one registration. */
export function obtain(
  container: Container,
  registration: Registration,
  asker?: Asker,
  isOptional?: boolean,
): unknown {
  const { name, lifetime } = registration;
  if (!lifetime) return buildNew(container, registration, asker);
  if (lifetime === 'singleton')
    return obtainCached(registration.owner, registration, registration.cached, asker);
  refuseCapture(container, registration, asker);
  if (registration.provider !== 'supplied')
    return obtainCached(
      container,
      registration,
      container.lifecycle.scoped.get(registration),
      asker,
    );
  if (isOptional) return undefined;
  throw faultAt(asker, notRegistered(container, name, true), name);
}

/** A singleton or a scoped service. `known` is its instance in the cache of `home`, if its build has begun. */
function obtainCached(
  home: Container,
  registration: Registration,
  known: Instance | undefined,
  asker: Asker | undefined,
): unknown {
  if (asker?.dependent) {
    dependOn(asker.dependent, registration.given);
    dependOn(asker.dependent, known);
  }
  if (!known) return buildNew(home, registration, asker);
  return known.isReady ? known.value : joinUnderWay(known.build as Build, asker);
}

function joinUnderWay(build: Build, asker: Asker | undefined): Pending {
  refuseDeadlock(build, asker);
  return waitFor(build, join(build, asker), asker);
}

function begin(container: Container, registration: Registration, asker: Asker | undefined): Build {
  const build = new Build(container, registration, asker);
  refuseToBegin(build);
  if (registration.lifetime || registration.dispose) {
    refuseWhileClosing(build);
    remember(build);
  }
  markBegun(build);
  return build;
}

function buildNew(
  container: Container,
  registration: Registration,
  asker: Asker | undefined,
): unknown {
  const { name, provider, lifetime } = registration;
  if (!provider) throw faultAt(asker, INCOMPLETE, name);
  const { lifecycle } = container;
  const isBeforeDisposal = !isDisposing(lifecycle);
  const build = begin(container, registration, asker);
  const isSingleton = lifetime === 'singleton';
  const inOwnScope = isSingleton && scopeChangeFor(container);
  const result = inOwnScope ? inOwnScope(argumentsStage, build) : argumentsStage(build);
  if (build.isDone) return result;
  // A disposal waits for a later build only if that build uses a service which is about to be disposed.
  if (isBeforeDisposal || build.instance?.dependencies) addTask(lifecycle, endOf(build));
  // The first to ask for a singleton waits as all others do, and so goes on in its own async context.
  return waitFor(build, isSingleton ? join(build, asker) : (result as Pending), asker);
}

const lacksList = ({ unlisted, params }: Registration): boolean =>
  !!unlisted && (unlisted === 'annotated' || !params);

/**
 * A stage takes the result of the stage before it, and ends by calling the next one: at once, or through `suspend`
 * if it has to wait. The order is `argumentsStage`, `creationStage`, `membersStage`, `initStage`, `resultStage`.
 */
type Stage = (build: Build, input: unknown) => unknown;

/** This stage runs outside `runStages`: it calls none of the user's code, and each frame of the recursion costs time. */
function argumentsStage(build: Build): unknown {
  let args: unknown;
  try {
    if (lacksList(build.registration)) throw faultAt(build, NO_LIST);
    args = evaluateAll(build, build.registration.params);
  } catch (error) {
    throw fail(build, error);
  }
  return isPending(args)
    ? suspend(build, args, creationStage)
    : runStages(build, creationStage, args);
}

function creationStage(build: Build, args: unknown): unknown {
  const object = create(build, args as unknown[]);
  const mustWait = build.registration.provider === 'function' && isPending(object);
  return mustWait ? suspend(build, object, membersStage) : membersStage(build, object);
}

function membersStage(build: Build, object: unknown): unknown {
  const { props, init } = build.registration;
  if (!props.length && !init) return succeed(build, object);
  keepObject(build, object);
  const values = evaluateAll(build, props);
  return isPending(values) ? suspend(build, values, initStage) : initStage(build, values);
}

function initStage(build: Build, values: unknown): unknown {
  const result = initialise(build, values as unknown[]);
  return isPending(result) ? suspend(build, result, resultStage) : resultStage(build);
}

const resultStage = (build: Build): unknown => succeed(build, build.value);

/** Runs a build from the stage `first` on, and fails the build if a stage throws. */
function runStages(build: Build, first: Stage, input: unknown): unknown {
  const outer = setRunning(build);
  try {
    return first(build, input);
  } catch (error) {
    throw fail(build, error);
  } finally {
    setRunning(outer);
  }
}

const suspend = (build: Build, input: Pending, next: Stage): Pending =>
  whenSettled(input, (outcome, failed) => {
    if (failed) throw fail(build, outcome);
    return runStages(build, next, outcome);
  });
