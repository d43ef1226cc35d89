/** Runs one instance's hook or disposer. */

import type { Name } from '../../names.js';
import type { HookName } from '../../registration/records.js';
import { type Callable, isAsyncFunction, isFunction, isObject, peek } from '../../values.js';
import { createAgent } from '../building/frames.js';
import type { Instance } from '../building/instances.js';
import { callHook } from '../building/members.js';
import { VIEW } from '../container.js';
import { state } from '../state.js';
import { isGiven, isLeftToOwner, takeTurnToClose } from './claims.js';
import type { Lifecycle } from './lifecycle.js';
import { follow } from './reentry.js';

const wellKnown = (name: string): symbol =>
  (Symbol as unknown as Record<string, symbol>)[name] ?? Symbol.for(`Symbol.${name}`);

/** Where the runtime lacks these, compilers fall back to the same registered symbols. */
export const DISPOSE = wellKnown('dispose');
export const ASYNC_DISPOSE = wellKnown('asyncDispose');

/** What an instance may dispose itself with, in the order that each kind of disposal tries. */
export const SYNC_FIRST = [DISPOSE, 'dispose', ASYNC_DISPOSE];
export const ASYNC_FIRST = [ASYNC_DISPOSE, DISPOSE, 'dispose'];

/** Reading is many times faster than `in`, but a guarded object throws on a key that it lacks. */
export function isDisposable(value: unknown): boolean {
  try {
    return isObject(value) && !!(value.dispose || value[DISPOSE] || value[ASYNC_DISPOSE]);
  } catch {
    return false;
  }
}

/** Node's servers refuse to dispose themselves once closed, which a pause hook has often done. */
function unlessClosedAlready(error: unknown): void {
  if (peek(error, 'code') !== 'ERR_SERVER_NOT_RUNNING') throw error;
}

/** Runs `hook` on the instance's behalf, and gives what is still to wait for, if anything. */
function run(
  instance: Instance,
  lifecycle: Lifecycle,
  hook: Name | Callable,
  args?: unknown[],
): Promise<unknown> | undefined {
  const { container, registration, value } = instance;
  const outer = state.current;
  const agent = createAgent(instance, instance);
  // Only a view can tell, after an `await`, that a call comes from the hook.
  const resolver = isAsyncFunction(hook) ? container.host[VIEW](agent) : container.host;
  state.current = agent;
  if (instance.status === 'owned') lifecycle.hook = agent;
  try {
    return follow(agent, () => {
      const result = callHook(hook, value, resolver, args, () => [registration.name]);
      // Many clients close with a promise of their own kind.
      if (result === value || !isFunction(peek(result, 'then'))) return undefined;
      const work = Promise.resolve(result);
      return hook === ASYNC_DISPOSE ? work.catch(unlessClosedAlready) : work;
    });
  } finally {
    agent.phase = 'done';
    state.current = outer;
  }
}

export function runHook(
  instance: Instance,
  lifecycle: Lifecycle,
  name: HookName,
): Promise<unknown> | undefined {
  const hook = instance.registration.hooks?.[name];
  if (!hook || isLeftToOwner(instance, name)) return undefined;
  return run(instance, lifecycle, hook, instance.hookArgs?.[name]);
}

/** Runs the dispose hook or, without one, the first of `methods` that the object has. */
export function disposeInstance(
  instance: Instance,
  lifecycle: Lifecycle,
  methods: Name[],
): Promise<unknown> | undefined {
  const { value, registration, container } = instance;
  const hook = registration.hooks?.dispose;
  if (hook !== undefined) {
    const runs =
      hook && !isLeftToOwner(instance, 'dispose') && takeTurnToClose(instance, lifecycle, true);
    return runs ? runHook(instance, lifecycle, 'dispose') : undefined;
  }
  const given = isGiven(instance);
  if (registration.lifetime === 'transient' || (given && container.options.strict))
    return undefined;
  const method = (given ? ['dispose'] : methods).find((key) => isFunction(peek(value, key)));
  return method && takeTurnToClose(instance, lifecycle, false)
    ? run(instance, lifecycle, method)
    : undefined;
}
