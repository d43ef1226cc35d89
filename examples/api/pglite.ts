import { PGlite } from '@electric-sql/pglite';
import { type Connection, Pool } from './pool.js';

/** PostgreSQL inside this process. It has one connection, so the borrowers take turns. */
export class PglitePool extends Pool {
  private readonly database = new PGlite();
  private lastTurn: Promise<void> = Promise.resolve();

  async connect(): Promise<Connection> {
    const turnBefore = this.lastTurn;
    let endTurn = (): void => {};
    this.lastTurn = new Promise((end) => {
      endTurn = end;
    });
    await turnBefore;
    return {
      query: async <Row>(text: string, values?: unknown[]) =>
        (await this.database.query<Row>(text, values)).rows,
      release: () => endTurn(),
    };
  }

  close(): Promise<void> {
    return this.database.close();
  }
}
