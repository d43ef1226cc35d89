import type { Logger } from './logger.js';
import { PglitePool } from './pglite.js';
import type { Pool } from './pool.js';
import { PostgresPool } from './postgres.js';

const TABLES = [
  'notes (id serial PRIMARY KEY, owner text NOT NULL, text text NOT NULL)',
  'outbox (id serial PRIMARY KEY, note json NOT NULL)',
];

export async function openDatabase(url: string, logger: Logger): Promise<Pool> {
  const pool = url ? new PostgresPool(url, logger) : new PglitePool();
  const connection = await pool.connect();
  for (const table of TABLES) await connection.query(`CREATE TABLE IF NOT EXISTS ${table}`);
  connection.release(false);
  return pool;
}
