import { eq } from 'drizzle-orm';
import type { Transaction } from './database.js';
import type { Note } from './note.js';
import type { Outbox } from './outbox.js';
import { notes } from './schema.js';
import type { User } from './user.js';

export class BadNote extends Error {}

/** The notes of the user who made the request. */
export class Notes {
  constructor(
    private readonly tx: Transaction,
    private readonly user: User,
    private readonly outbox: Outbox,
    private readonly maxLength: number,
  ) {}

  async list(): Promise<Note[]> {
    return await this.tx
      .select({ owner: notes.owner, text: notes.text })
      .from(notes)
      .where(eq(notes.owner, this.user.name))
      .orderBy(notes.id);
  }

  async add(text: unknown): Promise<Note> {
    if (typeof text !== 'string' || text.length > this.maxLength) {
      throw new BadNote(`A note is a text of at most ${this.maxLength} characters.`);
    }
    const note = { owner: this.user.name, text };
    await this.tx.insert(notes).values(note);
    await this.outbox.add(note);
    return note;
  }
}
