import { EventEmitter, on } from 'node:events';
import type { Note } from './note.js';

/** Tells those who listen of each new note. */
export class Feed {
  private readonly events = new EventEmitter().setMaxListeners(0);

  publish(note: Note): void {
    this.events.emit('note', note);
  }

  /** One user's notes from now on, until the signal is aborted. */
  async *notesOf(owner: string, signal: AbortSignal): AsyncIterable<Note> {
    try {
      for await (const [note] of on(this.events, 'note', { signal })) {
        if (note.owner === owner) yield note;
      }
    } catch (error) {
      if (!signal.aborted) throw error;
    }
  }
}
