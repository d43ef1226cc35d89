import {
  type AnyResolver,
  badArgument,
  type Callable,
  containerFor,
  install,
  isFunction,
  isObject,
  itemSource,
  type Key,
  type Lifetime,
  type Members,
  misuse,
  newRegistration,
  ownValue,
  type Registration,
  type Registry,
  withValue,
} from '../core.js';

/**
 * Whether `fn` is a class. A native class has a read-only `prototype`. An ES5 class is recognised
 * by having methods or a parent class.
 */
function isClass(fn: Callable): boolean {
  const prototype = Object.getOwnPropertyDescriptor(fn, 'prototype');
  if (!isObject(prototype?.value)) return false;
  const keys = Reflect.ownKeys(prototype.value);
  // A generator function's prototype also has a parent other than Object.prototype, but it has no
  // keys.
  const derived = keys.length > 0 && Object.getPrototypeOf(prototype.value) !== Object.prototype;
  return !prototype.writable || derived || keys.some((key) => key !== 'constructor');
}

/**
 * Unwraps the default export of an ES module that was compiled to CommonJS, where it is in
 * `exports.default`.
 */
export function defaultOf(exported: unknown): unknown {
  if (!isObject(exported)) return exported;
  const compiled = ownValue(exported, '__esModule') || Object.keys(exported).join() === 'default';
  return compiled ? exported.default : exported;
}

export function toRegistration(
  registry: Registry,
  method: string,
  key: Key,
  exported: unknown,
  lifetime: Lifetime = 'transient',
): Registration {
  const registration = newRegistration(registry, method, key);
  const { name } = registration;
  if (exported === undefined) throw badArgument(method, 'a default export', exported, name);
  if (!isFunction(exported)) return withValue(registration, exported);

  const notes = exported as unknown as Members;
  const [singleton, eager] = ['@singleton', '@eager'].map((key) => {
    const flag = notes[key];
    if (flag === undefined || typeof flag === 'boolean') return flag;
    throw badArgument(method, `true or false as '${key}'`, flag, name);
  });
  if (eager && singleton === false) {
    throw misuse(method, name, "found '@eager' on what is no singleton. Drop one of the two.");
  }
  const needs = notes['@require'];
  if (needs !== undefined) {
    if (!Array.isArray(needs) || !needs.every(itemSource)) {
      throw badArgument(method, "an array of names as '@require'", needs, name);
    }
    registration.params = needs.map((need) => ({ key: undefined, source: itemSource(need) }));
  }
  registration.provider = { kind: isClass(exported) ? 'class' : 'function', type: exported };
  registration.eager = !!eager;
  if (singleton || eager) registration.lifetime = 'singleton';
  else if (singleton === undefined || lifetime !== 'singleton') registration.lifetime = lifetime;
  return registration;
}

/**
 * Registers one module's export as `loadDirectory()` would: a class with `as`, a function with
 * `asFunction`, and anything else with `instance`. The registration has the same precedence as a
 * `register()` in code.
 */
export function registerModule<R extends AnyResolver>(
  resolver: R,
  name: Key,
  exported: unknown,
): R {
  const method = 'registerModule';
  const registry = containerFor(method, resolver);
  const isNamespace = isObject(exported) && ownValue(exported, Symbol.toStringTag) === 'Module';
  const value = defaultOf(isNamespace ? exported.default : exported);
  install(registry, method, [toRegistration(registry, method, name, value)]);
  return resolver;
}
