/** The types of units of work and of transactions. */

import type { CheckedPairs, Pairs } from '../../pairs.js';
import type { NoInference } from './typed.js';

export interface UnitItem<Names> {
  readonly '~unit': Names;
}

/**
 * What `unitOfWork(...names)` passes. It calls `work` with those services in a new scope, commits the scope
 * if `work` succeeds, and settles once the scope is disposed. Inside another unit, it joins that one.
 */
export type UnitOfWork<Services extends readonly unknown[]> = <Result, const P extends Pairs = []>(
  work: (...services: Services) => Result,
  options?: {
    /** What the unit's scope registers, as pairs of a name and a value. */
    values?: (P & NoInference<CheckedPairs<P>>) | undefined;
  },
) => Promise<Awaited<Result>>;

/** The function of `asTransaction()`. The promise of `use` fulfils at the commit, and rejects for a rollback. */
export type Begin<Services extends readonly unknown[], Transaction> = (
  ...args: [...Services, use: (transaction: Transaction) => Promise<void>]
) => PromiseLike<unknown>;
