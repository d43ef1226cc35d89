import { badArgument } from '../errors.js';
import { arraySources } from '../registration/lists.js';
import type { Registry, Source } from '../registration/records.js';
import { find, isRegistered } from '../registration/registry.js';
import { valueSource } from '../registration/sources.js';
import { injectionList, isClass } from '../signature/signature.js';
import { type Callable, isFunction, type Members } from '../values.js';
import { planArguments, withServiceKeys } from './arguments.js';

export interface InvokeOptions {
  /** The function's `this`. */
  thisArg?: unknown;
  /** Values that win over registrations for the function's own parameters. */
  locals?: object;
}

export interface CallPlan {
  /** What to call. For a class, a function that calls `new`. */
  fn: Callable;
  args: Source[];
}

/** Plans a call of a function, or of `[...dependencies, function]`. */
export function planCall(registry: Registry, method: string, target: unknown): CallPlan {
  const fn: unknown = Array.isArray(target) ? target.at(-1) : target;
  if (!isFunction(fn)) throw badArgument(method, 'a function, or an array that ends in one', fn);
  const args = Array.isArray(target)
    ? withServiceKeys(arraySources(registry, target, fn), fn)
    : planArguments(registry, fn, undefined, true, injectionList(fn));
  return {
    fn: isClass(fn) ? (((...values: unknown[]) => new fn(...values)) as Callable) : fn,
    args,
  };
}

/**
 * Replaces each dependency that `locals` has a value for. A key of `locals` may be the parameter's
 * name as written, or the name that the name transformer made of it.
 */
export function withLocals(registry: Registry, source: Source, locals: Members): Source {
  if (source.kind === 'structure')
    return { ...source, items: source.items.map((item) => withLocals(registry, item, locals)) };
  if (source.kind !== 'ref') return source;
  if (source.keys && !isRegistered(find(registry, source.name)))
    return withLocals(registry, source.keys, locals);
  const key = [source.parameter, source.name].find((each) => each && Object.hasOwn(locals, each));
  return key ? valueSource(locals[key]) : source;
}
