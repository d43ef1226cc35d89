import type { Connection, Pool } from './pool.js';

/** The work of one request or job. The scope commits it on success, and releases it in any case. */
export class Transaction {
  private state: 'open' | 'failed' | 'over' = 'open';

  private constructor(private readonly connection: Connection) {}

  static async begin(pool: Pool): Promise<Transaction> {
    const connection = await pool.connect();
    try {
      await connection.query('BEGIN');
    } catch (error) {
      connection.release(true);
      throw error;
    }
    return new Transaction(connection);
  }

  async query<Row>(text: string, values?: unknown[]): Promise<Row[]> {
    if (this.state !== 'open') throw new Error(`The transaction is ${this.state}.`);
    try {
      return await this.connection.query<Row>(text, values);
    } catch (error) {
      // PostgreSQL would answer a later COMMIT with a rollback, and no error.
      if (this.state === 'open') this.state = 'failed';
      throw error;
    }
  }

  async commit(): Promise<void> {
    // This waits for a statement that nobody has awaited, and fails if that has.
    await this.query('SELECT 1');
    this.state = 'over';
    await this.connection.query('COMMIT');
  }

  async release(): Promise<void> {
    const isOver = this.state === 'over';
    this.state = 'over';
    try {
      if (!isOver) await this.connection.query('ROLLBACK');
      this.connection.release(false);
    } catch {
      // The database drops the transaction with the connection.
      this.connection.release(true);
    }
  }
}
