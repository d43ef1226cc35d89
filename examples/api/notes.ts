import type { Note } from './note.js';
import type { Outbox } from './outbox.js';
import type { Transaction } from './transaction.js';
import type { User } from './user.js';

export class BadNote extends Error {}

/** The notes of the user who made the request. */
export class Notes {
  constructor(
    private readonly transaction: Transaction,
    private readonly user: User,
    private readonly outbox: Outbox,
    private readonly maxLength: number,
  ) {}

  list(): Promise<Note[]> {
    const text = 'SELECT owner, text FROM notes WHERE owner = $1 ORDER BY id';
    return this.transaction.query(text, [this.user.name]);
  }

  async add(text: unknown): Promise<Note> {
    if (typeof text !== 'string' || text.length > this.maxLength) {
      throw new BadNote(`A note is a text of at most ${this.maxLength} characters.`);
    }
    const note = { owner: this.user.name, text };
    await this.transaction.query('INSERT INTO notes (owner, text) VALUES ($1, $2)', [
      note.owner,
      text,
    ]);
    this.outbox.add(note);
    return note;
  }
}
