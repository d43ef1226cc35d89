import { isName, type Name, printable, quote, suggest } from './names.js';
import { isObject } from './values.js';

/** Says which kind of fault a {@link DependencyResolverException} reports. */
export type ErrorCode =
  | 'ERR_INVALID_ARGUMENT'
  | 'ERR_CHAIN_ORDER'
  | 'ERR_NOT_REGISTERED'
  | 'ERR_UNKNOWN_MEMBER'
  | 'ERR_CYCLE'
  | 'ERR_LIFETIME'
  | 'ERR_ASYNC'
  | 'ERR_DISPOSE'
  | 'ERR_TIMEOUT'
  | 'ERR_TOO_DEEP'
  | 'ERR_CONFIG'
  | 'ERR_LOAD';

/** Every error that the library raises. Errors thrown by your own code pass through unwrapped. */
export class DependencyResolverException extends Error {
  override name = 'DependencyResolverException';
  /** The kind of fault. */
  code: ErrorCode;
  /** The names from the one asked for to the one at fault. */
  path: Name[];
  /** With `ERR_DISPOSE`: what each failed disposer threw. */
  declare errors?: unknown[];

  constructor(message?: string, code: ErrorCode = 'ERR_INVALID_ARGUMENT', path: Name[] = []) {
    super(message || 'A dependency could not be resolved.');
    this.code = code;
    this.path = path;
  }
}

/** A fault that does not yet know the path on which it is met. */
export interface Fault {
  code: ErrorCode;
  reason: string;
}

export function showPath(path: Name[]): string {
  return path.map(printable).join(' -> ');
}

export function cannotResolve({ code, reason }: Fault, path: Name[]): DependencyResolverException {
  // A loop is printed whole; of any other very long path, the ends say enough.
  let shown = path;
  if (path.length > 40 && code !== 'ERR_CYCLE') {
    shown = [...path.slice(0, 10), '...', ...path.slice(-10)];
  }
  return new DependencyResolverException(
    `Cannot resolve ${showPath(shown) || 'the arguments'}: ${reason}`,
    code,
    path,
  );
}

/** A short account of a value that never runs the value's own code. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return 'an array';
  return value && typeof value === 'object' ? 'an object' : printable(value);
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
  const hint = actual === undefined ? ' If it is imported, look for a circular import.' : '';
  return misuse(method, subject, `expects ${expected}, but got ${describe(actual)}.${hint}`);
}

export function checkName(method: string, name: unknown, subject?: Name): Name {
  if (isName(name)) return name;
  throw badArgument(method, 'a name (a non-empty string or a symbol)', name, subject);
}

export function checkFunction<F>(method: string, value: F, subject?: Name): F {
  if (typeof value === 'function') return value;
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
