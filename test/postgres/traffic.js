// What the bank's clients ask for, and how many of them ask at once.

import fc from 'fast-check';
import { fuzz } from '../support/helpers.js';
import { ACCOUNTS } from './ledger.js';

const CLIENTS = 12;

const account = fc.integer({ min: 1, max: ACCOUNTS });

export const TRANSFER = {
  from: account,
  to: account,
  fate: fc.constantFrom(...Array(7).fill('succeeds'), 'throws', 'violates', 'refuses'),
};

/** When a client disconnects: never, once the debit is made, or after some milliseconds. */
export const LEAVES = fc.oneof(
  { weight: 8, arbitrary: fc.constant(undefined) },
  { weight: 1, arbitrary: fc.constant('debited') },
  { weight: 1, arbitrary: fc.nat(40) },
);

export const sample = (arbitrary, count) =>
  fc.sample(arbitrary, { seed: fuzz(1).seed, numRuns: count, unbiased: true });

/** Calls `send` with each id below `total`. A client takes the next id when its call has ended. */
export async function fromClients(total, send) {
  let next = 0;
  async function client() {
    while (next < total) await send(next++);
  }
  await Promise.all(Array.from({ length: CLIENTS }, client));
}
