import type { Name } from '../names.js';
import { type Callable, isFunction, type Members, ownValue } from '../values.js';
import { type Parameter, parseParameters, readHead } from './parse.js';
import { recordedIn, recordedSource } from './recorded.js';

export interface Signature {
  parameters: Parameter[];
  /** Set if the parameter names cannot be read: the reason, and the function's `length`. */
  unreadable?: { why: string; length: number };
}

/** `null` stands for a class that takes its parent's dependencies. */
const signatures = new WeakMap<Callable, Signature | null>();

/**
 * The class that `fn` would forward its arguments to. For a proxy or a wrapper that shares a
 * class's prototype, that is the wrapped class. Otherwise it is the parent class.
 */
export function parentOf(fn: Callable): Callable | undefined {
  const wrapped: unknown = fn.prototype && ownValue(fn.prototype, 'constructor');
  if (isFunction(wrapped) && wrapped !== fn && wrapped.prototype === fn.prototype) return wrapped;
  const linked: unknown = Object.getPrototypeOf(fn);
  // ES5 code often links only the prototypes, not the constructors.
  const parent: unknown =
    isFunction(linked) && linked.prototype
      ? linked
      : fn.prototype && Object.getPrototypeOf(fn.prototype)?.constructor;
  return isFunction(parent) && parent.name !== 'Object' && parent !== fn ? parent : undefined;
}

const MAX_ARROWS = 1000;
const arrows = new Map<string, Parameter[] | undefined>();

/**
 * Parses an arrow function, with a cache keyed by source text. An inline arrow function is a new
 * object each time, so the `signatures` cache would never hit.
 */
function parseArrow(source: string): Parameter[] | undefined {
  if (arrows.size > MAX_ARROWS) arrows.clear();
  if (!arrows.has(source)) arrows.set(source, parseParameters(source));
  return arrows.get(source);
}

function read(fn: Callable): Signature | null {
  const source = recordedSource(fn, '') ?? Function.prototype.toString.call(fn);
  let why = 'is native, bound or proxied';
  if (!/\{\s*\[native code\]\s*\}$/.test(source.slice(-40))) {
    try {
      const parameters = fn.prototype
        ? parseParameters(source, !!parentOf(fn))
        : parseArrow(source);
      if (!parameters) return null;
      return { parameters: isClass(fn) ? parameters : recordedIn(source, parameters) };
    } catch (error) {
      // One token of many megabytes overflows the tokenizer's regular expressions.
      if (source.length < 1e6) throw error;
      why = 'is too large';
    }
  } else if (!fn.length && parentOf(fn)?.prototype === fn.prototype && fn.prototype) return null;
  return { parameters: [], unreadable: { why, length: fn.length } };
}

function ownSignature(fn: Callable): Signature | null {
  let signature = signatures.get(fn);
  if (signature === undefined) {
    signature = read(fn);
    signatures.set(fn, signature);
  }
  return signature;
}

/** The function whose parameters `fn` takes: itself, or the one that it hands its arguments to. */
export const signatureOwner = (fn: Callable): Callable =>
  ownSignature(fn) ? fn : signatureOwner(parentOf(fn) as Callable);

export const signatureOf = (fn: Callable): Signature =>
  ownSignature(signatureOwner(fn)) as Signature;

/** Whether `fn` may read more of the argument at `position` than the keys that it destructures. */
export function readsMore(fn: Callable, position: number): boolean {
  const source = Function.prototype.toString.call(signatureOwner(fn));
  const { bindings } = readHead(source);
  // If the source has no destructuring pattern, a compiler has moved it into the body, where we
  // cannot tell what is read.
  return bindings?.open || !bindings?.list[position]?.keys || /\barguments\b/.test(source);
}

/** Whether `fn` can only be called with `new`. */
export const isClass = (fn: Callable): boolean =>
  !!fn.prototype && /^class\b/.test(Function.prototype.toString.call(fn));

/** The parameters of a method; the plugin records these on the class. */
export function methodSignature(instance: Members, key: Name): Signature {
  for (let type: unknown = instance.constructor; isFunction(type); type = parentOf(type)) {
    const source = recordedSource(type, key);
    if (source) return { parameters: parseParameters(source) as Parameter[] };
    if (type.prototype && Object.hasOwn(type.prototype, key)) break;
  }
  return signatureOf(instance[key] as Callable);
}

/** The `$inject` or `inject` array that applies to `fn`, its own or its parent class's. */
export function injectionList(fn: Callable): unknown[] | undefined {
  // Most functions have no list and no parent, and their source need not be read.
  const { $inject, inject, prototype } = fn;
  const isBase =
    !prototype ||
    (prototype.constructor === fn && Object.getPrototypeOf(prototype) === Object.prototype);
  if (!$inject && !inject && isBase) return undefined;
  for (const key of ['$inject', 'inject']) {
    const list = ownValue(fn, key);
    if (Array.isArray(list)) return list;
  }
  const parent = parentOf(fn);
  const inherited = parent && injectionList(parent);
  return inherited && !ownSignature(fn) ? inherited : undefined;
}
