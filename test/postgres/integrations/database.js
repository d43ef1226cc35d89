// The database that the recipes use, and a separate connection through which the tests inspect it.

import { execFileSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { startCluster } from '../cluster.js';

// A second order for the same item is accepted at first, and fails at the commit.
const SCHEMA = `DROP SCHEMA IF EXISTS public, pgboss CASCADE;
  CREATE SCHEMA public;
  CREATE TABLE orders (id serial PRIMARY KEY, item text UNIQUE DEFERRABLE INITIALLY DEFERRED)`;

const OTHERS = `FROM pg_stat_activity
  WHERE backend_type = 'client backend' AND application_name <> 'observer'`;

export const database = { url: undefined };
let observer;

/** Starts a PostgreSQL cluster for the calling suite, and empties the table before each test. */
export function withDatabase() {
  const { DATABASE_URL } = process.env;
  let cluster;
  before(async () => {
    cluster = await startCluster();
    database.url = cluster.url;
    process.env.DATABASE_URL = cluster.url;
    observer = new pg.Client({ connectionString: cluster.url, application_name: 'observer' });
    await observer.connect();
  });
  beforeEach(() => observer.query(SCHEMA));
  after(async () => {
    if (DATABASE_URL === undefined) delete process.env.DATABASE_URL;
    else process.env.DATABASE_URL = DATABASE_URL;
    await observer?.end();
    await cluster?.stop();
  });
}

export const query = async (text) => (await observer.query(text)).rows;

export const stored = async () =>
  (await query('SELECT item FROM orders ORDER BY id')).map(({ item }) => item);

/** The state of each connection of the code under test, such as 'idle in transaction'. */
export const connections = async () =>
  (await query(`SELECT state ${OTHERS}`)).map(({ state }) => state);

export const busyConnections = async () =>
  (await connections()).filter((state) => state !== 'idle');

/**
 * Terminates the connections of the code under test. This is synchronous, so no client has noticed
 * yet when it returns.
 */
export function breakConnections() {
  const program = `const client = new (require('pg').Client)(process.argv[1]);
    client.connect().then(() => client.query(process.argv[2])).then(() => client.end());`;
  const url = `${database.url}?application_name=observer`;
  const statement = `SELECT pg_terminate_backend(pid, 5000) ${OTHERS}`;
  execFileSync(process.execPath, ['-e', program, url, statement], { timeout: 20_000 });
}

export async function until(condition, limit = 500) {
  for (let tries = 0; tries < limit; tries++) {
    if (await condition()) return;
    await sleep(20);
  }
  throw new Error(`This never came true: ${condition}`);
}

/**
 * Waits until all connections are closed. It gives up well before ten seconds, because after that a
 * pool closes idle connections by itself and the test would pass by accident.
 */
export const untilDisconnected = () => until(async () => (await connections()).length === 0, 150);
