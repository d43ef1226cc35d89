import pg from 'pg';
import type { Logger } from './logger.js';
import { type Connection, Pool } from './pool.js';

export class PostgresPool extends Pool {
  private readonly pool: pg.Pool;

  constructor(url: string, logger: Logger) {
    super();
    this.pool = new pg.Pool({ connectionString: url });
    // Without these listeners, a restart of the database would end the process. Queries fail by themselves.
    this.pool.on('error', (error) => logger.info(`Lost an idle connection: ${error.message}`));
    this.pool.on('connect', (client) => client.on('error', () => {}));
  }

  async connect(): Promise<Connection> {
    const client = await this.pool.connect();
    return {
      query: async (text, values) => (await client.query(text, values)).rows,
      release: (isBroken) => client.release(isBroken),
    };
  }

  close(): Promise<void> {
    return this.pool.end();
  }
}
