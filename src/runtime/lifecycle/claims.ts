/**
 * Whose an object is. Factories hand on, share and pool objects, so one object can be the instance of
 * several builds. It belongs to the first of them, until that has closed it.
 */

import { hiddenField } from '../../hidden-field.js';
import type { HookName } from '../../registration/records.js';
import { isFunction, isObject } from '../../values.js';
import type { Instance } from '../model/instances.js';
import { type Lifecycle, lifecycleOf, type Owner } from '../model/lifecycle.js';

class Claim {
  declare owner: Owner;
  /** The `serial` of the instance that may call the object's own disposer, and of its registration. */
  declare instance: number;
  declare registration: number;
  /** Several roots may be given one value. It is nobody's for certain until one of them uses it. */
  declare unused: boolean;
  closed = false;

  constructor(instance: Instance, owner: Owner) {
    this.owner = owner;
    this.instance = instance.serial;
    this.registration = instance.registration.serial;
    this.unused = isGiven(instance) && !instance.container.parent;
  }
}

declare module '../model/instances.js' {
  interface Instance {
    claim: Claim | undefined;
    /** Who had the object first: an instance of the same container, an ancestor, or the original of a fork. */
    lender: Instance | 'ancestor' | 'original' | undefined;
  }
}

const claims = /* @__PURE__ */ hiddenField<Claim>();

export const isGiven = ({ registration }: Instance): boolean =>
  registration.provider.kind === 'value';

/** Finds the claim on an instance's object, or makes it. */
export function stake(instance: Instance, lifecycle: Lifecycle): void {
  const { value, container, registration } = instance;
  if (container.options.fork?.shared.has(value)) instance.lender = 'original';
  if (instance.claim || instance.lender || !isObject(value)) return;
  let claim = claims.get(value);
  let near: Lifecycle | undefined = lifecycle;
  for (
    let level = container.parent;
    claim && level && near?.owner !== claim.owner;
    level = level.parent
  )
    near = level.lifecycle;
  if (claim && near?.owner === claim.owner) {
    // What a failed build gave back may be taken again; what a disposal has closed stays closed.
    if (claim.closed && (near.stage === 'running' || near.stage === 'draining')) claim = undefined;
    else if (near === lifecycle) instance.lender = near.owned.find((each) => each.claim === claim);
    // An ancestor's own build of the same scoped service has no better right than this one.
    else if (claim.registration !== registration.serial) instance.lender = 'ancestor';
  } else if (claim && (claim.closed || claim.owner.ended || (claim.unused && !isGiven(instance)))) {
    claim.closed = true;
    claim = undefined;
  }
  instance.claim = claim ?? new Claim(instance, lifecycle.owner);
  if (!claim) claims.set(value, instance.claim);
}

/** What a decorator gives belongs to whoever has what it wraps. */
export function passOn(inner: unknown, outer: unknown, shared?: Set<unknown>): void {
  if (!isObject(inner) || !isObject(outer)) return;
  const claim = claims.get(inner);
  if (shared?.has(inner)) shared.add(outer);
  else if (claim && !claims.get(outer)) claims.set(outer, claim);
}

/** A value is being used, which settles whose it is, unless this root would never close it. */
export function handOut(given: Instance): Instance {
  const { claim, container, status } = given;
  if (claim?.unused && given.lender !== 'ancestor') {
    const { owner } = lifecycleOf(container);
    if (status !== 'free' && claim.owner !== owner) claim.instance = given.serial;
    claim.owner = owner;
    claim.unused = status === 'free';
  }
  return given;
}

const lenderHas = ({ lender }: Instance, name: HookName): boolean =>
  typeof lender === 'object' && lender.registration.hooks?.[name] !== undefined;

/**
 * Whether a hook is left to the lender. A function that a build comes with never is, since it undoes
 * that build. But a value that is given again was not acquired again, and a method acts on the object.
 */
export function isLeftToLender(instance: Instance, name: HookName): boolean {
  const { lender, registration, started } = instance;
  if (typeof lender !== 'string') return isGiven(instance) && lenderHas(instance, name);
  // A fork may start what it shares, and then has to stop it.
  if (lender === 'original' && (name === 'start' || (started && !started.failure))) return false;
  return isGiven(instance) || !isFunction(registration.hooks?.[name]);
}

export const holdsClaim = ({ claim, serial }: Instance): boolean =>
  claim?.instance === serial && !claim.closed;

/** Whether a dispose hook is due. It ends the claim first, as a pool may hand the object on at once. */
export function takeTurnToClose(instance: Instance, lifecycle: Lifecycle): boolean {
  const { claim, container } = instance;
  const given = isGiven(instance);
  if (claim?.closed === false && (claim.owner === lifecycle.owner || (given && claim.unused))) {
    claim.closed = !lenderHas(instance, 'dispose');
    return true;
  }
  // A root is given what was made for the whole process, and that is closed only once.
  return !claim || !given || !!container.parent;
}
