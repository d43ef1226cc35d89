/**
 * Decides which instance disposes an object. For example, a scoped factory may return the root's connection pool, and
 * disposing the scope must not close that pool. The first instance to have an object owns it, until that instance is
 * disposed. The object carries a `Claim` that says so.
 */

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

/** The lifecycle that holds a claim, if that is `lifecycle` itself or the lifecycle of an ancestor. */
function homeOf(claim: Claim, container: Container, lifecycle: Lifecycle): Lifecycle | undefined {
  if (lifecycle.owner === claim.owner) return lifecycle;
  let level = container.parent;
  while (level && level.lifecycle?.owner !== claim.owner) level = level.parent;
  return level?.lifecycle;
}

function hasLapsed(claim: Claim, home: Lifecycle | undefined, taker: Instance): boolean {
  // An object that a failed build has released may be claimed again. An object that a disposal has closed may not.
  if (home) return claim.isClosed && !home.hasBegunClosing;
  return claim.isClosed || claim.owner.hasEnded || (claim.isUnused && !taker.isGiven);
}

/** Whether one instance may run hooks on its object and dispose it, given who else has the same object. */
export class Ownership {
  readonly #instance: Instance;
  /** The status is `owned` while the instance is in its lifecycle's `owned`, with a hook or a disposer still to run. */
  #status: 'free' | 'owned' | 'disposed' = 'free';
  #claim: Claim | undefined;
  /**
   * The earlier owner of the object: an instance of the same container, an ancestor, or the resolver that was forked.
   */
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

  /** Called in a fork, for an object that belongs to the original resolver. */
  leaveToOriginal(): void {
    this.#firstOwner = 'original';
  }

  /** Claims the object for this instance or, if a valid claim exists, records who the first owner is. */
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
    // If an ancestor got the object from the same scoped registration, each build acquired it separately and releases
    // it itself.
    else if (home && claim.registration !== registration.serial) this.#firstOwner = 'ancestor';
  }

  join(lifecycle: Lifecycle): void {
    const instance = this.#instance;
    lifecycle.add(instance);
    this.#status = 'owned';
    if (!(this.#firstOwner instanceof Instance)) return;
    // Two services that share an object are made to depend on each other, so the object outlasts the dependents of
    // both.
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
   * Whether to skip a hook because the object belongs to its first owner.
   *
   * If that owner is another resolver, a hook such as `onDispose('end')` is skipped, since the method would close the
   * shared object. So is any hook of an `instance()` value, which acquired nothing. A hook function on a factory, such
   * as `onDispose((db) => pool.release(db))`, undoes that factory's own work and always runs.
   *
   * Within one container, only an `instance()` value skips a hook, and only if the first owner has that hook too.
   */
  leavesToFirstOwner(hook: HookName): boolean {
    const { isGiven, registration, started } = this.#instance;
    if (typeof this.#firstOwner !== 'string') return isGiven && this.#firstOwnerHas(hook);
    // A fork may run the start hook of a shared object, and then has to pause and dispose that object too.
    const isStartedHere = hook === 'start' || (!!started && !started.failure);
    if (this.#firstOwner === 'original' && isStartedHere) return false;
    return isGiven || !isFunction(registration.hooks?.[hook]);
  }

  markDisposed(): void {
    this.#status = 'disposed';
  }

  /**
   * Called when a start hook finishes after the instance was disposed. The object is open again, and needs another
   * disposal.
   */
  reopen(lifecycle: Lifecycle): void {
    if (this.#claim?.owner === lifecycle.owner) this.#claim.reopen();
  }

  /** Ends the claim before the disposer runs, since a pool may give the object to another scope at once. */
  releaseClaim(): void {
    this.#claim?.close();
  }

  /** Returns whether to run the dispose hook. If this lifecycle owns the object, that also ends the claim. */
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
    // A value passed to a root's instance() may be shared by several resolvers, so close it only once.
    return !isGiven || !!container.parent;
  }
}

export function ownershipOf(instance: Writable<Instance, 'ownership'>): Ownership {
  instance.ownership ??= new Ownership(instance);
  return instance.ownership;
}

export const isOwned = ({ ownership }: Instance): boolean => ownership?.status === 'owned';

/**
 * Called when an `instance()` value is resolved. Of several roots that share the value, the first to resolve it owns
 * it.
 */
export function noteUse(given: Instance): void {
  given.ownership?.noteUse();
}

const hasLateHook = (hooks: Hooks | undefined): boolean =>
  !!hooks && !!(hooks.start || hooks.pause || hooks.resume || needsCommit(hooks) || hooks.dispose);

/** Whether a build gets an `Instance`. A transient gets one only if it has a hook to run after it is built. */
export const isRemembered = ({ lifetime, hooks }: Registration): boolean =>
  lifetime !== 'transient' || hasLateHook(hooks);

/** Claims the instance's object, and returns whether the instance has a hook or a disposer to run. */
export function acquire(
  instance: Instance,
  lifecycle: Lifecycle,
  isDisposable = hasDisposer(instance.value),
): boolean {
  const { hooks, lifetime, inner } = instance.registration;
  const ownership = ownershipOf(instance);
  if (lifetime !== 'transient' || hooks?.dispose) ownership.stakeClaim(lifecycle);
  if (hasLateHook(hooks)) return true;
  // A decorator's result is never disposed. It is claimed only so that no other instance disposes it.
  if (!isDisposable || inner || hooks?.dispose === false) return false;
  return instance.isGiven ? !instance.container.options.strict : ownership.holdsClaim;
}

/**
 * Adds an instance to its lifecycle, if it has a hook or a disposer to run. `since` is the lifecycle in which its build
 * began.
 */
export function own(instance: Instance, since?: Lifecycle, probe = hasDisposer): void {
  const { hooks } = instance.registration;
  // A dispose hook takes the place of the object's own disposer.
  const isDisposable = hooks?.dispose === undefined && probe(instance.value);
  const isFree = (instance.ownership?.status ?? 'free') === 'free';
  if (!isFree || !(isDisposable || hooks)) return;
  const lifecycle = since ?? instance.container.currentLifecycle();
  if (acquire(instance, lifecycle, isDisposable)) ownershipOf(instance).join(lifecycle);
}

/** Like `own`, for an `instance()` value or a built singleton. The chain may have added a hook to either since. */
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

/**
 * di4js looks for a `dispose()` method only at disposal. Outside strict mode, this finds the objects that have gained
 * one since.
 */
export function ownLatecomers(container: Container): void {
  if (container.options.strict) return;
  for (const first of ownRegistrations(container))
    allOf(first).map(undecorated).forEach(ownExisting);
}
