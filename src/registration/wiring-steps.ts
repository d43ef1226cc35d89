import { badArgument, checkName, misuse } from '../errors.js';
import { isName, type Name } from '../names.js';
import { edited, finishStep, openMaker, openRegistration, outOfOrder } from './cursor.js';
import type { Registration, Registry, Slot, Source } from './records.js';

/** Far above any real parameter list, and far below what a call can take. */
const MAX_INDEX = 9999;

export function withParameters(registry: Registry, step: string): void {
  const registration = openMaker(registry, step);
  registration.params ??= [];
  finishStep(registration, 'constructor');
  registry.params = registration.params;
}

export function withProperties(registry: Registry): void {
  finishStep(openMaker(registry, 'withProperties'), 'properties');
}

/** Opens the slot with this key, adding it unless it was opened before. */
function openSlot(registration: Registration, slots: Slot[], key: Slot['key']): void {
  let slot = key === undefined ? key : slots.find((each) => each.key === key);
  if (!slot) {
    slot = { key, source: undefined };
    slots.push(slot);
  }
  registration.owner.slot = slot;
  edited(registration);
}

export function param(registry: Registry, key: unknown): void {
  const registration = openRegistration(registry, 'param');
  if (!registry.params) throw outOfOrder(registry, 'param', 'withConstructor() or func()');
  if (key === undefined) {
    if (registry.autowired && registry.section === 'constructor') {
      throw misuse('param', registration.name, 'expects a name or an index while autowired.');
    }
  } else if (
    typeof key === 'number'
      ? !Number.isInteger(key) || key < 0 || key > MAX_INDEX
      : typeof key !== 'string' || !isName(key)
  ) {
    throw badArgument('param', `a name or an index from 0 to ${MAX_INDEX}`, key, registration.name);
  }
  openSlot(registration, registry.params, key as Slot['key']);
}

function checkMember(registry: Registry, step: string, key: unknown): [Registration, Name] {
  const registration = openRegistration(registry, step);
  if (registry.section !== 'properties') throw outOfOrder(registry, step, 'withProperties()');
  if (key === '__proto__') throw badArgument(step, 'an ordinary member', key, registration.name);
  return [registration, checkName(step, key, registration.name)];
}

export function prop(registry: Registry, name: unknown): void {
  const [registration, key] = checkMember(registry, 'prop', name);
  registration.props ??= [];
  registry.params = undefined;
  openSlot(registration, registration.props, key);
}

export function func(registry: Registry, name: unknown): void {
  const [registration, key] = checkMember(registry, 'func', name);
  registration.calls ??= [];
  // As in di4js, a method named again outside strict mode is the same call.
  let call = !registry.family.strict && registration.calls.find((each) => each.key === key);
  if (!call) {
    call = { key, params: [] };
    registration.calls.push(call);
  }
  finishStep(registration, 'properties');
  registry.params = call.params;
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
