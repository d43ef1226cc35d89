import type { PgDatabase, PgQueryResultHKT } from 'drizzle-orm/pg-core';
import { token } from 'fluent-di';

/** The queries of Drizzle's `tx`, on either driver. */
export type Transaction = PgDatabase<PgQueryResultHKT>;

export interface Database {
  /** Commits if `work` fulfils, and rolls back if it rejects. */
  transaction(work: (tx: Transaction) => Promise<void>): Promise<void>;
  close(): Promise<void>;
}

export const DATABASE = token<Database>('database');
export const TRANSACTION = token<Transaction>('transaction');
