import { tick } from '../../registration/clock.js';
import type { Registration } from '../../registration/records.js';
import { isObject, type Members } from '../../values.js';
import type { Cell, Estate, Holding, HookArgs, Scope } from '../model.js';
import { Owned } from './claims.js';

const wellKnown = (name: string): symbol =>
  (Symbol as unknown as Record<string, symbol>)[name] ?? Symbol.for(`Symbol.${name}`);

/** Where the runtime lacks these, compilers fall back to the same registered symbols. */
export const DISPOSE = wellKnown('dispose');
export const ASYNC_DISPOSE = wellKnown('asyncDispose');

/** What an instance may dispose itself with, in the order that the sync `dispose()` tries. */
export const DISPOSERS = [DISPOSE, 'dispose', ASYNC_DISPOSE];

export function estateOf(scope: Scope): Estate {
  scope.estate ??= {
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
  return scope.estate;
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
  scope: Scope,
  registration: Registration,
  instance: unknown,
  estate?: Estate,
  args?: HookArgs,
): void {
  const { hooks, lifetime, provider } = registration;
  const object = isObject(instance);
  const claims = !!hooks || (object && isDisposable(instance));
  // di4js looks for dispose() only when it disposes, so outside strict mode singletons are kept.
  if (!claims && (!object || scope.family.strict || lifetime !== 'singleton')) return;
  const holder = estate ?? estateOf(scope);
  if (object) {
    const owner = claims ? Owned.ownerOf(instance) : holder.id;
    if (owner === 0) Owned.assign(instance, holder.id);
    else if (owner === holder.id) holder.repeats = true;
    else return;
  }
  const holding = { instance, registration, hooks, args, given: provider.kind === 'value' };
  holder.held.push(holding);
  if (lifetime === 'singleton') registration.holding = holding;
}

/** Takes charge of what was given to `instance()`. */
export function holdGiven(scope: Scope, registration: Registration, value: unknown): void {
  if (scope.parent !== undefined && scope.family.strict === true && isObject(value)) {
    // Children are given the same few kinds of object, so reads in a place of their own are quick.
    try {
      const { dispose, [DISPOSE]: sync, [ASYNC_DISPOSE]: async } = value;
      if (!dispose && !sync && !async) return;
    } catch {}
  }
  hold(scope, registration, value);
}

/** A hook may be added to a value, or to a singleton that is already built. */
export function holdAgain(scope: Scope, registration: Registration): void {
  const { provider, hooks } = registration;
  const holding = registration.holding as Holding | undefined;
  const cell = registration.cell as Cell | undefined;
  if (holding) holding.hooks = hooks;
  else if (provider.kind === 'value') hold(scope, registration, provider.value);
  else if (cell?.ready) hold(scope, registration, cell.value);
}
