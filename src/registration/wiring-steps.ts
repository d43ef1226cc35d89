import { badArgument, misuse } from '../errors.js';
import { isName, type Name } from '../names.js';
import { edited, finishStep, openMaker, openRegistration, outOfOrder } from './cursor.js';
import type { Registration, Registry, Slot, Source } from './records.js';

/**
 * The highest index for `param()`: far above any real parameter list, and far below the engine's
 * limit on the arguments of a call.
 */
const MAX_INDEX = 9999;

export function withParameters(registry: Registry, step: string): void {
  const registration = openMaker(registry, step);
  registration.params ??= [];
  finishStep(registration, 'constructor');
  registry.callee = registration;
}

export function withProperties(registry: Registry): void {
  finishStep(openMaker(registry, 'withProperties'), 'properties');
}

/** Opens the slot with this key, and returns `slots` with it added unless it was opened before. */
function openSlot(registration: Registration, slots: Slot[], key: Slot['key']): Slot[] {
  const known = key === undefined ? key : slotWith(slots, key);
  const slot = known ?? { key, source: undefined };
  registration.owner.slot = slot;
  edited(registration);
  // concat(), because push() on a short array reserves room for 17 items, which is a fifth of a
  // registration's memory.
  return known === undefined ? slots.concat(slot) : slots;
}

const slotWith = (slots: Slot[], key: PropertyKey): Slot | undefined =>
  slots.find((each) => each.key === key);

export function param(registry: Registry, key: unknown): void {
  const registration = openRegistration(registry, 'param');
  const { callee } = registry;
  if (!callee) throw outOfOrder(registry, 'param', 'withConstructor() or func()');
  if (key === undefined) {
    if (registry.autowired && !registration.listed && registry.section === 'constructor') {
      throw misuse('param', registration.name, 'expects a name or an index while autowired.');
    }
  } else if (
    typeof key === 'number'
      ? !Number.isInteger(key) || key < 0 || key > MAX_INDEX
      : typeof key !== 'string' || !isName(key)
  ) {
    throw badArgument('param', `a name or an index from 0 to ${MAX_INDEX}`, key, registration.name);
  }
  callee.params = openSlot(registration, callee.params as Slot[], key as Slot['key']);
}

function checkMember(registry: Registry, step: string, key: unknown): [Registration, Name] {
  const registration = openRegistration(registry, step);
  if (registry.section !== 'properties') throw outOfOrder(registry, step, 'withProperties()');
  if (isName(key) && key !== '__proto__') return [registration, key];
  throw badArgument(step, 'a name of an ordinary member', key, registration.name);
}

export function prop(registry: Registry, name: unknown): void {
  const [registration, key] = checkMember(registry, 'prop', name);
  registry.callee = undefined;
  registration.props = openSlot(registration, registration.props ?? [], key);
}

export function func(registry: Registry, name: unknown): void {
  const [registration, key] = checkMember(registry, 'func', name);
  registration.calls ??= [];
  // As in di4js, outside strict mode a second func() for the same method reopens the first call.
  let call = !registry.options.strict && registration.calls.find((each) => each.key === key);
  if (!call) {
    call = { key, params: [] };
    registration.calls.push(call);
  }
  finishStep(registration, 'properties');
  registry.callee = call;
}

/** Fills the open slot with what `toSource` makes of the step's argument. */
export function fill(
  registry: Registry,
  step: string,
  argument: unknown,
  toSource: (argument: unknown, subject: Name) => Source,
): void {
  const registration = openRegistration(registry, step);
  const { slot } = registry;
  if (!slot) throw outOfOrder(registry, step, 'param() or prop()');
  slot.source = toSource(argument, registration.name);
  edited(registration);
}
