// The service that runs each transfer, and each job after a reply, as a unit of work.

import { setTimeout as sleep } from 'node:timers/promises';
import { currentScope } from 'fluent-di/http';
import { credit, debit, storeJob } from './ledger.js';
import { CONNECTION_LOST, note, reasonOf } from './unit-journal.js';

const JOB_ATTEMPTS = 600;

export class Teller {
  #runTransfer;
  #runJob;
  #serverClosed;

  constructor(runTransfer, runJob, serverClosed) {
    this.#runTransfer = runTransfer;
    this.#runJob = runJob;
    this.#serverClosed = serverClosed;
  }

  async transfer(plan) {
    const { id } = plan;
    note('called', { id });
    try {
      const work = (tx) => this.#move(tx, plan);
      const result = await this.#runTransfer(work, { values: [['transferId', id]] });
      note('fulfilled', { id, seesRequest: result.seesRequest });
      return `stored ${result.id}`;
    } catch (error) {
      const reason = reasonOf(error);
      note('rejected', { id, reason });
      throw new Error(`failed: ${reason}`);
    }
  }

  async #move(tx, plan) {
    const { id, fate, nesting, waitsFor } = plan;
    if (waitsFor === 'shutdown') await this.#outlastServer();
    await debit(tx, plan);
    console.log(`debited ${id}`);
    if (waitsFor === 'restart') await tx.query('SELECT pg_sleep($1)', [60]);

    const creditInUnit = () => this.#runTransfer((innerTx) => credit(innerTx, plan));
    if (nesting === 'none') await credit(tx, plan);
    if (nesting === 'awaited') await creditInUnit();
    if (nesting === 'caught') await creditInUnit().catch(() => {});
    if (nesting === 'not awaited') creditInUnit();

    if (fate === 'refuses') throw new Error('refused');
    return { id, seesRequest: currentScope().contains('request') };
  }

  /**
   * Waits until after the server has closed. If shutdown wrongly did not wait for units of work, it
   * would close the pool in this time.
   */
  async #outlastServer() {
    console.log('waiting for shutdown');
    await this.#serverClosed;
    await sleep(200);
  }

  /**
   * Stores a job that belongs to no transfer. It retries only while the database is unreachable.
   */
  async job(id) {
    note('job', { id });
    for (let attempt = 0; attempt < JOB_ATTEMPTS; attempt++) {
      try {
        return await this.#runJob((tx) => storeJob(tx, id), { values: [['transferId', null]] });
      } catch (error) {
        if (reasonOf(error) !== CONNECTION_LOST) throw error;
      }
      await sleep(50);
    }
  }
}
