import { PGlite } from '@electric-sql/pglite';
import { drizzle } from 'drizzle-orm/pglite';
import type { Database } from './database.js';

/** PostgreSQL inside this process. It has one connection, so transactions take turns. */
export function pgliteDatabase(): Database {
  const client = new PGlite();
  const db = drizzle(client);
  return {
    transaction: (work) => db.transaction(work),
    close: () => client.close(),
  };
}
