/** Runs one instance's hook or disposer. */

import type { Name } from '../../names.js';
import { isHarmless, workOf } from '../../rules.js';
import { isFunction, peek } from '../../values.js';
import { VIEW } from '../container.js';
import type { Instance } from '../instance.js';
import type { Hook } from '../registration.js';
import { type Asker, callerFor } from '../resolution/build.js';
import { setRunning } from '../resolution/caller.js';
import { noMethod } from '../resolution/faults.js';
import { faultAt } from '../resolution/path.js';
import { addTask, recordFailure } from './lifecycle.js';
import { disown } from './ownership.js';

export function callHook(hook: Hook, value: unknown, asker: Asker): unknown {
  if (isFunction(hook)) return hook(value, asker.container.host[VIEW](asker));
  const method = peek(value, hook);
  if (!isFunction(method)) throw faultAt(asker, noMethod(hook));
  return method.call(value);
}

/** Calls a hook of a ready instance. Any service that the hook resolves becomes a dependency of that instance. */
export function runHook(hook: Hook, instance: Instance): unknown {
  const caller = callerFor(instance.container, instance);
  const outer = setRunning(caller);
  try {
    return callHook(hook, instance.value, caller);
  } finally {
    setRunning(outer);
  }
}

/** Runs a hook, and records its error for a disposal to report. Returns the task if the hook is async. */
export function runAsTask(hook: Hook, instance: Instance): Promise<unknown> | undefined {
  const { lifecycle, registration, value } = instance;
  const record = (error: unknown): void => {
    if (!isHarmless(hook, error)) recordFailure(lifecycle, [registration.name, error]);
  };
  try {
    const work = workOf(runHook(hook, instance), value);
    return work && addTask(lifecycle, work.catch(record));
  } catch (error) {
    record(error);
    return undefined;
  }
}

/** Disposes one instance. Returns the task if that is still going on. */
export function close(instance: Instance, methods: Name[]): Promise<unknown> | undefined {
  const hook = disown(instance, methods);
  return hook ? runAsTask(hook, instance) : undefined;
}
