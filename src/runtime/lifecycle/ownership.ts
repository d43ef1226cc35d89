import { tick } from '../../registration/clock.js';
import type { Registration } from '../../registration/records.js';
import { isObject, type Members } from '../../values.js';
import type { Cell, Container, HookArgs, Lifecycle, Ownership } from '../model.js';
import { Owned } from './claims.js';

const wellKnown = (name: string): symbol =>
  (Symbol as unknown as Record<string, symbol>)[name] ?? Symbol.for(`Symbol.${name}`);

/** Where the runtime lacks these, compilers fall back to the same registered symbols. */
export const DISPOSE = wellKnown('dispose');
export const ASYNC_DISPOSE = wellKnown('asyncDispose');

/** What an instance may dispose itself with, in the order that the sync `dispose()` tries. */
export const DISPOSERS = [DISPOSE, 'dispose', ASYNC_DISPOSE];

export function lifecycleOf(container: Container): Lifecycle {
  container.lifecycle ??= {
    id: tick(),
    held: [],
    lazy: false,
    repeats: false,
    building: undefined,
    sealed: false,
    inDisposer: false,
    disposal: undefined,
    ordered: 0,
    released: [],
  };
  return container.lifecycle;
}

/** Whether a transient is remembered for the sake of its hooks. */
export const isTracked = ({ hooks }: Registration): boolean =>
  !!hooks && !!(hooks.pause || hooks.resume || hooks.dispose);

/** Reading is many times faster than `in`, but a guarded object throws on a key that it lacks. */
function isDisposable(object: Members): boolean {
  try {
    return !!(object.dispose || object[DISPOSE] || object[ASYNC_DISPOSE]);
  } catch {
    return false;
  }
}

/** Takes charge of an instance, if there is anything to do for it and it has no other owner. */
export function hold(
  container: Container,
  registration: Registration,
  instance: unknown,
  lifecycle?: Lifecycle,
  args?: HookArgs,
): void {
  const { hooks, lifetime, provider } = registration;
  const object = isObject(instance);
  const claims = !!hooks || (object && isDisposable(instance));
  // di4js looks for dispose() only when it disposes, so outside strict mode singletons are kept.
  if (!claims && (!object || container.options.strict || lifetime !== 'singleton')) return;
  const holder = lifecycle ?? lifecycleOf(container);
  if (object) {
    const owner = claims ? Owned.ownerOf(instance) : holder.id;
    if (owner === 0) Owned.assign(instance, holder.id);
    else if (owner === holder.id) holder.repeats = true;
    else return;
  }
  const ownership = { instance, registration, hooks, args, given: provider.kind === 'value' };
  holder.held.push(ownership);
  if (lifetime === 'singleton') registration.ownership = ownership;
}

/** Takes charge of what was given to `instance()`. */
export function holdGiven(container: Container, registration: Registration, value: unknown): void {
  if (container.parent !== undefined && container.options.strict === true && isObject(value)) {
    // Children are given the same few kinds of object, so reads in a place of their own are quick.
    try {
      const { dispose, [DISPOSE]: sync, [ASYNC_DISPOSE]: async } = value;
      if (!dispose && !sync && !async) return;
    } catch {}
  }
  hold(container, registration, value);
}

/** A hook may be added to a value, or to a singleton that is already built. */
export function holdAgain(container: Container, registration: Registration): void {
  const { provider, hooks } = registration;
  const ownership = registration.ownership as Ownership | undefined;
  const cell = registration.cell as Cell | undefined;
  if (ownership) ownership.hooks = hooks;
  else if (provider.kind === 'value') hold(container, registration, provider.value);
  else if (cell?.ready) hold(container, registration, cell.value);
}
