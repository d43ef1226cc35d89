import { shared } from './protocol.js';

/** Any function or class, as the resolver sees it. */
export interface Callable {
  (...args: unknown[]): unknown;
  new (...args: unknown[]): unknown;
  $inject?: unknown;
  inject?: unknown;
}

/** An object whose members are looked up by key. */
export type Members = Record<PropertyKey, unknown>;

export const isFunction = (value: unknown): value is Callable => typeof value === 'function';

/** True for any value that can have properties of its own, including functions. */
export const isObject = (value: unknown): value is Members =>
  typeof value === 'object' ? value !== null : typeof value === 'function';

export const isPlainObject = (value: unknown): value is Members =>
  isObject(value) && !Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype);

/**
 * The class of the promises that async functions return, even if a library such as zone.js has
 * replaced the global `Promise`.
 */
const NativePromise = /* @__PURE__ */ (() => (async () => {})().constructor)();

/**
 * Whether a value is a real promise, and not just a thenable. Promises from another realm count
 * too: under Jest, every promise that Node itself creates is from another realm.
 */
export function isPromise(value: unknown): value is Promise<unknown> {
  return value instanceof Object
    ? value instanceof Promise || value instanceof NativePromise
    : peek(value, Symbol.toStringTag) === 'Promise';
}

/**
 * Reads a property of any value, and never throws. Some objects, such as validated environment
 * variables, throw on an unknown key.
 */
export function peek(value: unknown, key: PropertyKey): unknown {
  try {
    return (value as Members | undefined)?.[key];
  } catch {
    return undefined;
  }
}

/**
 * Wraps a service that is passed through a promise. Without the wrapper, the promise would unwrap a
 * service that has a `then` method.
 */
export interface Boxed {
  readonly value: unknown;
}

export const Boxed: new (value: unknown) => Boxed = /* @__PURE__ */ shared(
  'boxed',
  class {
    constructor(readonly value: unknown) {}
  },
);

export const unboxed = (result: unknown): unknown =>
  result instanceof Boxed ? result.value : result;

export const ownValue = (object: object, key: PropertyKey): unknown =>
  Object.hasOwn(object, key) ? (object as Members)[key] : undefined;

export const noop = (): void => {};

export const isAsyncFunction = (value: unknown): boolean =>
  peek(value, Symbol.toStringTag) === 'AsyncFunction';

/** The message of an error. `instanceof Error` would miss those of other realms, as under Jest. */
export function messageOf(error: unknown): string | undefined {
  const message = peek(error, 'message');
  return typeof message === 'string' ? message : undefined;
}

const wellKnown = (name: string): symbol =>
  (Symbol as unknown as Record<string, symbol>)[name] ?? Symbol.for(`Symbol.${name}`);

/** If the runtime lacks these symbols, use the same `Symbol.for()` fallbacks that compilers use. */
export const DISPOSE = /* @__PURE__ */ wellKnown('dispose');
export const ASYNC_DISPOSE = /* @__PURE__ */ wellKnown('asyncDispose');

/**
 * The dispose methods that an instance may have, in the order that `dispose()` and `disposeAsync()`
 * try them.
 */
export const SYNC_FIRST = [DISPOSE, 'dispose', ASYNC_DISPOSE];
export const ASYNC_FIRST = [ASYNC_DISPOSE, DISPOSE, 'dispose'];

export function addTo<K, V>(lists: Map<K, V[]>, key: K, value: V): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}
