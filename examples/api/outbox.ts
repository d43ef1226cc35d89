import type { Transaction } from './database.js';
import type { Note } from './note.js';
import type { Relay } from './relay.js';
import { outbox } from './schema.js';

/**
 * The notes that are waiting to be published. They are stored in the same transaction as the note
 * itself, so a rollback removes both, and a crash after the commit loses neither.
 */
export class Outbox {
  private hasAdded = false;

  constructor(
    private readonly tx: Transaction,
    private readonly relay: Relay,
  ) {}

  async add(note: Note): Promise<void> {
    await this.tx.insert(outbox).values({ note });
    this.hasAdded = true;
  }

  /** Removes the waiting notes and returns them, oldest first. */
  async takeAll(): Promise<Note[]> {
    const rows = await this.tx.delete(outbox).returning();
    return rows.sort((a, b) => a.id - b.id).map((row) => row.note);
  }

  /** The `afterCommit` hook. Before the commit, the relay could not see the new rows. */
  wakeRelay(): void {
    if (this.hasAdded) this.relay.wake();
  }
}
