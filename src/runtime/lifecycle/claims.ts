/**
 * Who may close an object. Factories hand on, share and pool objects, so one object can be the
 * instance of several builds, in several containers. Hooks belong to a build; the object's own
 * disposer belongs to the first to claim it.
 */

import { hiddenField } from '../../hidden-field.js';
import type { HookName } from '../../registration/records.js';
import { isFunction } from '../../values.js';
import type { Instance } from '../building/instances.js';
import { type Lifecycle, lifecycleOf, type Owner } from './lifecycle.js';

class Claim {
  owner: Owner;
  /** The `order` of the registration that it was claimed under. */
  by: number;
  /** A root was given the object and has not used it, so another may take it over. */
  provisional: boolean;
  closed = false;

  constructor(owner: Owner, by: number, provisional: boolean) {
    this.owner = owner;
    this.by = by;
    this.provisional = provisional;
  }
}

/** How one instance stands to its object. */
export class Share {
  claim: Claim;
  /** Who had the object before: nobody, the same container, an ancestor, or someone unrelated. */
  after: 'nobody' | 'self' | 'ancestor' | 'other';
  /** With `self`: the instance that had it, if that has anything to run. */
  first: Instance | undefined;

  constructor(claim: Claim, after: Share['after'], first: Instance | undefined) {
    this.claim = claim;
    this.after = after;
    this.first = first;
  }
}

const claims = /* @__PURE__ */ hiddenField<Claim>();

export const isGiven = ({ registration }: Instance): boolean =>
  registration.provider.kind === 'value';

/** Who has the object already, or `nobody` if `claim` no longer counts. */
function holderOf(claim: Claim, instance: Instance, lifecycle: Lifecycle): Share['after'] {
  let near: Lifecycle | undefined = lifecycle;
  for (let level = instance.container.parent; level && near?.owner !== claim.owner; ) {
    near = level.lifecycle;
    level = level.parent;
  }
  if (near?.owner !== claim.owner) {
    const lapsed = claim.closed || claim.owner.ended || (claim.provisional && !isGiven(instance));
    return lapsed ? 'nobody' : 'other';
  }
  // What a failed build gave back may be taken again; what a disposal has closed stays closed.
  if (claim.closed && (near.state === 'running' || near.state === 'draining')) return 'nobody';
  if (near === lifecycle) return 'self';
  // An ancestor's own build of the same scoped service has no better right than this one.
  return claim.by === instance.registration.order ? 'other' : 'ancestor';
}

export function takeShare(instance: Instance, lifecycle: Lifecycle): Share {
  const { value, container, registration } = instance;
  let claim = claims.get(value as object);
  const after = claim ? holderOf(claim, instance, lifecycle) : 'nobody';
  if (!claim || after === 'nobody') {
    if (claim) claim.closed = true;
    const provisional = isGiven(instance) && !container.parent;
    claim = new Claim(lifecycle.owner, registration.order, provisional);
    claims.set(value as object, claim);
  }
  const first = after === 'self' ? lifecycle.owned.find((each) => each.value === value) : undefined;
  return new Share(claim, after, first);
}

/** A value is being used, so its container takes over a claim that was only provisional. */
export function handOut(given: Instance): Instance {
  const { share, container, status } = given;
  if (share?.claim.provisional && share.after !== 'ancestor') {
    share.claim.owner = lifecycleOf(container).owner;
    share.claim.provisional = status === 'free';
  }
  return given;
}

/**
 * Whether a hook is left to whoever had the object first. A value that is given again was not
 * acquired again, and a method's name acts on the object itself, which is the ancestor's to close.
 */
export function isLeftToOwner(instance: Instance, name: HookName): boolean {
  const { share, registration } = instance;
  if (share?.after === 'ancestor')
    return isGiven(instance) || !isFunction(registration.hooks?.[name]);
  return isGiven(instance) && share?.first?.registration.hooks?.[name] !== undefined;
}

/**
 * Whether it falls to this instance to close the object, with a hook of its own or without. If so,
 * the claim ends before anything is run, as a pool may hand the object on at once.
 */
export function takeTurnToClose(instance: Instance, lifecycle: Lifecycle, hook: boolean): boolean {
  const { share, container } = instance;
  if (!share) return hook;
  const { claim, after, first } = share;
  const given = isGiven(instance);
  const isOwner =
    !claim.closed &&
    first?.registration.hooks?.dispose === undefined &&
    (hook || after !== 'self') &&
    (claim.owner === lifecycle.owner ||
      (given && claim.provisional && (hook || after === 'nobody')));
  if (isOwner) claim.closed = true;
  // A root is given what was made for the whole process, and that is closed only once.
  return isOwner || (hook && !(given && !container.parent));
}
