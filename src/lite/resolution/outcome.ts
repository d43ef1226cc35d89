/** How a build ends: its instance is owned, or it is forgotten and disposed. */

import { ASYNC_FIRST } from '../../values.js';
import { dependOn, forget, makeReady } from '../instance.js';
import { close } from '../lifecycle/hooks.js';
import { own } from '../lifecycle/ownership.js';
import { type Build, markDone } from './build.js';
import { releaseWaiters } from './joining.js';

export function succeed(build: Build, value: unknown): unknown {
  const { instance, registration, lifecycle } = build;
  markDone(build);
  releaseWaiters(build, value, false);
  if (!instance) return value;
  makeReady(instance, value);
  // A value is owned from the moment it is registered. Now it also depends on whatever its init hook resolved.
  if (registration.given) dependOn(registration.given, instance);
  else own(instance);
  if (lifecycle.stage === 'closed') close(instance, ASYNC_FIRST);
  return value;
}

/** Disposes the object at once if the build had opened it. Returns the error to throw. */
export function fail(build: Build, error: unknown): unknown {
  const { instance, registration, parent, waiters = [] } = build;
  markDone(build);
  releaseWaiters(build, error, true);
  if (!instance) return error;
  forget(
    instance,
    [parent, ...waiters].map((asker) => asker?.dependent),
  );
  makeReady(instance, build.value);
  if (registration.given) dependOn(registration.given, instance);
  else if (build.isOpened) own(instance);
  close(instance, ASYNC_FIRST);
  return error;
}
