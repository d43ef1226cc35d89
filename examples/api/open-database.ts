import pg from 'pg';
import type { Database } from './database.js';
import type { Logger } from './logger.js';
import { pgliteDatabase } from './pglite.js';
import { postgresDatabase } from './postgres.js';
import { CREATE_TABLES } from './schema.js';

export async function openDatabase(url: string, logger: Logger): Promise<Database> {
  const database = url
    ? postgresDatabase(new pg.Pool({ connectionString: url }), logger)
    : pgliteDatabase();
  await database.transaction(async (tx) => {
    for (const statement of CREATE_TABLES) await tx.execute(statement);
  });
  return database;
}
