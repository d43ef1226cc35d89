import { type Hooks, nextOrder, type Registration } from '../registration/records.js';
import { isFunction, isObject, type Members } from '../values.js';
import { readCell } from './cells.js';
import type { Estate, HookArgs, Scope } from './model.js';
import { Owned } from './owners.js';

const wellKnown = (name: string): symbol =>
  (Symbol as unknown as Record<string, symbol>)[name] ?? Symbol.for(`Symbol.${name}`);

/** Where the runtime lacks these, compilers fall back to the same registered symbols. */
export const DISPOSE = wellKnown('dispose');
export const ASYNC_DISPOSE = wellKnown('asyncDispose');

/** What an instance may dispose itself with, in the order that the sync `dispose()` tries. */
export const DISPOSERS = [DISPOSE, 'dispose', ASYNC_DISPOSE];

export function estateOf(scope: Scope): Estate {
  scope.estate ??= {
    id: nextOrder(),
    held: [],
    lazy: false,
    building: undefined,
    sealed: false,
    disposal: undefined,
  };
  return scope.estate;
}

/** Whether a transient is remembered for the sake of its hooks. */
export const isTracked = ({ hooks }: Registration): boolean =>
  !!hooks && !!(hooks.pause || hooks.resume || hooks.dispose);

/** Asks with `in` first: a guarded object, such as a checked environment, throws on unknown keys. */
export const hasMethod = (object: Members, key: PropertyKey): boolean =>
  key in object && isFunction(object[key]);

/** Runs for every cached instance, and reading is many times faster than `in`. */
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
  const hooks: Hooks | undefined = registration.hooks;
  const object = isObject(instance);
  if (hooks || (object && isDisposable(instance))) {
    if (object) {
      const { id } = estate ?? estateOf(scope);
      if ((Owned.ownerOf(instance) || id) !== id) return;
      Owned.assign(instance, id);
    }
    // di4js looks for dispose() only when it disposes, so outside strict mode singletons are kept.
  } else if (!object || scope.family.strict || registration.lifetime !== 'singleton') return;
  const given = registration.provider.kind === 'value';
  (estate ?? estateOf(scope)).held.push({ instance, registration, hooks, args, given });
}

/** A hook may be added to a value, or to an instance that is already built. */
export function holdAgain(scope: Scope, registration: Registration): void {
  const { provider, lifetime } = registration;
  const cell = lifetime === 'transient' ? undefined : readCell(scope, registration);
  if (provider.kind !== 'value' && !cell?.ready) return;
  const instance = provider.kind === 'value' ? provider.value : cell?.value;
  const earlier = scope.estate?.held.findLast(
    (each) => each.registration === registration && Object.is(each.instance, instance),
  );
  if (earlier) earlier.hooks = registration.hooks;
  else hold(scope, registration, instance);
}
