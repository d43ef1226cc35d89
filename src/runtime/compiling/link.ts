/**
 * Joins the plans that a name needs into steps. Whatever needs a frame (waiting, interceptors,
 * hooks, calls back into the resolver, faults) is refused, and stays with the interpreter.
 */

import { cannotResolve } from '../../errors.js';
import type { Name } from '../../names.js';
import { CYCLE, notRegistered, SEALED } from '../../planning/faults.js';
import { isUnfilled, type Plan, planOf } from '../../planning/plan.js';
import { isMaker, type Registration, type Source } from '../../registration/records.js';
import { changed, find, findOwn, findTagged, isPresent } from '../../registration/registry.js';
import { interceptorsFor } from '../../registration/settings.js';
import { assemble, type Ref, ref, standIn } from '../../registration/sources.js';
import { type Callable, isFunction, isPromise } from '../../values.js';
import { cellsOf, isPlainValue, readCell, slotOf } from '../building/cache.js';
import { begin, evaluate } from '../building/interpreter.js';
import { applyMembers } from '../building/members.js';
import { build } from '../building/stages.js';
import { DISPOSERS, hold, isTracked } from '../lifecycle/ownership.js';
import type { Cell, Container, HotTable, Run } from '../model.js';
import { notReady } from '../waiting/pending.js';
import type { Step } from './steps.js';

/** Also ends the walk through a cycle. */
const MAX_LINK_DEPTH = 100;

export const REFUSED = {};

function refuse(): never {
  throw REFUSED;
}

const constant = (value: unknown): Step => ({ kind: 'constant', value });

const call = (fn: (...values: never[]) => unknown, args: Step[]): Step => ({
  kind: 'call',
  fn: fn as Callable,
  args,
});

const list = (args: Step[]): Step => call((...values) => values, args);

const inScope = (fn: (container: Container, inner: Run) => unknown, inner: Step): Step => ({
  kind: 'scope',
  fn,
  inner,
});

/** Prefers a value that the asking scope, or one between it and `base`, has under `name`. */
const suppliedOr = (base: Container, name: Name, otherwise: Step): Step =>
  inScope((container, inner) => {
    for (
      let level: Container | undefined = container;
      level !== base && level !== undefined;
      level = level.parent
    ) {
      const provider = findOwn(level, name)?.provider;
      if (provider?.kind === 'value') return provider.value;
    }
    return inner(container);
  }, otherwise);

const whenAbsent = (source: Ref, path: Name[]): Step =>
  source.absent === 'error'
    ? inScope((container) => {
        throw cannotResolve(notRegistered(container, source), [...path, source.name]);
      }, constant(undefined))
    : constant(standIn(source));

const held = (registration: Registration, inner: Step): Step => ({
  kind: 'watch',
  keys: registration.hooks ? undefined : DISPOSERS,
  fn: (container, instance) => hold(container, registration, instance),
  inner,
});

/** Stands in a slot while compiled code builds what belongs there. */
const BUILDING: Cell = { ready: false, value: undefined, frame: undefined };

const unavailable = (cell: Cell | undefined, path: Name[]): unknown =>
  cell?.frame ? notReady(path) : cannotResolve(cell ? CYCLE : SEALED, path);

const oncePerScope = (slot: number, path: Name[], make: Step): Step =>
  inScope((container, inner) => {
    const cells = cellsOf(container);
    const cell = cells[slot];
    if (cell?.ready === true) return cell.value;
    if (cell !== undefined || container.lifecycle?.sealed === true) throw unavailable(cell, path);
    cells[slot] = BUILDING;
    try {
      const value = inner(container);
      cells[slot] = { ready: true, value, frame: undefined };
      return value;
    } catch (error) {
      if (cells[slot] === BUILDING) cells[slot] = undefined;
      throw error;
    }
  }, make);

/** A function that has always been sync may still return a promise. The interpreter takes over. */
const unlessPromise = (registration: Registration, plan: Plan, path: Name[], result: Step): Step =>
  inScope((container, inner) => {
    const value = inner(container);
    if (!isPromise(value)) return value;
    const frame = begin(container, registration, undefined);
    frame.plan = plan;
    build(frame, evaluate, value);
    changed(registration.owner);
    throw notReady(path);
  }, result);

export function link({ base, overridden }: HotTable, name: Name): [Step, mayWait: boolean] {
  const linked = new Map<Registration, Step>();
  let mayWait = false;

  function fromSource(source: Source, path: Name[]): Step {
    switch (source.kind) {
      case 'value':
        return constant(source.value);
      case 'ref':
        return fromRef(source, path);
      case 'structure':
        return call(
          (...values) => assemble(source, values),
          source.items.map((item) => fromSource(item, path)),
        );
      case 'tagged': {
        const tagged = findTagged(base, source.name);
        return tagged.some((each) => overridden?.has(each.name)) ? refuse() : fromAll(tagged, path);
      }
      case 'inline':
        return fromRegistration(source.registration, path);
      case 'lazy':
      case 'fault':
        return refuse();
    }
  }

  function fromRef(source: Ref, path: Name[]): Step {
    const found = find(base, source.name);
    const present = isPresent(found);
    const step = !present
      ? whenAbsent(source, path)
      : found.siblings
        ? fromAll(found.siblings, path)
        : fromRegistration(found, path);
    if (present && !overridden?.has(source.name)) return step;
    return interceptorsFor(base, source.name).length
      ? refuse()
      : suppliedOr(base, source.name, step);
  }

  function fromAll(registrations: Registration[], path: Name[]): Step {
    return list(registrations.map((each) => fromRegistration(each, path)));
  }

  function fromRegistration(registration: Registration, from: Name[]): Step {
    const step = linked.get(registration) ?? make(registration, [...from, registration.name]);
    linked.set(registration, step);
    return step;
  }

  function make(registration: Registration, path: Name[]): Step {
    const { provider, lifetime } = registration;
    if (lifetime === 'singleton') {
      const cell = readCell(base, registration);
      if (cell?.ready) return constant(cell.value);
      return provider.kind === 'value' && isPlainValue(registration)
        ? constant(provider.value)
        : refuse();
    }
    if (path.length > MAX_LINK_DEPTH) refuse();
    if (provider.kind === 'ref') return fromRef(provider, path);
    if (
      !isMaker(provider) ||
      !isFunction(provider.type) ||
      registration.irregular ||
      registration.hooks?.init ||
      (lifetime === 'transient' && isTracked(registration)) ||
      interceptorsFor(base, registration.name).length
    ) {
      refuse();
    }
    const plan = planOf(base, registration, provider.type);
    if (plan.factory || plan.fillsProperties) refuse();
    const args = plan.args.map((source) => fromSource(source, path));
    let step: Step = plan.call
      ? unlessPromise(registration, plan, path, call(plan.call, args))
      : { kind: 'new', type: plan.type, args };
    if (plan.call) mayWait = true;
    if (plan.members.length) step = withMembers(plan, path, step);
    return lifetime === 'scoped'
      ? oncePerScope(slotOf(base, registration), path, held(registration, step))
      : step;
  }

  function withMembers(plan: Plan, path: Name[], target: Step): Step {
    const { members } = plan;
    if (members.some((member) => member.call?.hook)) refuse();
    const args = [target, ...members.map((member) => fromSource(member.source, path))];
    const fn = ((instance: unknown, ...values: unknown[]): unknown => {
      applyMembers(instance, members, values, () => path);
      return instance;
    }) as Callable;
    if (plan.call || members.some((member) => member.call || isUnfilled(member))) {
      return call(fn, args);
    }
    const keys = members.map((member) => member.key);
    return { kind: 'assign', keys, args, checked: !members[0]?.create, fn };
  }

  return [fromRef(ref(name), []), mayWait];
}
