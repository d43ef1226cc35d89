/**
 * A factory may return a shared or pooled object, so several instances can have the same object. A `Claim` is a hidden
 * mark on the object that says which of those instances may dispose it.
 */

import { hiddenField } from '../../hidden-field.js';
import { isObject } from '../../values.js';
import type { Instance } from '../instance.js';
import type { Owner } from './lifecycle.js';

const claims = /* @__PURE__ */ hiddenField<Claim>();

/**
 * A claim refers to instances and registrations by their serials, so that a long-lived object keeps none of them in
 * memory.
 */
export class Claim {
  readonly registration: number;
  #owner: Owner;
  #holder: number;
  #isUnused: boolean;
  #isClosed = false;

  /** Replaces any claim that the instance's object already has. */
  constructor(instance: Instance, owner: Owner) {
    this.registration = instance.registration.serial;
    this.#owner = owner;
    this.#holder = instance.serial;
    this.#isUnused = instance.isGiven && !instance.container.parent;
    claims.set(instance.value as object, this);
  }

  get owner(): Owner {
    return this.#owner;
  }

  /**
   * The object was passed to a root's `instance()`, and has no final owner yet. Other roots may have been given it too.
   */
  get isUnused(): boolean {
    return this.#isUnused;
  }

  get isClosed(): boolean {
    return this.#isClosed;
  }

  /** Whether this instance may call the object's own disposer. */
  isHeldBy({ serial }: Instance): boolean {
    return this.#holder === serial && !this.#isClosed;
  }

  /**
   * Called when a root resolves the value. That root becomes the final owner, unless it would never dispose the value.
   */
  passTo(owner: Owner, given: Instance, willClose: boolean): void {
    if (willClose && this.#owner !== owner) this.#holder = given.serial;
    this.#owner = owner;
    this.#isUnused = !willClose;
  }

  close(): void {
    this.#isClosed = true;
  }

  reopen(): void {
    this.#isClosed = false;
  }
}

export const claimOn = (object: object): Claim | undefined => claims.get(object);

/**
 * Gives a decorator's result the claim of the object that it wraps. `shared` holds the objects that a fork has from its
 * original.
 */
export function shareClaim(inner: unknown, outer: unknown, shared?: Set<unknown>): void {
  if (!isObject(inner) || !isObject(outer)) return;
  const claim = claims.get(inner);
  if (shared?.has(inner)) shared.add(outer);
  else if (claim && !claims.get(outer)) claims.set(outer, claim);
}
