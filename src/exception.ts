import type { Name } from './names.js';

/** Says which kind of fault a {@link DependencyResolverException} reports. */
export type ErrorCode =
  | 'ERR_INVALID_ARGUMENT'
  | 'ERR_CHAIN_ORDER'
  | 'ERR_NOT_REGISTERED'
  | 'ERR_UNKNOWN_MEMBER'
  | 'ERR_CYCLE'
  | 'ERR_LIFETIME'
  | 'ERR_ROLLED_BACK'
  | 'ERR_ASYNC'
  | 'ERR_DISPOSE'
  | 'ERR_TIMEOUT'
  | 'ERR_TOO_DEEP'
  | 'ERR_CONFIG'
  | 'ERR_LOAD';

export interface DependencyResolverException {
  /** With `ERR_DISPOSE`: what each failed disposer threw. With `ERR_TIMEOUT` from `start()`: the failures so far. From a check: its findings. */
  errors?: unknown[];
}

/** Every error that the library raises. Errors thrown by your own code pass through unwrapped. */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: as a field, `errors` would show on every error
export class DependencyResolverException extends Error {
  override name = 'DependencyResolverException';
  /** The kind of fault. */
  code: ErrorCode;
  /** The names from the one asked for to the one at fault. */
  path: Name[];

  constructor(message?: string, code: ErrorCode = 'ERR_INVALID_ARGUMENT', path: Name[] = []) {
    super(message || 'A dependency could not be resolved.');
    this.code = code;
    this.path = path;
  }
}
