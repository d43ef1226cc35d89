import type { Note } from './note.js';
import type { Transaction } from './transaction.js';

/** News that is stored with the request's own rows, so that nobody hears of what was rolled back. */
export class Outbox {
  private readonly notes: Note[] = [];

  constructor(private readonly transaction: Transaction) {}

  add(note: Note): void {
    this.notes.push(note);
  }

  /** It needs the transaction, so its commit hook runs before that one's. */
  async flush(): Promise<void> {
    for (const note of this.notes)
      await this.transaction.query('INSERT INTO outbox (note) VALUES ($1)', [note]);
  }
}
