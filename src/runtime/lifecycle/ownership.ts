/** Who closes what. An object belongs to the first instance that has it, until that has closed it. */

import { undecorated } from '../../registration/decorators.js';
import { allOf, type HookName, type Hooks, type Registration } from '../../registration/records.js';
import { ownRegistrations } from '../../registration/registry.js';
import { hasDisposer, needsCommit } from '../../rules.js';
import { isFunction, isObject } from '../../values.js';
import type { Writable } from '../../writable.js';
import type { Container } from '../container.js';
import { Instance } from '../instance.js';
import { Claim, claimOn } from './claims.js';
import type { Lifecycle } from './lifecycle.js';

/** The lifecycle that has a claim, if that is this one or an ancestor's. */
function homeOf(claim: Claim, container: Container, lifecycle: Lifecycle): Lifecycle | undefined {
  if (lifecycle.owner === claim.owner) return lifecycle;
  let level = container.parent;
  while (level && level.lifecycle?.owner !== claim.owner) level = level.parent;
  return level?.lifecycle;
}

function hasLapsed(claim: Claim, home: Lifecycle | undefined, taker: Instance): boolean {
  // What a failed build gave back may be taken again; what a disposal has closed stays closed.
  if (home) return claim.isClosed && !home.hasBegunClosing;
  return claim.isClosed || claim.owner.hasEnded || (claim.isUnused && !taker.isGiven);
}

/** One instance's rights to its object. */
export class Ownership {
  readonly #instance: Instance;
  /** It is `owned` while its lifecycle has something to run for it. */
  #status: 'free' | 'owned' | 'disposed' = 'free';
  #claim: Claim | undefined;
  /** Who had the object before: an instance of the same container, an ancestor, or the original of a fork. */
  #firstOwner: Instance | 'ancestor' | 'original' | undefined;

  constructor(instance: Instance) {
    this.#instance = instance;
  }

  get status(): 'free' | 'owned' | 'disposed' {
    return this.#status;
  }

  get holdsClaim(): boolean {
    return !!this.#claim?.isHeldBy(this.#instance);
  }

  /** The object belongs to the resolver that this one is a fork of. */
  leaveToOriginal(): void {
    this.#firstOwner = 'original';
  }

  /** Finds the claim on the object, or makes it. */
  stakeClaim(lifecycle: Lifecycle): void {
    const instance = this.#instance;
    const { value, container, registration } = instance;
    if (container.options.fork?.shared.has(value)) this.leaveToOriginal();
    if (this.#claim || this.#firstOwner || !isObject(value)) return;
    const claim = claimOn(value);
    const home = claim && homeOf(claim, container, lifecycle);
    if (!claim || hasLapsed(claim, home, instance)) {
      claim?.close();
      this.#claim = new Claim(instance, lifecycle.owner);
      return;
    }
    this.#claim = claim;
    if (home === lifecycle)
      this.#firstOwner = lifecycle.owned.find(
        ({ ownership }) => ownership && ownership.#claim === claim,
      );
    // An ancestor's own build of the same scoped service has no better right than this one.
    else if (home && claim.registration !== registration.serial) this.#firstOwner = 'ancestor';
  }

  join(lifecycle: Lifecycle): void {
    const instance = this.#instance;
    lifecycle.add(instance);
    this.#status = 'owned';
    if (!(this.#firstOwner instanceof Instance)) return;
    // Two names of one object close together, after all that need either.
    instance.dependOn(this.#firstOwner);
    this.#firstOwner.dependOn(instance);
  }

  noteUse(): void {
    if (!this.#claim?.isUnused || this.#firstOwner === 'ancestor') return;
    const { owner } = this.#instance.container.currentLifecycle();
    this.#claim.passTo(owner, this.#instance, this.#status !== 'free');
  }

  #firstOwnerHas(hook: HookName): boolean {
    return (
      this.#firstOwner instanceof Instance &&
      this.#firstOwner.registration.hooks?.[hook] !== undefined
    );
  }

  /**
   * Whether a hook is skipped, because it is the first owner's to run. A method acts on the object, and a value that is
   * given again was not acquired again. But a function that a build comes with undoes that build, and so always runs.
   */
  leavesToFirstOwner(hook: HookName): boolean {
    const { isGiven, registration, started } = this.#instance;
    if (typeof this.#firstOwner !== 'string') return isGiven && this.#firstOwnerHas(hook);
    // A fork may start what it shares, and then has to stop it.
    const isStartedHere = hook === 'start' || (!!started && !started.failure);
    if (this.#firstOwner === 'original' && isStartedHere) return false;
    return isGiven || !isFunction(registration.hooks?.[hook]);
  }

  markDisposed(): void {
    this.#status = 'disposed';
  }

  /** A start hook that ended late has opened again what this instance had closed. */
  reopen(lifecycle: Lifecycle): void {
    if (this.#claim?.owner === lifecycle.owner) this.#claim.reopen();
  }

  /** Ends the claim before the object is closed, as a pool may hand it on at once. */
  releaseClaim(): void {
    this.#claim?.close();
  }

  /** Says whether the dispose hook is due. If it is for this lifecycle's own object, the claim ends. */
  takeTurnToClose(lifecycle: Lifecycle): boolean {
    const claim = this.#claim;
    const { isGiven, container } = this.#instance;
    if (this.leavesToFirstOwner('dispose')) return false;
    if (!claim) return true;
    const isOurs = claim.owner === lifecycle.owner || (isGiven && claim.isUnused);
    if (isOurs && !claim.isClosed) {
      if (!this.#firstOwnerHas('dispose')) claim.close();
      return true;
    }
    // A root is given what was made for the whole process, and that is closed only once.
    return !isGiven || !!container.parent;
  }
}

export function ownershipOf(instance: Writable<Instance, 'ownership'>): Ownership {
  instance.ownership ??= new Ownership(instance);
  return instance.ownership;
}

export const isOwned = ({ ownership }: Instance): boolean => ownership?.status === 'owned';

/** A value is being handed to someone. */
export function noteUse(given: Instance): void {
  given.ownership?.noteUse();
}

const hasLateHook = (hooks: Hooks | undefined): boolean =>
  !!hooks && !!(hooks.start || hooks.pause || hooks.resume || needsCommit(hooks) || hooks.dispose);

/** A transient is remembered only for the sake of its hooks. */
export const isRemembered = ({ lifetime, hooks }: Registration): boolean =>
  lifetime !== 'transient' || hasLateHook(hooks);

/** Stakes the instance's claim, and says whether there is anything to run for it. */
export function acquire(
  instance: Instance,
  lifecycle: Lifecycle,
  isDisposable = hasDisposer(instance.value),
): boolean {
  const { hooks, lifetime, inner } = instance.registration;
  const ownership = ownershipOf(instance);
  if (lifetime !== 'transient' || hooks?.dispose) ownership.stakeClaim(lifecycle);
  if (hasLateHook(hooks)) return true;
  // What a decorator gives is claimed, so that nobody else closes it, and is never closed.
  if (!isDisposable || inner || hooks?.dispose === false) return false;
  return instance.isGiven ? !instance.container.options.strict : ownership.holdsClaim;
}

/** Takes charge of an instance, if there is anything to run for it. `since` is the lifecycle that its build began in. */
export function own(instance: Instance, since?: Lifecycle, probe = hasDisposer): void {
  const { hooks } = instance.registration;
  // A dispose hook takes the place of the object's own disposer.
  const isDisposable = hooks?.dispose === undefined && probe(instance.value);
  const isFree = (instance.ownership?.status ?? 'free') === 'free';
  if (!isFree || !(isDisposable || hooks)) return;
  const lifecycle = since ?? instance.container.currentLifecycle();
  if (acquire(instance, lifecycle, isDisposable)) ownershipOf(instance).join(lifecycle);
}

/** Takes charge of a value, or of a singleton that is built: either may have gained a hook. */
export function ownExisting(registration: Writable<Registration, 'given'>): void {
  const { provider, owner, cached, hooks, serial } = registration;
  if (provider.kind !== 'value') {
    if (cached?.isReady) own(cached);
  } else if (hooks || hasDisposer(provider.value)) {
    const given = registration.given ?? new Instance(owner as Container, registration);
    registration.given = given.makeReady(provider.value, undefined, serial);
    own(given);
  }
}

/** di4js looks for `dispose()` only when it disposes, so outside strict mode that is done again. */
export function ownLatecomers(container: Container): void {
  if (container.options.strict) return;
  for (const first of ownRegistrations(container))
    allOf(first).map(undecorated).forEach(ownExisting);
}
