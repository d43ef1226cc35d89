import { setTimeout as sleep } from 'node:timers/promises';
import type { Resolver } from 'fluent-di';
import { runInScope } from 'fluent-di/http';
import { stopSignal } from 'fluent-di/node';
import type { Feed } from './feed.js';
import type { Logger } from './logger.js';
import type { Note } from './note.js';
import { Transaction } from './transaction.js';

const TAKE_ALL =
  'WITH taken AS (DELETE FROM outbox RETURNING *) SELECT note FROM taken ORDER BY id';

/** A job that moves the outbox to the feed. Each round has a scope and a transaction, as a request has. */
export class Relay {
  constructor(
    private readonly app: Resolver,
    private readonly feed: Feed,
    private readonly logger: Logger,
  ) {}

  start(): void {
    void this.repeat(stopSignal(this.app));
  }

  private async repeat(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      await this.deliver().catch((error) => this.logger.info(`Will try again: ${error.message}`));
      await sleep(200, undefined, { signal }).catch(() => {});
    }
  }

  /** If the commit fails, the notes stay in the outbox and are published again. */
  private deliver(): Promise<void> {
    return runInScope(this.app, async (scope) => {
      const transaction = await scope.resolveAsync(Transaction);
      for (const { note } of await transaction.query<{ note: Note }>(TAKE_ALL))
        this.feed.publish(note);
    });
  }
}
