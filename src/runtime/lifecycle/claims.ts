/**
 * Factories hand on, share and pool objects, so one object can be the instance of several builds. A claim
 * is a hidden mark on the object, which says which of those may close it.
 */

import { hiddenField } from '../../hidden-field.js';
import { isObject } from '../../values.js';
import type { Instance } from '../instance.js';
import type { Owner } from './lifecycle.js';

const claims = /* @__PURE__ */ hiddenField<Claim>();

/** It names instances and registrations by their serials, so that an object keeps none of them alive. */
export class Claim {
  readonly registration: number;
  #owner: Owner;
  #holder: number;
  #isUnused: boolean;
  #isClosed = false;

  /** Takes the place of any claim that the instance's object has. */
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

  /** Several roots may be given one value. It is nobody's for certain until one of them uses it. */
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

  /** A root uses the value. That settles whose it is, unless this root would never close it. */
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

/** What a decorator gives belongs to whoever has what it wraps. `shared` is what a fork has from its original. */
export function shareClaim(inner: unknown, outer: unknown, shared?: Set<unknown>): void {
  if (!isObject(inner) || !isObject(outer)) return;
  const claim = claims.get(inner);
  if (shared?.has(inner)) shared.add(outer);
  else if (claim && !claims.get(outer)) claims.set(outer, claim);
}
