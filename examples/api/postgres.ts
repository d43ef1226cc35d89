import { drizzle } from 'drizzle-orm/node-postgres';
import type { Pool } from 'pg';
import type { Database } from './database.js';
import type { Logger } from './logger.js';

/** Drizzle on a pool of `pg`, set up to outlive a restart of PostgreSQL. */
export function postgresDatabase(pool: Pool, logger: Logger): Database {
  // A lost connection emits 'error', which ends the process unless there is a listener.
  pool.on('error', (error) => logger.info(`Lost an idle connection: ${error.message}`));
  // For a connection that is in use there is nothing to log, because its next query fails.
  pool.on('connect', (client) => client.on('error', () => {}));

  return {
    // drizzle(pool).transaction() never releases its client if BEGIN fails, so borrow one here.
    async transaction(work) {
      const client = await pool.connect();
      try {
        await drizzle(client).transaction(work);
      } finally {
        // The pool drops a client that has lost its connection.
        client.release();
      }
    },
    close: () => pool.end(),
  };
}
