/** The stages of a build that run the user's code. The stages that ask for other services are in the interpreter. */

import type { Name } from '../../names.js';
import type { Callable, Members } from '../../values.js';
import type { Writable } from '../../writable.js';
import { callHook } from '../lifecycle/hooks.js';
import { awaited } from '../pending.js';
import { type Build, setCollecting } from './build.js';

/**
 * Each stage takes the result of the one before, at once or when that arrives.
 *
 *     stage       takes             gives
 *     arguments                     the arguments
 *     creation    the arguments     the object
 *     members     the object        the values of its properties
 *     init        those values      the result of its init hook
 *     result                        the object
 *
 * A build without properties and without an init hook ends at `members`.
 */
export type Stage = 'arguments' | 'creation' | 'members' | 'init' | 'result';

/** Spreading an array costs as much as a small constructor does, so the usual lengths are spelled out. */
function construct(type: Callable, args: unknown[]): unknown {
  if (args.length === 0) return new type();
  if (args.length === 1) return new type(args[0]);
  if (args.length === 2) return new type(args[0], args[1]);
  return new type(...args);
}

/** Returns the object, or a `Pending` of it. An alias has its target as its one argument. */
export function create(build: Build, args: unknown[]): unknown {
  const { provider, type, given } = build.registration;
  setCollecting(build, false);
  if (!type) return given ? given.value : args[0];
  return provider === 'function' ? awaited(type(...args)) : construct(type, args);
}

/** Keeps the object for the later stages, and for disposal if one of its properties fails. */
export function keepObject(build: Writable<Build, 'value' | 'isOpened'>, value: unknown): void {
  build.value = value;
  build.isOpened = true;
}

/** Sets the properties, and calls the init hook. */
export function initialise(build: Writable<Build, 'isOpened'>, values: unknown[]): unknown {
  const { provider, props, init } = build.registration;
  setCollecting(build, false);
  for (let index = 0; index < props.length; index++)
    (build.value as Members)[props[index]?.key as Name] = values[index];
  // A factory returns an object that is open already. An object from `new` is open only after its init hook.
  build.isOpened = provider === 'function';
  return init && awaited(callHook(init, build.value, build));
}
