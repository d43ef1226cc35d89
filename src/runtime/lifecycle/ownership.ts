/** Which instances a container takes charge of. */

import { undecorated } from '../../registration/decorators.js';
import { allOf, type Hooks, type Registration } from '../../registration/records.js';
import { ownRegistrations } from '../../registration/registry.js';
import { isObject } from '../../values.js';
import { addNeed, Instance, makeReady } from '../building/instances.js';
import type { Container } from '../container.js';
import { inBackground } from './background.js';
import { isGiven, takeShare } from './claims.js';
import { ASYNC_FIRST, disposeInstance, isDisposable } from './hooks.js';
import { type Lifecycle, lifecycleOf } from './lifecycle.js';

/** A transient is remembered only for the sake of its hooks. */
export const isRemembered = ({ lifetime, hooks }: Registration): boolean =>
  lifetime !== 'transient' || hasLateHook(hooks);

const hasLateHook = (hooks: Hooks | undefined): boolean =>
  !!hooks && !!(hooks.start || hooks.pause || hooks.resume || hooks.dispose);

/** Stakes the instance's claim, and says whether there is anything to run for it. */
function hasDuties(instance: Instance, lifecycle: Lifecycle, disposable: boolean): boolean {
  const { value, container, registration } = instance;
  const { hooks } = registration;
  if (isObject(value) && (registration.lifetime !== 'transient' || hooks?.dispose)) {
    instance.share ??= takeShare(instance, lifecycle);
  }
  if (hasLateHook(hooks)) return true;
  const after = instance.share?.after;
  if (!disposable || hooks?.dispose === false) return false;
  return isGiven(instance) ? !container.options.strict : after === 'nobody';
}

/** Takes charge of an instance, if there is anything to run for it. */
export function own(instance: Instance, since?: Lifecycle, probe = isDisposable): void {
  const { container, registration } = instance;
  // What a decorator gives is never disposed.
  const disposable = !registration.inner && probe(instance.value);
  if (instance.status !== 'free' || !(disposable || registration.hooks)) return;
  const lifecycle = since ?? lifecycleOf(container);
  if (lifecycle.state === 'closed') {
    ownAndDispose(instance, lifecycle);
  } else if (hasDuties(instance, lifecycle, disposable)) {
    const { owned } = lifecycle;
    if (instance.order < (owned.at(-1)?.order ?? 0)) lifecycle.inAgeOrder = false;
    instance.status = 'owned';
    owned.push(instance);
    // Two names of one object close together, after all that need either.
    addNeed(instance, instance.share?.first);
    addNeed(instance.share?.first, instance);
  }
}

/** For an instance that no disposal will come for. */
export function ownAndDispose(instance: Instance, lifecycle: Lifecycle): void {
  if (!hasDuties(instance, lifecycle, isDisposable(instance.value))) return;
  inBackground(instance, () => disposeInstance(instance, lifecycle, ASYNC_FIRST));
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
    registration.given.order = registration.order;
    own(registration.given);
  } else if (cached?.ready) own(cached);
}

/** di4js looks for `dispose()` only when it disposes, so outside strict mode that is done again. */
export function ownLatecomers(container: Container): void {
  if (container.options.strict) return;
  for (const first of ownRegistrations(container))
    allOf(first).map(undecorated).forEach(ownExisting);
}
