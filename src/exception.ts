import type { Name } from './names.js';

/** Says which kind of error a {@link DependencyResolverException} reports. */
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
  /**
   * The errors behind this one. With `ERR_DISPOSE`, the error of each disposer that failed. With
   * `ERR_TIMEOUT` from `start()`, the failures up to the timeout. From a check of the wiring, its
   * findings.
   */
  errors?: unknown[];
}

/** Every error that the library raises. Errors thrown by your own code pass through unwrapped. */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: as a field, `errors` would show on every error
export class DependencyResolverException extends Error {
  override name = 'DependencyResolverException';
  /** The kind of error, such as `'ERR_NOT_REGISTERED'`. */
  code: ErrorCode;
  /**
   * The dependency path, from the service that was requested to the service that has the problem.
   */
  path: Name[];

  constructor(message?: string, code: ErrorCode = 'ERR_INVALID_ARGUMENT', path: Name[] = []) {
    super(message || 'A dependency could not be resolved.');
    this.code = code;
    this.path = path;
  }
}
