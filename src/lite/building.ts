/** Gets a service: from a cache, or by building it and, first, what it needs. */

import { type Name, RESOLVER_NAME } from '../names.js';
import { scopeChangeFor } from '../protocol.js';
import { ASYNC_FIRST, type Members } from '../values.js';
import { callHook, close, own, track } from './closing.js';
import {
  fault,
  refuseCapture,
  refuseDeadlock,
  refuseHeldCommit,
  refuseLoop,
  refuseUncommitted,
} from './faults.js';
import { after, all, awaited, isPending, type Pending } from './pending.js';
import {
  addNeed,
  Build,
  type Container,
  find,
  findFor,
  nameOf,
  type Registration,
  type Slot,
  state,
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
const awaitedBy = ({ collecting, waits = [] }: Build): Build | undefined =>
  collecting ? (waits.find(({ done }) => !done) ?? waits.at(-1)) : undefined;

/** The value, for a caller who cannot wait. */
export function now(value: unknown, asker: Build | undefined): unknown {
  if (!isPending(value)) return value;
  const names: Name[] = [];
  for (let at = value.build; at; at = awaitedBy(at)) names.push(nameOf(at));
  throw fault('ERR_ASYNC', 'it is async', asker, ...names);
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
  return name === RESOLVER_NAME ? container.viewFor(asker) : absent(name, asker, optional);
}

function absent(name: Name, asker: Build | undefined, optional?: boolean): undefined {
  if (!optional) throw fault('ERR_NOT_REGISTERED', 'not registered', asker, name);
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
    default:
      throw fault('ERR_CHAIN_ORDER', 'val() or ref() is missing', asker);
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

function create(build: Build, { provider, type, given }: Registration, args: unknown[]): unknown {
  build.collecting = false;
  if (!type) return given ? given.value : args[0];
  if (provider === 'function') return awaited(type(...args));
  // Spreading an array costs as much as a small constructor does.
  return args.length > 2
    ? new type(...args)
    : args.length > 1
      ? new type(args[0], args[1])
      : args.length
        ? new type(args[0])
        : new type();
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
  else if (registration?.lifetime) lifecycle?.scoped.set(registration, build as Build);
}

/** Ends a build. One that has failed is forgotten, and what it had opened is closed at once. */
function finish(build: Build, outcome: unknown, failed?: boolean): unknown {
  const registration = build.registration as Registration;
  const { lifetime, given } = registration;
  registration.underWay--;
  build.done = true;
  build.tell?.(outcome, failed);
  if (failed) {
    remember(build, undefined);
    build.needs?.clear();
  } else build.value = outcome;
  if (build.holder === build) {
    build.serial = ++state.serial;
    // A singleton must not keep the child that first asked for it.
    if (lifetime) build.parent = undefined;
    if (given) addNeed(given, build);
    else if (!failed || build.opened) own(build);
    if (failed || build.lifecycle?.ended) close(build, ASYNC_FIRST);
  }
  if (failed) throw outcome;
  return outcome;
}

/**
 * Runs a build's four stages from `stage` on: it gets the arguments, creates the object, gets the
 * properties, and initialises it. Where a stage has to wait, the rest is run later, and this gives a `Pending`.
 */
function run(build: Build, stage: number, input?: unknown): unknown {
  const registration = build.registration as Registration;
  const { provider, unlisted, params, props, init } = registration;
  const outer = state.current;
  let value = input;
  try {
    if (stage < 1) {
      if (unlisted && (unlisted === 'annotated' || !params))
        throw fault('ERR_INVALID_ARGUMENT', 'it needs a list', build);
      value = collect(build, params);
      if (build.waits && isPending(value)) return resumeAfter(value, build, 1);
    }
    state.current = build;
    if (stage < 2) {
      value = create(build, registration, value as unknown[]);
      if (provider === 'function' && isPending(value)) return resumeAfter(value, build, 2);
    }
    if (init || props.length) {
      if (stage < 3) {
        build.value = value;
        build.opened = true;
        value = collect(build, props);
        if (isPending(value)) return resumeAfter(value, build, 3);
      }
      if (stage < 4) {
        value = initialise(build, registration, value as unknown[]);
        if (isPending(value)) return resumeAfter(value, build, 4);
      }
      value = build.value;
    }
  } catch (error) {
    finish(build, error, true);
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

/** Waits for a cached build through a promise, so that each who asks goes on in their own async context. */
const join = (build: Build): Pending =>
  after(awaited(endOf(build)) as Pending, (outcome, failed) => {
    if (failed) throw outcome;
    return (outcome as unknown[])[0];
  });

/** Begins a build. One that is cached is in the cache from now on, so that others find it. */
function begin(container: Container, registration: Registration, asker: Build | undefined): Build {
  const { lifecycle } = container;
  const isLate = asker
    ? asker.isLate || (asker.container !== container && lifecycle.inHook)
    : !!lifecycle.disposal;
  const build = new Build(container, asker, asker?.holder, registration);
  build.isLate = isLate;
  refuseLoop(build);
  if (registration.commit) refuseUncommitted(build);
  if (registration.lifetime === 'singleton' && container.parent) refuseHeldCommit(build);
  if (registration.lifetime || registration.dispose) {
    if (isLate && lifecycle.disposal) throw fault('ERR_NOT_REGISTERED', 'it is closing', build);
    addNeed(build.holder, build);
    remember(build, build);
    build.holder = build;
  }
  registration.underWay++;
  return build;
}

/** Notes that `asker` waits for a build, whose result is `pending`. */
function waitFor(build: Build, pending: Pending, asker: Build | undefined): Pending {
  if (asker) asker.waits = [...(asker.waits ?? []), build];
  pending.build = build;
  return pending;
}

function buildNew(
  container: Container,
  registration: Registration,
  asker: Build | undefined,
): unknown {
  const { name, provider, lifetime } = registration;
  if (!provider) throw fault('ERR_CHAIN_ORDER', 'it has no provider', asker, name);
  const { running, disposal } = container.lifecycle;
  const build = begin(container, registration, asker);
  const isShared = lifetime === 'singleton';
  const inScope = isShared && scopeChangeFor(container);
  const result = inScope ? inScope(run, build, 0) : run(build, 0);
  if (build.done) return result;
  // Disposal waits for what was running when it began, and for what holds something that it will close.
  if (!disposal || build.needs) track(running, endOf(build));
  return waitFor(build, isShared ? join(build) : (result as Pending), asker);
}

export function obtain(
  container: Container,
  registration: Registration,
  asker?: Build,
  optional?: boolean,
): unknown {
  const { lifetime } = registration;
  if (!lifetime) return buildNew(container, registration, asker);
  const holder = asker?.holder;
  let build = registration.built;
  if (lifetime === 'scoped') {
    refuseCapture(container, registration, asker);
    if (registration.provider === 'supplied') return absent(registration.name, asker, optional);
    build = container.lifecycle.scoped.get(registration);
  }
  addNeed(holder, registration.given);
  if (!build)
    return buildNew(lifetime === 'scoped' ? container : registration.owner, registration, asker);
  addNeed(holder, build);
  if (build.done) return build.value;
  refuseDeadlock(build, asker);
  return waitFor(build, join(build), asker);
}
