// Pools and transactions. A transaction deliberately has no guards: its client still runs queries
// after it has ended, so only the library keeps a caller from using somebody else's connection.

import { sql } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/node-postgres';
import pg from 'pg';

export function openPool(connectionString, max) {
  const pool = new pg.Pool({ connectionString, max });
  return pool.on('error', () => {}).on('connect', (client) => client.on('error', () => {}));
}

export const borrowedFrom = (pool) => pool.totalCount - pool.idleCount;

/** Gives the rows of one query, on a connection of its own. */
export async function queryOnce(url, text) {
  const client = new pg.Client(url);
  await client.connect();
  return (await client.query(text).finally(() => client.end())).rows;
}

export const IDLE_IN_TRANSACTION = `SELECT query FROM pg_stat_activity
  WHERE state LIKE 'idle in transaction%'`;

export async function withPg(pool, use) {
  const client = await pool.connect();
  try {
    await client.query('BEGIN');
    await use(client);
    await client.query('COMMIT');
  } catch (error) {
    await client.query('ROLLBACK').catch(() => {});
    throw error;
  } finally {
    client.release();
  }
}

/** Turns a statement with `$1` and `$2` into Drizzle's form. */
function statementOf(text, values) {
  const toChunk = (part, index) => (index % 2 ? sql.param(values[part - 1]) : sql.raw(part));
  return sql.join(text.split(/\$(\d)/).map(toChunk));
}

/** Drizzle gets one client rather than the pool, since it never releases a client whose BEGIN fails. */
export async function withDrizzle(pool, use) {
  const client = await pool.connect();
  try {
    await drizzle(client).transaction((tx) =>
      use({ query: (text, values) => tx.execute(statementOf(text, values)) }),
    );
  } finally {
    client.release();
  }
}
