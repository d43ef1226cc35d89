import { badArgument } from '../errors.js';
import { isName } from '../names.js';
import type { Registry, Source } from '../registration/records.js';
import { ref, valueSource } from '../registration/sources.js';
import { signatureOf } from '../signature/signature.js';
import { type Callable, isFunction, type Members } from '../values.js';
import { planArguments } from './arguments.js';

export interface InvokeOptions {
  /** The function's `this`. */
  thisArg?: unknown;
  /** Values that win over registrations for the function's own parameters. */
  locals?: object;
}

export interface CallPlan {
  fn: Callable;
  args: Source[];
}

/** Plans a call of a function, or of `[...dependencies, function]`. */
export function planCall(registry: Registry, method: string, target: unknown): CallPlan {
  const fn: unknown = Array.isArray(target) ? target.at(-1) : target;
  if (!isFunction(fn)) throw badArgument(method, 'a function, or an array that ends in one', fn);
  if (!Array.isArray(target)) return { fn, args: planArguments(registry, fn, undefined, true) };
  const args = Array.from(target.slice(0, -1), (item, position) => {
    if (!isName(item)) return valueSource(item);
    if (!registry.options.strict) return ref(item, 'name');
    return ref(item, signatureOf(fn).parameters[position]?.optional ? 'undefined' : 'error');
  });
  return { fn, args };
}

/** Puts `locals` in place of the names they have, as written or as transformed. */
export function withLocals(source: Source, locals: Members): Source {
  if (source.kind === 'structure') {
    return { ...source, items: source.items.map((item) => withLocals(item, locals)) };
  }
  const key =
    source.kind === 'ref' &&
    [source.parameter, source.name].find((each) => each && Object.hasOwn(locals, each));
  return key ? valueSource(locals[key]) : source;
}
