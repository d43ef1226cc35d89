import type { Connection, Note, Pool } from './pool.js';

/** One request's work. What it has not committed by the end is dropped. */
export class Transaction {
  private readonly added: Note[] = [];

  private constructor(private readonly connection: Connection) {}

  static async begin(pool: Pool): Promise<Transaction> {
    return new Transaction(await pool.connect());
  }

  notesOf(owner: string): Promise<Note[]> {
    return this.connection.select(owner);
  }

  add(note: Note): void {
    this.added.push(note);
  }

  commit(): Promise<void> {
    return this.connection.insert(this.added.splice(0));
  }

  end(): Promise<void> {
    return this.connection.release();
  }
}
