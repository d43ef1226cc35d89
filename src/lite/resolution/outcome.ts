/** How a build ends: its instance is owned, or it is forgotten and disposed. */

import { ASYNC_FIRST } from '../../values.js';
import { dependOn, forget, type Instance, makeReady } from '../instance.js';
import { close } from '../lifecycle/hooks.js';
import { own } from '../lifecycle/ownership.js';
import { type Build, markDone } from './build.js';
import { releaseWaiters } from './joining.js';

/** Hands a finished object to its lifecycle, so that it gets disposed. */
function deliver(instance: Instance, value: unknown, isOpened: boolean): void {
  const { given } = instance.registration;
  makeReady(instance, value);
  // A value is owned from the moment it is registered. Now it also depends on whatever its init hook resolved.
  if (given) dependOn(given, instance);
  else if (isOpened) own(instance);
}

export function succeed(build: Build, value: unknown): unknown {
  const { instance } = build;
  markDone(build);
  releaseWaiters(build, value, false);
  if (!instance) return value;
  deliver(instance, value, true);
  if (build.lifecycle.stage === 'closed') close(instance, ASYNC_FIRST);
  return value;
}

/** Disposes the object at once if the build had opened it. Returns the error to throw. */
export function fail(build: Build, error: unknown): unknown {
  const { instance, parent, waiters = [] } = build;
  markDone(build);
  releaseWaiters(build, error, true);
  if (!instance) return error;
  forget(
    instance,
    [parent, ...waiters].map((asker) => asker?.dependent),
  );
  deliver(instance, build.value, build.isOpened);
  close(instance, ASYNC_FIRST);
  return error;
}
