/**
 * The recursion: `evaluate` gets the value of an argument or a property, `obtain` takes a service from its cache or
 * begins its build, and `runStages` evaluates the dependencies of that build. Any result may be a `Pending`.
 */

import { type Name, RESOLVER_NAME, SIGNAL_NAME } from '../../names.js';
import { INCOMPLETE } from '../../planning/faults.js';
import { scopeChangeFor } from '../../protocol.js';
import { type Container, find, findFor, findTagged, VIEW } from '../container.js';
import { targetsOf } from '../edges.js';
import { dependOn } from '../instance.js';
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
import { create, initialise, keepObject, type Stage } from './stages.js';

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
  return absent(container, name, asker, isOptional);
}

/** The answer for a name that is not registered, or is only declared with `fromScope()`. */
function absent(
  container: Container,
  name: Name,
  asker: Asker | undefined,
  isOptional: boolean | undefined,
): undefined {
  if (!isOptional) throw faultAt(asker, notRegistered(container, name), name);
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
  const { lifetime } = registration;
  if (!lifetime) return buildNew(container, registration, asker);
  const isScoped = lifetime === 'scoped';
  if (isScoped) {
    refuseCapture(container, registration, asker);
    if (registration.provider === 'supplied')
      return absent(container, registration.name, asker, isOptional);
  }
  const known = isScoped ? container.lifecycle.scoped.get(registration) : registration.cached;
  if (asker?.dependent) {
    dependOn(asker.dependent, registration.given);
    dependOn(asker.dependent, known);
  }
  if (!known) return buildNew(isScoped ? container : registration.owner, registration, asker);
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
  const result = inOwnScope
    ? inOwnScope(runStages, build, 'arguments')
    : runStages(build, 'arguments');
  if (build.isDone) return result;
  // A disposal waits for a later build only if that build uses a service which is about to be disposed.
  if (isBeforeDisposal || build.instance?.dependencies) addTask(lifecycle, endOf(build));
  // The first to ask for a singleton waits as all others do, and so goes on in its own async context.
  return waitFor(build, isSingleton ? join(build, asker) : (result as Pending), asker);
}

const isReadyOnCreation = ({ props, init }: Registration): boolean => !props.length && !init;

const lacksList = ({ unlisted, params }: Registration): boolean =>
  !!unlisted && (unlisted === 'annotated' || !params);

/** Runs a build from the stage `first` on. If a stage has to wait, this returns a `Pending` and the rest runs later. */
function runStages(build: Build, first: Stage, input?: unknown): unknown {
  const { registration } = build;
  const outer = setRunning(build);
  let stage = first;
  let value = input;
  try {
    while (true) {
      switch (stage) {
        case 'arguments':
          if (lacksList(registration)) throw faultAt(build, NO_LIST);
          value = evaluateAll(build, registration.params);
          stage = 'creation';
          break;
        case 'creation':
          value = create(build, value as unknown[]);
          // The fast path: `new` is never async, and most classes need none of the later stages.
          if (registration.provider === 'class' && isReadyOnCreation(registration))
            return succeed(build, value);
          stage = 'members';
          break;
        case 'members':
          if (isReadyOnCreation(registration)) return succeed(build, value);
          keepObject(build, value);
          value = evaluateAll(build, registration.props);
          stage = 'init';
          break;
        case 'init':
          value = initialise(build, value as unknown[]);
          stage = 'result';
          break;
        case 'result':
          return succeed(build, build.value);
      }
      if (isPending(value)) return suspend(build, stage, value);
    }
  } catch (error) {
    throw fail(build, error);
  } finally {
    setRunning(outer);
  }
}

const suspend = (build: Build, next: Stage, input: Pending): Pending =>
  whenSettled(input, (outcome, failed) => {
    if (failed) throw fail(build, outcome);
    return runStages(build, next, outcome);
  });
