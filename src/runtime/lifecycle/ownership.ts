/** Which instances a container takes charge of. */

import { undecorated } from '../../registration/decorators.js';
import { allOf, type Hooks, type Registration } from '../../registration/records.js';
import { ownRegistrations } from '../../registration/registry.js';
import type { Container } from '../model/container.js';
import { addNeed, Instance, makeReady } from '../model/instances.js';
import { type Lifecycle, lifecycleOf } from '../model/lifecycle.js';
import { holdsClaim, isGiven, stake } from './claims.js';
import { isDisposable } from './hooks.js';

/** A transient is remembered only for the sake of its hooks. */
export const isRemembered = ({ lifetime, hooks }: Registration): boolean =>
  lifetime !== 'transient' || hasLateHook(hooks);

const hasLateHook = (hooks: Hooks | undefined): boolean =>
  !!hooks && !!(hooks.start || hooks.pause || hooks.resume || hooks.commit || hooks.dispose);

/** Stakes the instance's claim, and says whether there is anything to run for it. */
export function hasDuties(instance: Instance, lifecycle: Lifecycle, disposable: boolean): boolean {
  const { hooks, lifetime, inner } = instance.registration;
  if (lifetime !== 'transient' || hooks?.dispose) stake(instance, lifecycle);
  if (hasLateHook(hooks)) return true;
  // What a decorator gives is claimed, so that nobody else closes it, and is never closed.
  if (!disposable || inner || hooks?.dispose === false) return false;
  return isGiven(instance) ? !instance.container.options.strict : holdsClaim(instance);
}

/** Takes charge of an instance, if there is anything to run for it. */
export function own(instance: Instance, since?: Lifecycle, probe = isDisposable): void {
  const disposable = probe(instance.value);
  if (instance.status !== 'free' || !(disposable || instance.registration.hooks)) return;
  const lifecycle = since ?? lifecycleOf(instance.container);
  if (!hasDuties(instance, lifecycle, disposable)) return;
  const { owned } = lifecycle;
  if (instance.serial < (owned.at(-1)?.serial ?? 0)) lifecycle.inAgeOrder = false;
  instance.status = 'owned';
  owned.push(instance);
  if (typeof instance.lender !== 'object') return;
  // Two names of one object close together, after all that need either.
  addNeed(instance, instance.lender);
  addNeed(instance.lender, instance);
}

/** Takes charge of a value, or of a singleton that is built: either may have gained a hook. */
export function ownExisting(registration: Registration): void {
  const { provider, owner, cached, hooks } = registration;
  if (provider.kind === 'value') {
    if (!hooks && !isDisposable(provider.value)) return;
    registration.given ??= makeReady(
      new Instance(owner as Container, registration),
      provider.value,
    );
    registration.given.serial = registration.serial;
    own(registration.given);
  } else if (cached?.ready) own(cached);
}

/** di4js looks for `dispose()` only when it disposes, so outside strict mode that is done again. */
export function ownLatecomers(container: Container): void {
  if (container.options.strict) return;
  for (const first of ownRegistrations(container))
    allOf(first).map(undecorated).forEach(ownExisting);
}
