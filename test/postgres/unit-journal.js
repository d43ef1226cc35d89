// The notes through which unit-bank.js reports to the test. Each is printed at once, so that a
// crash does not lose it.

import { inspect } from 'node:util';

export const note = (kind, facts) => console.log(`note ${JSON.stringify({ kind, ...facts })}`);

export const CONNECTION_LOST = 'connection lost';

const FOREIGN_KEY_VIOLATION = '23503';
const LOST_CODES = ['57P01', '57P03', 'ECONNREFUSED', 'ECONNRESET', 'EPIPE'];
const LOST_MESSAGE = /^Connection terminated|^Client has encountered a connection error/;

/**
 * A short label for an error that the test causes on purpose. Any other error is printed in full.
 */
export function reasonOf(error) {
  if (error.code === 'ERR_ROLLED_BACK') return `ERR_ROLLED_BACK: ${reasonOf(error.cause ?? {})}`;
  if (error.message?.startsWith('Failed query')) return reasonOf(error.cause); // Drizzle's wrapper
  if (error.message === 'planned' || error.message === 'refused') return error.message;
  if (error.code === FOREIGN_KEY_VIOLATION) return 'violation';
  if (LOST_CODES.includes(error.code) || LOST_MESSAGE.test(error.message)) return CONNECTION_LOST;
  return inspect(error);
}

/** For an error that has reached no caller. */
export function noteWarning(error) {
  const errors = error.code === 'ERR_DISPOSE' ? error.errors : [error];
  for (const each of errors) note('warning', { reason: reasonOf(each) });
}
