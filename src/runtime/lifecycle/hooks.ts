/** Runs one instance's hook or disposer. */

import type { Name } from '../../names.js';
import type { HookName } from '../../registration/records.js';
import { disposerOf, isHarmless, workOf } from '../../rules.js';
import type { Callable } from '../../values.js';
import type { Container } from '../container.js';
import type { Instance } from '../instance.js';
import { Caller, setRunning } from '../resolution/caller.js';
import { callHook } from '../resolution/members.js';
import { recordFailure, Task } from './in-flight.js';
import type { Lifecycle } from './lifecycle.js';
import { ownershipOf } from './ownership.js';
import { follow } from './reentry.js';

/** Called when a hook has ended, just before its task ends. `task.failure` has the error, if there was one. */
export type AfterHook = (task: Task) => void;

/** Keeps a hook's failure for disposal to report. */
export function recordIfFailed({ container, name, failure }: Task): void {
  if (failure) recordFailure(container, name, failure[0]);
}

/** Runs `hook` as a task of the container `home`. An error is stored on the task, and never thrown. */
function run(
  instance: Instance,
  lifecycle: Lifecycle,
  hook: Name | Callable,
  after: AfterHook | undefined,
  args?: unknown[],
  home = instance.container,
): Task {
  const { registration, value } = instance;
  const task = new Task('hook', home, lifecycle, instance);
  const caller = new Caller(instance, instance);
  function end(): void {
    after?.(task);
    task.end();
  }
  function fail(error: unknown): void {
    if (!isHarmless(hook, error)) task.fail(error);
    end();
  }
  let work: Promise<unknown> | undefined;
  const outer = setRunning(caller);
  task.setOnStack(true);
  try {
    work = follow(caller, hook, (resolver) =>
      workOf(
        callHook(hook, value, resolver, args, () => [registration.name]),
        value,
      ),
    );
  } catch (error) {
    task.fail(error);
  }
  setRunning(outer);
  if (work) work.then(end, fail);
  else end();
  task.setOnStack(false);
  return task;
}

export function runHook(
  instance: Instance,
  lifecycle: Lifecycle,
  name: HookName,
  after?: AfterHook,
  home?: Container,
): Task | undefined {
  const hook = instance.registration.hooks?.[name];
  // Commit hooks are about this scope's work, so they run even if another instance owns the object.
  const isOfCommit = name === 'commit' || name === 'afterCommit';
  if (!hook || (!isOfCommit && instance.ownership?.leavesToFirstOwner(name))) return undefined;
  return run(instance, lifecycle, hook, after, instance.hookArgs?.[name], home);
}

/** Runs the dispose hook or, without one, the first of `methods` that the object has. */
export function close(
  instance: Instance,
  lifecycle: Lifecycle,
  methods: Name[],
  after: AfterHook,
): Task | undefined {
  const { value, registration, container, isGiven } = instance;
  const hook = registration.hooks?.dispose;
  const ownership = ownershipOf(instance);
  ownership.markDisposed();
  if (hook !== undefined) {
    const isDue = hook && ownership.takeTurnToClose(lifecycle);
    return isDue ? runHook(instance, lifecycle, 'dispose', after) : undefined;
  }
  if (!ownership.holdsClaim || (isGiven && container.options.strict)) return undefined;
  // As in di4js, an instance() value is disposed only through a method called `dispose`.
  const method = disposerOf(value, isGiven ? ['dispose'] : methods);
  if (!method) return undefined;
  ownership.releaseClaim();
  return run(instance, lifecycle, method, after);
}
