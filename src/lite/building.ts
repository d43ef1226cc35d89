/** Gets a service: from a cache, or by building it and, first, what it needs. */

import { type Name, RESOLVER_NAME, SIGNAL_NAME } from '../names.js';
import { closing, INCOMPLETE, NOT_READY } from '../planning/faults.js';
import { scopeChangeFor } from '../protocol.js';
import { needsCommit } from '../rules.js';
import { ASYNC_FIRST, type Callable, type Members } from '../values.js';
import { callHook, close, own, track } from './closing.js';
import {
  EMPTY_SLOT,
  faultAt,
  NO_LIST,
  notRegistered,
  refuseCapture,
  refuseDeadlock,
  refuseHeldCommit,
  refuseLoop,
  refuseUncommitted,
} from './faults.js';
import { after, all, awaited, isPending, Pending, settleSoon } from './pending.js';
import {
  addNeed,
  Build,
  type Container,
  find,
  findFor,
  nameOf,
  nextSerial,
  type Registration,
  type Slot,
  signalOf,
  state,
  targetsOf,
  withTag,
} from './records.js';

/** On whose behalf a call is made: the build whose code is running, or the one that `via` was given to. */
export function askerOf(via?: Build): Build | undefined {
  let parent = state.current ?? via;
  while (parent?.done) parent = parent.parent;
  if (!via || via === parent) return parent;
  addNeed(parent?.holder, via.holder);
  return new Build(via.container, parent, via.holder ?? parent?.holder);
}

/** The first build that holds one up. If all have ended, the news of the last is still on its way. */
function awaitedBy({ collecting, waits }: Build): Build | undefined {
  const builds = collecting && waits ? [...waits] : [];
  return builds.find(({ done }) => !done) ?? builds.at(-1);
}

/** The value, for a caller who cannot wait. */
export function now(value: unknown, asker: Build | undefined): unknown {
  if (!isPending(value)) return value;
  const names: Name[] = [];
  for (let at = value.build; at; at = awaitedBy(at)) names.push(nameOf(at));
  throw faultAt(asker, NOT_READY, ...names);
}

/** Gives the service of a name, for which `found` is the registration if it has one. */
export function serve(
  container: Container,
  name: Name,
  found: Registration | undefined,
  asker?: Build,
  optional?: boolean,
): unknown {
  if (found) return obtain(container, found, asker, optional);
  if (name === RESOLVER_NAME) return container.viewFor(asker);
  if (name === SIGNAL_NAME) return signalOf(container);
  if (optional) return undefined;
  throw faultAt(asker, notRegistered(container, name, false), name);
}

export const obtainTagged = (container: Container, tag: Name, asker?: Build): unknown =>
  all(withTag(container, tag).map((each) => obtain(container, each, asker)));

function lazily(name: Name, asker: Build): () => unknown {
  const { container, holder } = asker;
  const target = find(container, name);
  if (target) refuseCapture(container, target, asker);
  addNeed(holder, target);
  const via = new Build(container, undefined, holder);
  via.done = true;
  return () => {
    const caller = askerOf(via);
    return now(serve(container, name, find(container, name), caller), caller);
  };
}

function evaluate(slot: Slot, asker: Build): unknown {
  const { container } = asker;
  const { source } = slot;
  switch (source?.kind) {
    case 'value':
      return source.value;
    case 'ref':
      return serve(
        container,
        source.name,
        findFor(slot, container, source.name),
        asker,
        source.absent !== 'error',
      );
    case 'tagged':
      return obtainTagged(container, source.name, asker);
    case 'lazy':
      return lazily(source.name, asker);
    case 'bound':
      for (const target of targetsOf(container, source)) addNeed(asker.holder, target);
      return source.bindTo(container.viewFor(undefined));
    default:
      throw faultAt(asker, EMPTY_SLOT);
  }
}

const NO_SLOTS: Slot[] = [];

/** Starts every slot before it waits for any. */
function collect(build: Build, slots: Slot[] = NO_SLOTS): unknown {
  const values = new Array<unknown>(slots.length);
  build.collecting = true;
  for (let index = 0; index < slots.length; index++)
    values[index] = evaluate(slots[index] as Slot, build);
  return build.waits ? all(values) : values;
}

/** Spreading an array costs as much as a small constructor does, so the usual lengths are spelled out. */
function construct(type: Callable, args: unknown[]): unknown {
  if (args.length === 0) return new type();
  if (args.length === 1) return new type(args[0]);
  if (args.length === 2) return new type(args[0], args[1]);
  return new type(...args);
}

function create(build: Build, { provider, type, given }: Registration, args: unknown[]): unknown {
  build.collecting = false;
  if (!type) return given ? given.value : args[0];
  return provider === 'function' ? awaited(type(...args)) : construct(type, args);
}

function initialise(
  build: Build,
  { provider, props, init }: Registration,
  values: unknown[],
): unknown {
  build.collecting = false;
  for (let index = 0; index < props.length; index++)
    (build.value as Members)[props[index]?.key as Name] = values[index];
  // A factory has opened what it returns, but what `new` gives is opened by its init hook.
  build.opened = provider === 'function';
  return init && awaited(callHook(init, build, build));
}

function remember({ registration, lifecycle }: Build, build: Build | undefined): void {
  if (registration?.lifetime === 'singleton') registration.built = build;
  else if (registration?.lifetime) lifecycle.scoped.set(registration, build);
}

/** Lets go of the builds around one that has ended, so that retries keep no memory. */
function release(build: Build, failed: boolean | undefined): void {
  if (failed) build.parent?.holder?.needs?.delete(build);
  for (const waiter of build.waiters ?? []) {
    if (failed) waiter.holder?.needs?.delete(build);
    if (!waiter.collecting) waiter.waits?.delete(build);
  }
  build.waits = undefined;
  // A disposal that is under way still has to know who was waiting.
  if (!build.lifecycle.isDisposing) build.waiters = undefined;
}

/** Ends a build. One that has failed is forgotten, and what it had opened is closed at once. */
function finish(build: Build, outcome: unknown, failed?: boolean): unknown {
  const registration = build.registration as Registration;
  const { lifetime, given } = registration;
  registration.underWay--;
  build.done = true;
  build.tell?.(outcome, failed);
  if (build.joiners)
    for (const joiner of build.joiners.splice(0)) settleSoon(joiner, outcome, !!failed);
  if (failed) {
    remember(build, undefined);
    build.needs?.clear();
  } else build.value = outcome;
  if (failed || build.waits || build.waiters) release(build, failed);
  if (build.holder === build) {
    build.serial = nextSerial();
    // A singleton must not keep the child that first asked for it.
    if (lifetime) build.parent = undefined;
    if (given) addNeed(given, build);
    else if (!failed || build.opened) own(build);
    if (failed || build.lifecycle.ended) close(build, ASYNC_FIRST);
  }
  if (failed) throw outcome;
  return outcome;
}

/** The stages of a build, in their order. */
const GET_ARGUMENTS = 0;
const CREATE = 1;
const GET_PROPERTIES = 2;
const INITIALISE = 3;
const FINISH = 4;

/**
 * Runs a build from `stage` on, given what the stage before has made. Where a stage has to wait,
 * the rest is run later, and this gives a `Pending`.
 */
function run(build: Build, stage: number, input?: unknown): unknown {
  const registration = build.registration as Registration;
  const { provider, unlisted, params, props, init } = registration;
  const outer = state.current;
  let value = input;
  try {
    if (stage <= GET_ARGUMENTS) {
      if (unlisted && (unlisted === 'annotated' || !params)) throw faultAt(build, NO_LIST);
      value = collect(build, params);
      if (isPending(value)) return resumeAfter(value, build, CREATE);
    }
    state.current = build;
    if (stage <= CREATE) {
      value = create(build, registration, value as unknown[]);
      if (provider === 'function' && isPending(value))
        return resumeAfter(value, build, GET_PROPERTIES);
    }
    if (init || props.length) {
      if (stage <= GET_PROPERTIES) {
        build.value = value;
        build.opened = true;
        value = collect(build, props);
        if (isPending(value)) return resumeAfter(value, build, INITIALISE);
      }
      if (stage <= INITIALISE) {
        value = initialise(build, registration, value as unknown[]);
        if (isPending(value)) return resumeAfter(value, build, FINISH);
      }
      value = build.value;
    }
  } catch (error) {
    return finish(build, error, true);
  } finally {
    state.current = outer;
  }
  return finish(build, value);
}

const resumeAfter = (input: Pending, build: Build, stage: number): Pending =>
  after(input, (outcome, failed) =>
    failed ? finish(build, outcome, true) : run(build, stage, outcome),
  );

/** Settles when a build ends. The value is in an array, in case it has a `then` method. */
function endOf(build: Build): Promise<unknown[]> {
  build.ending ??= new Promise((resolve, reject) => {
    const tell: Pending['settle'] = (outcome, failed) =>
      failed ? reject(outcome) : resolve([outcome]);
    build.tell = tell;
  });
  return build.ending;
}

/**
 * Waits for a cached build. Each who asks has to go on in their own async context, which takes a promise,
 * unless one resolution needs the same scoped service twice.
 */
function join(build: Build, asker: Build | undefined): Pending {
  if (build.registration?.lifetime === 'scoped' && asker?.resolution === build.resolution) {
    const joiner = new Pending();
    build.joiners ??= [];
    build.joiners.push(joiner);
    return joiner;
  }
  return after(awaited(endOf(build)) as Pending, (outcome, failed) => {
    if (failed) throw outcome;
    return (outcome as unknown[])[0];
  });
}

/** Begins a build. One that is cached is in the cache from now on, so that others find it. */
function begin(container: Container, registration: Registration, asker: Build | undefined): Build {
  const { lifecycle } = container;
  const isLate = asker
    ? asker.isLate || (asker.container !== container && lifecycle.inHook)
    : lifecycle.isDisposing;
  const build = new Build(container, asker, asker?.holder, registration);
  build.isLate = isLate;
  refuseLoop(build);
  if (needsCommit(registration)) refuseUncommitted(build);
  if (registration.lifetime === 'singleton' && container.parent) refuseHeldCommit(build);
  if (registration.lifetime || registration.dispose) {
    if (isLate && lifecycle.isDisposing) throw faultAt(build, closing(container));
    addNeed(build.holder, build);
    remember(build, build);
    build.holder = build;
  }
  registration.underWay++;
  return build;
}

/** Notes that `asker` waits for a build, whose result is `pending`. */
function waitFor(build: Build, pending: Pending, asker: Build | undefined): Pending {
  if (asker) {
    asker.waits ??= new Set();
    asker.waits.add(build);
    build.waiters ??= [];
    build.waiters.push(asker);
  }
  pending.build = build;
  return pending;
}

function buildNew(
  container: Container,
  registration: Registration,
  asker: Build | undefined,
): unknown {
  const { name, provider, lifetime } = registration;
  if (!provider) throw faultAt(asker, INCOMPLETE, name);
  const { running, isDisposing } = container.lifecycle;
  const build = begin(container, registration, asker);
  const isShared = lifetime === 'singleton';
  const inScope = isShared && scopeChangeFor(container);
  const result = inScope ? inScope(run, build, GET_ARGUMENTS) : run(build, GET_ARGUMENTS);
  if (build.done) return result;
  // Disposal waits for what was running when it began, and for what holds something that it will close.
  if (!isDisposing || build.needs) track(running, endOf(build));
  return waitFor(build, isShared ? join(build, asker) : (result as Pending), asker);
}

export function obtain(
  container: Container,
  registration: Registration,
  asker?: Build,
  optional?: boolean,
): unknown {
  const { name, lifetime } = registration;
  if (!lifetime) return buildNew(container, registration, asker);
  const holder = asker?.holder;
  let build = registration.built;
  if (lifetime === 'scoped') {
    refuseCapture(container, registration, asker);
    if (registration.provider === 'supplied') {
      if (optional) return undefined;
      throw faultAt(asker, notRegistered(container, name, true), name);
    }
    build = container.lifecycle.scoped.get(registration);
  }
  addNeed(holder, registration.given);
  if (!build)
    return buildNew(lifetime === 'scoped' ? container : registration.owner, registration, asker);
  addNeed(holder, build);
  if (build.done) return build.value;
  refuseDeadlock(build, asker);
  return waitFor(build, join(build, asker), asker);
}
