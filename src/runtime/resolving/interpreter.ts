/** Gets the value of a source: finds the registration, then takes it from a cache or builds it. */

import { checkName } from '../../errors.js';
import type { Name } from '../../names.js';
import { CONSUMER_NAME, SERVICES_NAME } from '../../names.js';
import { findTagged, targetsOf } from '../../planning/edges.js';
import { INCOMPLETE, notRegistered } from '../../planning/faults.js';
import { pathToScoped } from '../../planning/lifetimes.js';
import { scopeChangeFor } from '../../protocol.js';
import { variantOf } from '../../registration/decorators.js';
import type { Registration, Source } from '../../registration/records.js';
import { isMaker } from '../../registration/records.js';
import { find, isPresent, isRegistered } from '../../registration/registry.js';
import {
  assemble,
  type Lazy,
  type Ref,
  ref,
  type Structure,
  standIn,
} from '../../registration/sources.js';
import {
  capturingSingleton,
  refuseCapture,
  refuseDepth,
  refuseHeldCommit,
  refuseTransientCycle,
  refuseUncommitted,
  refuseWhileClosing,
} from '../building/guards.js';
import { announce } from '../building/observers.js';
import { build, evaluateAll } from '../building/stages.js';
import type { Run } from '../compiling/steps.js';
import { type HotName, rememberName, tableOf } from '../compiling/tables.js';
import { warm } from '../compiling/warming.js';
import { handOut } from '../lifecycle/claims.js';
import { isRemembered } from '../lifecycle/ownership.js';
import { askerOf, consumerOf, currentHolder, requireReady } from '../model/askers.js';
import { type Container, VIEW } from '../model/container.js';
import {
  attach,
  decorates,
  Frame,
  faultAt,
  isCollecting,
  type Origin,
  originOf,
} from '../model/frames.js';
import { addNeed, Instance, isPlainValue, readCache, writeCache } from '../model/instances.js';
import { all, andThen, Pending } from '../model/pending.js';
import { state } from '../state.js';
import { join } from '../waiting/joining.js';
import { servicesOf } from './services.js';

/** Begins a build. One that is cached is in the cache from now on, so that others find it. */
export function begin(home: Container, registration: Registration, asker?: Frame): Frame {
  const frame = new Frame(home, registration, asker);
  refuseDepth(frame);
  if (registration.lifetime === 'transient') refuseTransientCycle(frame);
  if (asker?.kind === 'build') asker.latest = frame;
  if (isRemembered(registration)) {
    refuseWhileClosing(frame);
    if (registration.hooks?.commit) refuseUncommitted(frame);
    if (registration.lifetime === 'singleton' && home.parent && home.options.hasCommitHooks)
      refuseHeldCommit(frame);
    const instance = new Instance(home, registration);
    addNeed(frame.holder, instance);
    attach(frame, instance);
    writeCache(home, registration, instance);
  }
  state.profiler?.begin(frame);
  return frame;
}

/**
 * The instance of one registration, or a `Pending` of it. A chain of services repeats every call from
 * here to the next `obtain` on the stack, so there are as few of them as can be.
 */
export function obtain(container: Container, found: Registration, asker?: Frame): unknown {
  const table = tableOf(container);
  const registration = found.follows ? variantOf(container, found) : found;
  const report =
    table.traced && !decorates(asker, registration) && announce(container, registration, asker);
  const { lifetime, given } = registration;
  if (lifetime === 'scoped') refuseCapture(asker, registration.name);
  if (given) addNeed(asker?.holder, handOut(given));
  const known = readCache(container, registration);
  let value: unknown;
  if (known) {
    addNeed(asker?.holder, known);
    value = known.ready ? known.value : join(known.frame as Frame, asker);
  } else if (!needsBuild(registration)) value = provideDirectly(container, registration, asker);
  else if (lifetime === 'singleton') {
    const frame = begin(registration.owner as Container, registration, asker);
    frame.asked = container;
    const run = scopeChangeFor(frame.container);
    value = run ? run(build, frame, evaluate) : build(frame, evaluate);
    // The first to ask waits as all others do, and so goes on in its own async context.
    if (value instanceof Pending) value = join(frame, asker);
  } else {
    // The table's own container builds a scoped service once, which is not worth compiling.
    const once = lifetime === 'scoped' && container === table.base;
    const program = once ? undefined : warm(table, registration, evaluate);
    value = program?.mayRunFor(asker)
      ? program.enterFor(container, asker)
      : build(begin(container, registration, asker), evaluate);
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
  asker?: Frame,
): unknown {
  switch (provider.kind) {
    case 'value':
      return provider.value;
    case 'builtin':
      if (name === SERVICES_NAME) {
        const origin = originOf(asker);
        if (origin && container.options.strict) origin.captor = capturingSingleton(asker);
        return servicesOf(container, origin, ask);
      }
      if (name === CONSUMER_NAME) return consumerOf(asker);
      return asker ? container.host[VIEW](asker) : container.host;
    case 'supplied':
      throw faultAt(asker, notRegistered(container, ref(name)), name);
    default:
      throw faultAt(asker, INCOMPLETE, name);
  }
}

export const obtainAll = (
  container: Container,
  registrations: Registration[],
  asker?: Frame,
): unknown => all(registrations.map((registration) => obtain(container, registration, asker)));

function missing(container: Container, source: Ref, asker: Frame | undefined): Error {
  let asked: Container | undefined;
  for (let at = asker; at; at = at.parent) asked = at.asked ?? asked;
  const by = isCollecting(asker) ? asker?.registration : undefined;
  return faultAt(asker, notRegistered(container, source, { by, asked }), source.name);
}

function lookUp(
  container: Container,
  source: Ref,
  asker: Frame | undefined,
  found = find(container, source.name),
): unknown {
  if (source.keys && !isRegistered(found)) return evaluate(container, source.keys, asker);
  if (isPresent(found)) {
    return found.siblings
      ? obtainAll(container, found.siblings, asker)
      : obtain(container, found, asker);
  }
  if (found) refuseCapture(asker, source.name);
  if (source.absent !== 'error') return standIn(source);
  throw missing(container, source, asker);
}

/** Resolves a name for the user's code. With `wait`, the result may be a `Pending`. */
export function ask(container: Container, key: unknown, via?: Origin, wait?: boolean): unknown {
  const name = typeof key === 'string' ? key : checkName(wait ? 'resolveAsync' : 'resolve', key);
  const hot = tableOf(container).names[name];
  if (hot === undefined || via !== undefined || state.current !== undefined) {
    const value = askSlowly(container, name, hot, via, wait);
    return wait ? value : requireReady(value, via);
  }
  const { program } = hot;
  if (program === undefined) return hot.value;
  const value = program.enter(container, program.run as Run);
  return wait || !program.caller.waits ? value : requireReady(value);
}

function askSlowly(
  container: Container,
  name: Name,
  hot: HotName | undefined,
  via?: Origin,
  wait?: boolean,
): unknown {
  if (hot && !hot.program) {
    addNeed(via?.holder, hot.instance);
    if (hot.instance) addNeed(currentHolder(), hot.instance);
    return hot.value;
  }
  const found = find(container, checkName(wait ? 'resolveAsync' : 'resolve', name));
  if (found && !hot) rememberName(tableOf(container), found);
  return lookUp(container, ref(name), askerOf(via), found);
}

/** Made apart from the build, so that the function keeps the container alive and little else. */
const lazily = (container: Container, name: Name, via: Origin | undefined) => (): unknown =>
  ask(container, name, via);

function lazyReference(container: Container, source: Lazy, asker: Frame | undefined): unknown {
  const holder = asker?.holder;
  if (holder) {
    const targets = targetsOf(container, source);
    const path = capturingSingleton(asker) && pathToScoped(container, targets);
    if (path) refuseCapture(asker, ...path);
    for (const target of targets) addNeed(holder, target);
  }
  return lazily(container, source.name, originOf(asker));
}

const assembler =
  (structure: Structure<Source>) =>
  (values: unknown): unknown =>
    assemble(structure, values as unknown[]);

export function evaluate(container: Container, source: Source, asker: Frame | undefined): unknown {
  switch (source.kind) {
    case 'ref':
      return lookUp(container, source, asker);
    case 'value':
      return source.value;
    case 'structure':
      return andThen(evaluateAll(container, source.items, asker, evaluate), assembler(source));
    case 'tagged':
      return obtainAll(container, findTagged(container, source.name), asker);
    case 'inline':
      return obtain(container, source.registration, asker);
    case 'lazy':
      return lazyReference(container, source, asker);
    case 'fault':
      throw faultAt(asker, source);
  }
}
