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

/** A fault that does not yet know the path on which it is met. */
export interface Fault {
  code: ErrorCode;
  reason: string;
}

/** What was thrown, in words: its message if it has one. */
export const describeError = (error: unknown): string => messageOf(error) ?? describe(error);

export const showPath = (path: Name[]): string => path.map(printable).join(' -> ');

const TRAIL = '\n    while resolving ';

/** Adds the path to the stack of the user's own error, which is otherwise left as it is. */
export function addPathToStack(error: unknown, path: Name[]): void {
  const stack = peek(error, 'stack');
  const trail = TRAIL + showPath(path);
  // On its way out, the error passes builds whose paths are the start of the one it already has.
  if (
    error instanceof DependencyResolverException ||
    typeof stack !== 'string' ||
    stack.includes(trail)
  )
    return;
  Reflect.set(error as object, 'stack', stack.split(TRAIL)[0] + trail);
}

export function cannotResolve({ code, reason }: Fault, path: Name[]): DependencyResolverException {
  // A loop is printed whole; of any other very long path, the ends say enough.
  const isCut = path.length > 40 && code !== 'ERR_CYCLE';
  const shown = isCut ? [...path.slice(0, 10), '...', ...path.slice(-10)] : path;
  return new DependencyResolverException(
    `Cannot resolve ${showPath(shown) || 'the arguments'}: ${reason}`,
    code,
    path,
  );
}

/** A short account of a value that never runs the value's own code. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (isFunction(value)) return 'a function';
  if (Array.isArray(value)) return 'an array';
  return isObject(value) ? 'an object' : printable(value);
}

/** A method was called wrongly; `subject` is the registration it concerns, if any. */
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

/** A misspelt option would otherwise be ignored without a word. */
export function checkOptions(method: string, options: unknown, keys: string[]): void {
  if (!isObject(options)) throw badArgument(method, 'an object of options', options);
  for (const key of Object.keys(options)) {
    if (!keys.includes(key)) {
      const advice = suggest(key, keys) || ` It takes ${keys.join(', ')}.`;
      throw misuse(method, undefined, `has no option ${quote(key)}.${advice}`);
    }
  }
}
