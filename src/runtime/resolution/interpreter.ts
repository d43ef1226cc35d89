/**
 * The recursion: `evaluate` gets the value of a source, `obtain` takes a service from its cache or begins its build,
 * and `runStages` evaluates the dependencies of that build. A chain of 600 services repeats each of these calls on the
 * stack, so avoid adding one. Any result may be a `Pending`.
 */

import { checkName } from '../../errors.js';
import { CONSUMER_NAME, type Name, SERVICES_NAME, SIGNAL_NAME } from '../../names.js';
import { withArguments } from '../../planning/arguments.js';
import { findTagged, targetsOf } from '../../planning/edges.js';
import { INCOMPLETE, notRegistered } from '../../planning/faults.js';
import { pathToScoped } from '../../planning/lifetimes.js';
import type { Plan } from '../../planning/plan.js';
import { membersOf } from '../../planning/properties.js';
import { scopeChangeFor } from '../../protocol.js';
import { variantOf } from '../../registration/decorators.js';
import { isMaker, type Maker, type Registration, type Source } from '../../registration/records.js';
import { find, isPresent, isRegistered } from '../../registration/registry.js';
import { interceptorsOf } from '../../registration/settings.js';
import {
  assemble,
  type Lazy,
  type Ref,
  ref,
  type Structure,
  standIn,
} from '../../registration/sources.js';
import { isFunction } from '../../values.js';
import {
  type HotName,
  type Interpreter,
  programFor,
  rememberName,
  tableOf,
} from '../compiler/cache.js';
import { type Container, VIEW } from '../container.js';
import { Instance, isPlainValue } from '../instance.js';
import { isRemembered, noteUse } from '../lifecycle/ownership.js';
import { all, andThen, Pending, whenSettled } from '../pending.js';
import { state } from '../state.js';
import { bind } from './bound.js';
import { type Asker, Build } from './build.js';
import {
  askerOf,
  Caller,
  isOutsideCall,
  requireReady,
  runningDependent,
  setRunning,
} from './caller.js';
import { capturingSingleton, refuseCapture, refuseToBegin, refuseToRemember } from './guards.js';
import { announce, intercepted } from './interceptors.js';
import { join } from './joining.js';
import { discard, fail, failAttempt, succeed } from './outcome.js';
import { consumerOf, decorates, faultAt } from './path.js';
import { servicesOf } from './services-proxy.js';
import {
  choosePlan,
  create,
  initialise,
  type Stage,
  setMembers,
  throwIfFailed,
  wireCycle,
} from './stages.js';
import { cycleOf } from './wait-graph.js';

/** The only functions of this file that compiled code calls. */
export const interpreter: Interpreter = { evaluate, resume: runStages };

/** Resolves a name for the user's code. With `mayWait`, the result may be a `Pending`. */
export function ask(container: Container, key: unknown, via?: Asker, mayWait?: boolean): unknown {
  const name = typeof key === 'string' ? key : checkName(mayWait ? 'resolveAsync' : 'resolve', key);
  const hot = tableOf(container).names[name];
  if (hot === undefined || !isOutsideCall(via)) {
    const value = askSlowly(container, name, hot, via, mayWait);
    return mayWait ? value : requireReady(value, via);
  }
  const { program } = hot;
  if (program === undefined) return hot.value;
  if (mayWait) return program.runAwaited(container);
  const value = program.run(container);
  return program.hasWaited ? requireReady(value) : value;
}

function askSlowly(
  container: Container,
  name: Name,
  hot: HotName | undefined,
  via: Asker | undefined,
  mayWait: boolean | undefined,
): unknown {
  if (hot && !hot.program) {
    via?.dependent?.dependOn(hot.instance);
    if (hot.instance) runningDependent()?.dependOn(hot.instance);
    return hot.value;
  }
  const found = find(container, checkName(mayWait ? 'resolveAsync' : 'resolve', name));
  if (found && !hot) rememberName(tableOf(container), found);
  return lookUp(container, ref(name), askerOf(via), found);
}

const assembler =
  (structure: Structure<Source>) =>
  (values: unknown): unknown =>
    assemble(structure, values as unknown[]);

export function evaluate(container: Container, source: Source, asker: Asker | undefined): unknown {
  switch (source.kind) {
    case 'ref':
      return lookUp(container, source, asker);
    case 'value':
      return source.value;
    case 'structure':
      return andThen(evaluateAll(container, source.items, asker), assembler(source));
    case 'tagged':
      return obtainAll(container, findTagged(container, source.name), asker);
    case 'inline':
      return obtain(container, source.registration, asker);
    case 'lazy':
      return lazyReference(container, source, asker);
    case 'bound':
      return bind(container, source, asker?.dependent);
    case 'fault':
      throw faultAt(asker, source);
  }
}

/** Starts every source before waiting for any. */
export function evaluateAll(
  container: Container,
  sources: Source[],
  asker: Asker | undefined,
): unknown[] | Pending {
  const values = new Array<unknown>(sources.length);
  for (let index = 0; index < values.length; index++)
    values[index] = evaluate(container, sources[index] as Source, asker);
  return all(values);
}

function lookUp(
  container: Container,
  source: Ref,
  asker: Asker | undefined,
  found = find(container, source.name),
): unknown {
  if (source.keys && !isRegistered(found)) return evaluate(container, source.keys, asker);
  if (isPresent(found))
    return found.siblings
      ? obtainAll(container, found.siblings, asker)
      : obtain(container, found, asker);
  if (found) refuseCapture(asker, source.name);
  else if (source.fallback) return lookUp(container, source.fallback, asker);
  if (source.absent !== 'error') return standIn(source);
  throw missing(container, source, asker);
}

function missing(container: Container, source: Ref, asker: Asker | undefined): Error {
  let asked: Container | undefined;
  for (let at = asker; at; at = at.parent) if (at instanceof Build) asked = at.askedOf ?? asked;
  const by = asker?.isCollecting ? asker.registration : undefined;
  return faultAt(asker, notRegistered(container, source, { by, asked }), source.name);
}

/** A separate function, so that the closure keeps only the container and the caller alive, and not the build. */
const lazily = (container: Container, name: Name, via: Caller | undefined) => (): unknown =>
  ask(container, name, via);

function lazyReference(container: Container, source: Lazy, asker: Asker | undefined): unknown {
  const dependent = asker?.dependent;
  if (dependent) {
    const targets = targetsOf(container, source);
    const path = capturingSingleton(asker) && pathToScoped(container, targets);
    if (path) refuseCapture(asker, ...path);
    for (const target of targets) dependent.dependOn(target);
  }
  return lazily(container, source.name, asker && new Caller(asker, dependent));
}

export const obtainAll = (
  container: Container,
  registrations: Registration[],
  asker?: Asker,
): unknown => all(registrations.map((registration) => obtain(container, registration, asker)));

/** The instance of one registration. */
export function obtain(container: Container, found: Registration, asker?: Asker): unknown {
  const table = tableOf(container);
  const registration = found.follows ? variantOf(container, found) : found;
  const isReported = table.isTraced && !decorates(asker, registration);
  const report = isReported ? announce(container, registration, asker) : undefined;
  const { lifetime, given } = registration;
  if (lifetime === 'scoped') refuseCapture(asker, registration.name);
  if (given) noteUse(given);
  const known = container.readCache(registration);
  asker?.dependent?.dependOn(given);
  asker?.dependent?.dependOn(known);

  let value: unknown;
  if (known) value = known.isReady ? known.value : join(known.buildUnderWay(), asker);
  else if (!needsBuild(registration)) value = provideDirectly(container, registration, asker);
  else if (lifetime === 'singleton') {
    const build = begin(registration.owner as Container, registration, asker, container);
    const inOwnScope = scopeChangeFor(build.container);
    value = inOwnScope ? inOwnScope(run, build) : run(build);
    // The first asker waits like all later ones, so that it goes on in its own async context.
    if (value instanceof Pending) value = join(build, asker);
  } else {
    // The container that owns the table builds a scoped service only once, which is not worth compiling.
    const isOnce = lifetime === 'scoped' && container === table.base;
    const program = isOnce ? undefined : programFor(table, registration, interpreter);
    value = program?.mayRunFor(asker)
      ? program.runFor(container, asker)
      : run(begin(container, registration, asker));
  }
  return report ? andThen(value, report) : value;
}

function needsBuild(registration: Registration): boolean {
  const { provider } = registration;
  if (provider.kind === 'value') return !isPlainValue(registration);
  return isMaker(provider) || provider.kind === 'ref';
}

function provideDirectly(
  container: Container,
  { provider, name }: Registration,
  asker?: Asker,
): unknown {
  if (provider.kind === 'value') return provider.value;
  if (provider.kind === 'builtin') return provideBuiltin(container, name, asker);
  const fault = provider.kind === 'supplied' ? notRegistered(container, ref(name)) : INCOMPLETE;
  throw faultAt(asker, fault, name);
}

function provideBuiltin(container: Container, name: Name, asker: Asker | undefined): unknown {
  if (name === CONSUMER_NAME) return consumerOf(asker);
  if (name === SIGNAL_NAME) return container.currentLifecycle().signal;
  if (name !== SERVICES_NAME) return asker ? container.host[VIEW](asker) : container.host;
  const captor = container.options.strict ? capturingSingleton(asker) : undefined;
  return servicesOf(container, asker && new Caller(asker, asker.dependent, captor), ask);
}

/** Creates a build. Its instance is in the cache from now on, so a second asker waits for this build. */
export function begin(
  home: Container,
  registration: Registration,
  asker?: Asker,
  askedOf?: Container,
): Build {
  const build = new Build(home, registration, asker);
  refuseToBegin(build);
  if (isRemembered(registration)) {
    refuseToRemember(build);
    const instance = new Instance(home, registration);
    asker?.dependent?.dependOn(instance);
    build.remember(instance, askedOf);
    home.writeCache(registration, instance);
  }
  state.profiler?.begin(build);
  return build;
}

/** Runs a build from its start. */
export function run(build: Build): unknown {
  const { container, registration } = build;
  const { provider } = registration;
  const first = provider.kind === 'value' ? 'init' : 'type';
  if (provider.kind === 'value') build.gotObject(provider.value, false);
  if (provider.kind === 'ref') build.enter('arguments');
  const interceptors = interceptorsOf(container, registration);
  if (provider.kind !== 'ref' && !interceptors) return runStages(build, first, undefined);

  // Unlike an arrow function, a bound function adds no frame to the stack.
  const make = interceptors
    ? intercepted(build, interceptors, runStages.bind(null, build, first, undefined, true))
    : evaluate.bind(null, container, provider as Ref, build);
  const outer = setRunning(build);
  let made: unknown;
  try {
    made = make();
  } catch (error) {
    throw fail(build, error);
  } finally {
    setRunning(outer);
  }
  return runStages(build, 'end', made);
}

function argumentsOf(build: Build, type: unknown): Source[] {
  const { args } = choosePlan(build, type);
  return build.extra ? withArguments(build.container, args, build.extra) : args;
}

/**
 * Runs a build from the stage `first` on. Inside interceptors this is only an attempt, since they may retry or replace
 * the result. An attempt does not cache its result, and does not end the build if it fails.
 */
function runStages(build: Build, first: Stage, input: unknown, isAttempt = false): unknown {
  const { container, registration } = build;
  const outer = setRunning(build);
  let stage = first;
  let value = input;
  try {
    // The build failed while its factory was pending. Nobody will get the factory's object, so dispose it.
    if (stage === 'members' && build.failure) discard(build, value);
    throwIfFailed(build);
    while (stage !== 'end' && !(value instanceof Pending)) {
      switch (stage) {
        case 'type': {
          const { type } = registration.provider as Maker;
          build.enter('arguments');
          value = isFunction(type) ? type : evaluate(container, type, build);
          stage = 'arguments';
          break;
        }
        case 'arguments':
          value = evaluateAll(container, argumentsOf(build, value), build);
          stage = 'creation';
          break;
        case 'creation':
          value = create(build, value as unknown[]);
          stage = 'members';
          break;
        case 'members': {
          build.gotObject(value, true);
          const members = membersOf(container, build.plan as Plan, value, build.args as unknown[]);
          if (!members.length) {
            stage = registration.hooks?.init ? 'init' : 'end';
            break;
          }
          build.collectMembers(members);
          value = evaluateAll(
            container,
            members.map(({ source }) => source),
            build,
          );
          stage = 'wiring';
          break;
        }
        case 'wiring': {
          const cycle = cycleOf(build);
          build.gotMembers(value as unknown[]);
          value = cycle ? wireCycle(cycle) : setMembers(build);
          stage = cycle ? 'result' : 'init';
          break;
        }
        case 'init':
          value = initialise(build);
          stage = 'result';
          break;
        case 'result':
          value = build.value;
          stage = 'end';
      }
    }
    if (value instanceof Pending) return suspend(build, stage, value, isAttempt);
    return isAttempt ? value : succeed(build, value);
  } catch (error) {
    throw isAttempt ? failAttempt(build, error) : fail(build, error);
  } finally {
    setRunning(outer);
  }
}

function suspend(build: Build, stage: Stage, input: Pending, isAttempt: boolean): Pending {
  const resume = (outcome: unknown, failed: boolean): unknown => {
    if (!failed) return runStages(build, stage, outcome, isAttempt);
    throw isAttempt ? failAttempt(build, outcome) : fail(build, outcome);
  };
  const pending = whenSettled(input, state.profiler?.suspend(build, resume) ?? resume);
  if (!isAttempt) build.goInFlight();
  return build.waitFor(pending);
}
