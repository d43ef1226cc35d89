/** Any function or class, as the resolver sees it. */
export interface Callable {
  (...args: unknown[]): unknown;
  new (...args: unknown[]): unknown;
}

/** An object whose members are looked up by key. */
export type Members = Record<PropertyKey, unknown>;

export const isFunction = (value: unknown): value is Callable => typeof value === 'function';

/** True for whatever can have members of its own, functions included. */
export const isObject = (value: unknown): value is Members =>
  typeof value === 'object' ? value !== null : typeof value === 'function';

export const isPlainObject = (value: unknown): value is Members =>
  isObject(value) && !Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype);

/** A real promise, also one from another realm: under Jest, that is each one that Node itself makes. */
export const isPromise = (value: unknown): value is Promise<unknown> =>
  value instanceof Promise ||
  (isObject(value) && !(value instanceof Object) && value[Symbol.toStringTag] === 'Promise');

export const ownValue = (object: object, key: PropertyKey): unknown =>
  Object.hasOwn(object, key) ? (object as Members)[key] : undefined;

export const noop = (): void => {};
