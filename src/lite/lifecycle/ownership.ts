/**
 * Decides which instance disposes an object. A factory may return an object that another service already has.
 * The first instance to have the object owns it, until that instance is disposed.
 */

import { hiddenField } from '../../hidden-field.js';
import type { Name } from '../../names.js';
import { disposerOf, needsCommit } from '../../rules.js';
import { ASYNC_FIRST, isFunction, isObject } from '../../values.js';
import type { Writable } from '../../writable.js';
import { dependOn, type Instance } from '../instance.js';
import type { Hook } from '../registration.js';

const owners = /* @__PURE__ */ hiddenField<Instance | undefined>();

const ownerOf = (value: unknown): Instance | undefined =>
  isObject(value) ? owners.get(value) : undefined;

/** Whether the object belongs to another service, in an ancestor. */
function isBorrowed({ container, registration, owner }: Instance): boolean {
  if (!owner || owner.registration === registration) return false;
  for (let at = container.parent; at; at = at.parent) if (at === owner.container) return true;
  return false;
}

/**
 * Two services that share an object are made to depend on each other, so the object outlasts the dependents of both.
 */
function closeTogether(instance: Instance, owner: Writable<Instance, 'closer'>): void {
  owner.closer ??= instance;
  if (owner.closer === instance) return;
  dependOn(instance, owner.closer);
  dependOn(owner.closer, instance);
}

/** Adds an instance to its lifecycle's `owned`, if it has a commit hook, a dispose hook or a disposer to run. */
export function own(instance: Writable<Instance, 'owner' | 'isBorrowed'>): void {
  const { value, registration, lifecycle } = instance;
  const { dispose, init, given } = registration;
  const owned = lifecycle.owned as Set<Instance>;
  const disposer = disposerOf(value, ASYNC_FIRST);
  if (needsCommit(registration)) owned.add(instance);
  if (dispose === undefined && !disposer && !init) return;
  if (isObject(value) && !owners.get(value)) owners.set(value, instance);
  const owner = ownerOf(value);
  instance.owner = owner;
  instance.isBorrowed ||= isBorrowed(instance);
  const usesOwnDisposer = dispose === undefined && disposer && !given && owner === instance;
  if (!dispose && !usesOwnDisposer) return;
  if (owner?.lifecycle === lifecycle) closeTogether(instance, owner);
  owned.add(instance);
}

/** The dispose hook, unless that is the owner's job. Without a hook, the first of `methods` that the object has. */
function hookToClose(instance: Instance, methods: Name[]): Hook | undefined {
  const { container, registration, value, owner } = instance;
  const { dispose, given } = registration;
  if (dispose === false) return undefined;
  if (dispose === undefined)
    return ownerOf(value) === instance ? disposerOf(value, methods) : undefined;
  // A hook function may just return a borrowed object to its pool. A method would close the object.
  if (instance.isBorrowed) return !given && isFunction(dispose) ? dispose : undefined;
  const isSecondName = given && owner && owner !== instance && owner.registration.dispose;
  if (isSecondName && (!container.parent || owner.container === container)) return undefined;
  return dispose;
}

/** Takes an instance out of `owned`, and returns the hook or disposer to run for it, if there is one. */
export function disown(instance: Instance, methods: Name[]): Hook | undefined {
  const { container, value, owner, lifecycle } = instance;
  const wasOwned = (lifecycle.owned as Set<Instance>).delete(instance);
  const hook = wasOwned ? hookToClose(instance, methods) : undefined;
  const closesForOwner =
    hook && owner?.container === container && owner.registration.dispose === undefined;
  if (owner === instance || closesForOwner) owners.set(value as object, undefined);
  return hook;
}
