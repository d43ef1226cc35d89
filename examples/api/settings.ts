import { token } from 'fluent-di';

export const PORT = token<number>('port');
export const MAX_LENGTH = token<number>('max length');
/** Empty for a database in memory. */
export const DATABASE_URL = token<string>('database url');
/** The longest pause of the relay, in milliseconds. */
export const POLL_INTERVAL = token<number>('poll interval');
