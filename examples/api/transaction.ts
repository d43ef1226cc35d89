import type { Database, Transaction } from './database.js';

/**
 * Begins the transaction of one unit of work. `use` hands it to the unit's services, then fulfils
 * when the unit commits and rejects when the unit fails.
 *
 * Await every query inside the unit. Drizzle does not refuse a query on a `tx` that has ended, and
 * by then the connection may belong to another unit. docs/how-to/integrations.md has a recipe that does.
 */
export function beginTransaction(
  database: Database,
  use: (tx: Transaction) => Promise<void>,
): Promise<void> {
  return database.transaction(async (tx) => {
    await use(tx);
    // If a service has caught a failed statement, PostgreSQL answers COMMIT with a rollback and
    // Drizzle reports success. This statement fails in that case, so the unit fails too.
    await tx.execute('SELECT 1');
  });
}
