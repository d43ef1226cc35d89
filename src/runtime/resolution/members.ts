import { cannotResolve, type Fault } from '../../errors.js';
import type { Name } from '../../names.js';
import { unknownMember } from '../../planning/faults.js';
import { isUnfilled, type Member } from '../../planning/plan.js';
import { fillsKey, positionsOf } from '../../planning/positions.js';
import type { Call, HookName } from '../../registration/records.js';
import { methodSignature, type Signature } from '../../signature/signature.js';
import { type Callable, isFunction, isObject, type Members } from '../../values.js';

/** The arguments that a config has specified for hook methods. */
export type HookArgs = { [H in HookName]?: unknown[] };

/** Paths are worked out only when something fails. */
export type LazyPath = () => Name[];

function missing(what: string, instance: unknown, key: Name): Fault {
  const object: object = Object(instance);
  const known = [object, Object.getPrototypeOf(object) ?? {}].flatMap(Reflect.ownKeys);
  return unknownMember(what, key, known);
}

function methodOf(instance: unknown, key: Name, path: LazyPath): Callable {
  const method = (instance as Members | undefined)?.[key];
  if (isFunction(method)) return method;
  throw cannotResolve(missing('method', instance, key), path());
}

/**
 * Puts a method's arguments in their positions. They were collected in the chain's order, since the parameter names can
 * only be read from the instance.
 */
function inPosition(instance: Members, call: Call, values: unknown[], path: LazyPath): unknown[] {
  if (call.params.every((slot) => slot.key === undefined)) return values;
  const signature = (): Signature => methodSignature(instance, call.key);
  const positions = positionsOf(call.params, signature);
  if (!Array.isArray(positions)) throw cannotResolve(positions, path());
  const args: unknown[] = [];
  call.params.forEach((slot, index) => {
    const position = positions[index] as number;
    args[position] = fillsKey(slot, position, signature)
      ? { ...(args[position] as object), [slot.key as string]: values[index] }
      : values[index];
  });
  return args;
}

/** Sets the properties and calls the methods. Returns the arguments that were meant for hooks. */
export function applyMembers(
  instance: unknown,
  members: Member[],
  values: unknown[],
  path: LazyPath,
): HookArgs | undefined {
  let hookArgs: HookArgs | undefined;
  members.forEach((member, index) => {
    const { key, call } = member;
    if (call) {
      const method = methodOf(instance, key, path);
      const args = inPosition(instance as Members, call, values[index] as unknown[], path);
      if (call.hook) hookArgs = { ...hookArgs, [call.hook]: args };
      else method.apply(instance, args);
    } else if (!isObject(instance) || !(member.create || key in instance)) {
      throw cannotResolve(missing('property', instance, key), path());
    } else if (!isUnfilled(member)) instance[key] = values[index];
  });
  return hookArgs;
}

export const callHook = (
  hook: Name | Callable,
  instance: unknown,
  resolver: unknown,
  args: unknown[] | undefined,
  path: LazyPath,
): unknown =>
  isFunction(hook)
    ? hook(instance, resolver)
    : methodOf(instance, hook, path).apply(instance, args ?? []);
