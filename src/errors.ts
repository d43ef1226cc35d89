import { type ErrorCode, DependencyResolverException as Exception } from './exception.js';
import { type Name, printable, quote, suggest, toName } from './names.js';
import { shared } from './protocol.js';
import { isFunction, isObject, messageOf, peek } from './values.js';

export type { ErrorCode };

/** Every error that the library raises. All copies of the library in a process have the same class. */
export const DependencyResolverException: typeof Exception = /* @__PURE__ */ shared(
  'error',
  Exception,
);
export type DependencyResolverException = Exception;

/** An error's code and reason, before the dependency path that led to the error is known. */
export interface Fault {
  code: ErrorCode;
  reason: string;
}

/** The message of a thrown value, or a short description of the value if it has no message. */
export const describeError = (error: unknown): string => messageOf(error) ?? describe(error);

export const showPath = (path: Name[]): string => path.map(printable).join(' -> ');

const TRAIL = '\n    while resolving ';

/**
 * Appends the dependency path to the stack of an error that user code threw. Nothing else about the
 * error changes.
 */
export function addPathToStack(error: unknown, path: Name[]): void {
  const stack = peek(error, 'stack');
  const trail = TRAIL + showPath(path);
  // The error travels up through the builds of the dependents. Their paths are prefixes of the path
  // that is already in the stack, so keep that longer one.
  if (
    error instanceof DependencyResolverException ||
    typeof stack !== 'string' ||
    stack.includes(trail)
  )
    return;
  Reflect.set(error as object, 'stack', stack.split(TRAIL)[0] + trail);
}

export function cannotResolve({ code, reason }: Fault, path: Name[]): DependencyResolverException {
  // A cycle is printed in full. Any other very long path is cut down to its start and its end.
  const isCut = path.length > 40 && code !== 'ERR_CYCLE';
  const shown = isCut ? [...path.slice(0, 10), '...', ...path.slice(-10)] : path;
  return new DependencyResolverException(
    `Cannot resolve ${showPath(shown) || 'the arguments'}: ${reason}`,
    code,
    path,
  );
}

/** Describes a value for an error message, without running any of the value's own code. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (isFunction(value)) return 'a function';
  if (Array.isArray(value)) return 'an array';
  return isObject(value) ? 'an object' : printable(value);
}

/**
 * Makes the error for a method that was called wrongly. `subject` is the registration concerned, if
 * any.
 */
export function misuse(
  method: string,
  subject: Name | undefined,
  text: string,
  code?: ErrorCode,
): DependencyResolverException {
  return new DependencyResolverException(
    `${method}()${subject ? ` for ${quote(subject)}` : ''} ${text}`,
    code,
    subject ? [subject] : [],
  );
}

export function badArgument(
  method: string,
  expected: string,
  actual: unknown,
  subject?: Name,
): DependencyResolverException {
  const hint =
    actual === undefined ? ' Look for a value that is not set, or a circular import.' : '';
  return misuse(method, subject, `expects ${expected}, but got ${describe(actual)}.${hint}`);
}

export function checkName(method: string, value: unknown, subject?: Name): Name {
  const name = toName(value);
  if (name) return name;
  throw badArgument(method, 'a name (a non-empty string, a symbol or a class)', value, subject);
}

export function checkFunction<F>(method: string, value: F, subject?: Name): F {
  if (isFunction(value)) return value;
  throw badArgument(method, 'a function', value, subject);
}

/** Throws for an unknown option, since a misspelt one would otherwise be silently ignored. */
export function checkOptions(method: string, options: unknown, keys: string[]): void {
  if (!isObject(options)) throw badArgument(method, 'an object of options', options);
  for (const key of Object.keys(options)) {
    if (!keys.includes(key)) {
      const advice = suggest(key, keys) || ` It takes ${keys.join(', ')}.`;
      throw misuse(method, undefined, `has no option ${quote(key)}.${advice}`);
    }
  }
}
