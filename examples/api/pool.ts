import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from './logger.js';

export interface Note {
  owner: string;
  text: string;
}

export interface Connection {
  select(owner: string): Promise<Note[]>;
  insert(notes: Note[]): Promise<void>;
  release(): Promise<void>;
}

export abstract class Pool {
  abstract connect(): Promise<Connection>;
  abstract close(): void;
}

/** Stands in for a database driver, delays included. */
export class MemoryPool extends Pool {
  private readonly notes: Note[] = [];
  private opened = 0;
  private released = 0;

  constructor(private readonly logger: Logger) {
    super();
  }

  async connect(): Promise<Connection> {
    this.opened++;
    return {
      select: (owner) =>
        sleep(
          5,
          this.notes.filter((note) => note.owner === owner),
        ),
      insert: async (notes) => void this.notes.push(...(await sleep(5, notes))),
      release: () => sleep(5).then(() => void this.released++),
    };
  }

  close(): void {
    this.logger.info(`Closed, with ${this.released} of ${this.opened} connections released`);
  }
}
