/** Runs one instance's hook or disposer. */

import type { Name } from '../../names.js';
import type { HookName } from '../../registration/records.js';
import { ASYNC_DISPOSE, type Callable, DISPOSE, isFunction, isObject, peek } from '../../values.js';
import { callHook } from '../members.js';
import { createAgent } from '../model/frames.js';
import type { Instance } from '../model/instances.js';
import type { Lifecycle } from '../model/lifecycle.js';
import { state } from '../state.js';
import { holdsClaim, isGiven, isLeftToLender, takeTurnToClose } from './claims.js';
import { follow } from './reentry.js';
import { blame, leave, Task } from './running.js';

declare module '../model/instances.js' {
  interface Instance {
    /** Its start hook, once that has begun. */
    started?: Task | undefined;
    paused?: boolean;
  }
}

/** Reading is many times faster than `in`, but a guarded object throws on a key that it lacks. */
export function isDisposable(value: unknown): boolean {
  try {
    return isObject(value) && !!(value.dispose || value[DISPOSE] || value[ASYNC_DISPOSE]);
  } catch {
    return false;
  }
}

/** Is told how a hook has ended, just before that leaves the running work. */
export type AfterHook = (task: Task) => void;

/** Keeps a hook's failure for disposal to report. */
export const report: AfterHook = ({ container, holder, failure }) =>
  failure && blame(container, (holder as Instance).registration.name, failure[0]);

/** Runs `hook` as work of `home`. It never throws. */
function run(
  instance: Instance,
  lifecycle: Lifecycle,
  hook: Name | Callable,
  after: AfterHook | undefined,
  args?: unknown[],
  home = instance.container,
): Task {
  const { registration, value } = instance;
  const task = new Task(home, lifecycle, instance);
  const outer = state.current;
  const agent = createAgent(instance, instance);
  function end(): void {
    after?.(task);
    leave(task);
  }
  function fail(error: unknown): void {
    // A server of Node's refuses to dispose itself once it is closed, and nothing tells that beforehand.
    if (hook !== ASYNC_DISPOSE || peek(error, 'code') !== 'ERR_SERVER_NOT_RUNNING')
      task.failure = [error];
    end();
  }
  let work: Promise<unknown> | undefined;
  state.current = agent;
  task.calling = true;
  try {
    work = follow(agent, hook, (resolver) => {
      const result = callHook(hook, value, resolver, args, () => [registration.name]);
      // Many clients close with a promise of their own kind.
      return result !== value && isFunction(peek(result, 'then'))
        ? Promise.resolve(result)
        : undefined;
    });
  } catch (error) {
    task.failure = [error];
  }
  state.current = outer;
  if (work) work.then(end, fail);
  else end();
  task.calling = false;
  return task;
}

export function runHook(
  instance: Instance,
  lifecycle: Lifecycle,
  name: HookName,
  after?: AfterHook,
  home?: Instance['container'],
): Task | undefined {
  const hook = instance.registration.hooks?.[name];
  if (!hook || (name !== 'commit' && isLeftToLender(instance, name))) return undefined;
  return run(instance, lifecycle, hook, after, instance.hookArgs?.[name], home);
}

/**
 * Runs the dispose hook or, without one, the first of `methods` that the object has. With `again`, a
 * late start hook has reopened what this instance has closed.
 */
export function close(
  instance: Instance,
  lifecycle: Lifecycle,
  methods: Name[],
  after = report,
  again?: boolean,
): Task | undefined {
  const { value, registration, container, claim } = instance;
  const hook = registration.hooks?.dispose;
  const given = isGiven(instance);
  instance.status = 'disposed';
  if (again && claim?.owner === lifecycle.owner) claim.closed = false;
  if (hook !== undefined) {
    const isDue =
      hook && !isLeftToLender(instance, 'dispose') && takeTurnToClose(instance, lifecycle);
    return isDue ? runHook(instance, lifecycle, 'dispose', after) : undefined;
  }
  if (!claim || !holdsClaim(instance) || (given && container.options.strict)) return undefined;
  const method = (given ? ['dispose'] : methods).find((key) => isFunction(peek(value, key)));
  claim.closed = !!method;
  return method ? run(instance, lifecycle, method, after) : undefined;
}
