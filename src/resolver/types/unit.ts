/** The types of units of work and of transactions. */

import type { CheckedPairs, Pairs } from '../../pairs.js';
import type { NoInference } from './typed.js';

export interface UnitItem<Names> {
  readonly '~unit': Names;
}

/**
 * The function that a `unitOfWork(...names)` list item injects. It creates a scope, calls `work`
 * with the named services from that scope, and commits the scope if `work` succeeds. Its promise
 * settles after the scope is disposed. A call from inside another unit of work joins that unit
 * instead.
 */
export type UnitOfWork<Services extends readonly unknown[]> = <Result, const P extends Pairs = []>(
  work: (...services: Services) => Result,
  options?: {
    /** Values to register in the unit's scope, as `[name, value]` pairs. */
    values?: (P & NoInference<CheckedPairs<P>>) | undefined;
  },
) => Promise<Awaited<Result>>;

/**
 * The function passed to `asTransaction()`. The promise that `use` returns fulfils when the
 * transaction should commit, and rejects when it should roll back.
 */
export type Begin<Services extends readonly unknown[], Transaction> = (
  ...args: [...Services, use: (transaction: Transaction) => Promise<void>]
) => PromiseLike<unknown>;
