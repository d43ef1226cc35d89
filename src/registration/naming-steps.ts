import { badArgument, checkName, misuse } from '../errors.js';
import { RESOLVER_NAME } from '../names.js';
import { isFunction } from '../values.js';
import { moveTo } from './cursor.js';
import { listSources, setList } from './lists.js';
import { Registration, type Registry, withValue } from './records.js';
import { add, changed, find, findOwn, findTarget, isRegistered, remove } from './registry.js';
import { indexTags } from './tags.js';

export function newRegistration(registry: Registry, step: string, name: unknown): Registration {
  if (name === RESOLVER_NAME) throw misuse(step, name, 'uses a reserved name. Choose another.');
  return new Registration(checkName(step, name), registry);
}

/**
 * Adds a registration, and returns whether it did. A registration from a config or a directory is
 * skipped if code has already registered the name.
 */
export function insert(registry: Registry, step: string, registration: Registration): boolean {
  const first = findOwn(registry, registration.name);
  if (!first) add(registry, registration);
  else if (first.origin !== 'code') put(registry, registration);
  else if (registration.origin !== 'code') return false;
  else if (registry.options.strict) {
    throw misuse(step, first.name, 'repeats a name. Use replace(), or tag() for several services.');
  } else {
    first.siblings ??= [first];
    first.siblings.push(registration);
    indexTags(registration);
    changed(registry);
  }
  return true;
}

/**
 * Creates the registration for `register()` or `replace()`. If the name is a class, that class is
 * also the provider, unless a later step such as `as()` sets another.
 */
function named(registry: Registry, step: string, name: unknown, list: unknown): Registration {
  const registration = newRegistration(registry, step, name);
  if (isFunction(name)) {
    registration.provider = { kind: 'class', type: name };
    setList(registration, listSources(step, list, registration.name));
  } else if (Array.isArray(list)) {
    throw misuse(
      step,
      registration.name,
      'takes a list only with a class. Give it to as() or asFunction().',
    );
  }
  return registration;
}

export function register(registry: Registry, name: unknown, list: unknown): void {
  const registration = named(registry, 'register', name, list);
  insert(registry, 'register', registration);
  moveTo(registry, registration);
}

/** Adds `registration`, after removing the resolver's other registrations of that name. */
function put(registry: Registry, registration: Registration): void {
  remove(registry, registration.name);
  add(registry, registration);
}

export function replace(registry: Registry, name: unknown, list: unknown): void {
  const registration = named(registry, 'replace', name, list);
  put(registry, registration);
  moveTo(registry, registration);
}

export function unregister(registry: Registry, name: unknown): boolean {
  const key = checkName('unregister', name);
  if (registry.open?.name === key) moveTo(registry);
  return remove(registry, key);
}

const isMergeable = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Returns the new registration if it holds the caller's own object rather than a copy. */
export function merge(
  registry: Registry,
  name: unknown,
  object: unknown,
): Registration | undefined {
  const registration = newRegistration(registry, 'merge', name);
  if (!isMergeable(object)) {
    throw badArgument('merge', 'an object', object, registration.name);
  }
  let merged = object;
  const target = findTarget(registry, registration.name);
  if (isRegistered(target)) {
    const base = target.provider.kind === 'value' && !target.siblings && target.provider.value;
    if (!isMergeable(base)) {
      throw misuse(
        'merge',
        registration.name,
        'needs one object given to instance(). Use replace() instead.',
      );
    }
    merged = Object.setPrototypeOf({ ...base, ...object }, Object.getPrototypeOf(base));
    const { tags, serial } = find(registry, registration.name) as Registration;
    // The merged copy inherits the original object's dispose(), which must not run a second time.
    Object.assign(registration, { tags, serial, hooks: { dispose: false } });
  }
  put(registry, withValue(registration, merged));
  moveTo(registry);
  return merged === object ? registration : undefined;
}
