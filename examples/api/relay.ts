import { setTimeout as sleep } from 'node:timers/promises';
import type { UnitOfWork } from 'fluent-di/http';
import type { Feed } from './feed.js';
import type { Logger } from './logger.js';
import type { Outbox } from './outbox.js';

/**
 * A job that moves notes from the outbox to the feed, in one unit of work for each round. A new note
 * wakes it. It also polls, to find the rows that a crash or a failed round has left behind.
 */
export class Relay {
  private pause = new AbortController();

  constructor(
    private readonly run: UnitOfWork<[Outbox]>,
    private readonly feed: Feed,
    private readonly pollInterval: number,
    private readonly stopping: AbortSignal,
    private readonly logger: Logger,
  ) {}

  start(): void {
    this.stopping.addEventListener('abort', () => this.wake());
    void this.repeat();
  }

  /** Ends the pause between two rounds. During a round, it skips the pause that would follow. */
  wake(): void {
    this.pause.abort();
  }

  private async repeat(): Promise<void> {
    while (!this.stopping.aborted) {
      this.pause = new AbortController();
      await this.deliver().catch((error) => this.logger.info(`Will try again: ${error.message}`));
      await sleep(this.pollInterval, undefined, { signal: this.pause.signal }).catch(() => {});
    }
  }

  /**
   * Publishes after the commit, so the feed never gets a note twice. For a message broker, where a
   * repeat is better than a loss, send inside the unit: a failure then leaves the rows in the outbox.
   */
  private async deliver(): Promise<void> {
    const notes = await this.run((outbox) => outbox.takeAll());
    for (const note of notes) this.feed.publish(note);
  }
}
