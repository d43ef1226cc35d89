import type { Feed } from './feed.js';
import type { Note } from './pool.js';
import type { Transaction } from './transaction.js';
import type { User } from './user.js';

export class BadNote extends Error {}

/** The notes of the user who made the request. */
export class Notes {
  constructor(
    private readonly transaction: Transaction,
    private readonly user: User,
    private readonly feed: Feed,
    private readonly maxLength: number,
  ) {}

  list(): Promise<Note[]> {
    return this.transaction.notesOf(this.user.name);
  }

  async add(text: unknown): Promise<Note> {
    if (typeof text !== 'string' || text.length > this.maxLength) {
      throw new BadNote(`A note is a text of at most ${this.maxLength} characters.`);
    }
    const note = { owner: this.user.name, text };
    this.transaction.add(note);
    await this.transaction.commit();
    this.feed.publish(note);
    return note;
  }
}
