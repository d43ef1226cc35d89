// The bank's tables, and the statements that move money between its accounts.

import { setTimeout as sleep } from 'node:timers/promises';

export const ACCOUNTS = 50;

export const SCHEMA = `DROP TABLE IF EXISTS jobs, transfers, accounts;
  CREATE TABLE accounts AS SELECT generate_series(1, ${ACCOUNTS}) AS id, 0 AS balance;
  ALTER TABLE accounts ADD PRIMARY KEY (id);
  CREATE TABLE transfers (id int PRIMARY KEY, source int, target int,
    auditor int REFERENCES accounts DEFERRABLE INITIALLY DEFERRED);
  CREATE TABLE jobs (id int PRIMARY KEY)`;

/** The accounts whose balance does not follow from the stored transfers. */
export const UNBALANCED = `SELECT id FROM accounts a WHERE balance <>
  (SELECT count(*) FROM transfers WHERE target = a.id) - (SELECT count(*) FROM transfers WHERE source = a.id)`;

const add = (client, account, amount) =>
  client.query('UPDATE accounts SET balance = balance + $2 WHERE id = $1', [account, amount]);

/** The first half of a transfer. */
export async function debit(client, { from, to }) {
  await client.query('SELECT FROM accounts WHERE id IN ($1, $2) ORDER BY id FOR UPDATE', [
    from,
    to,
  ]);
  await add(client, from, -1);
}

/** The second half. The fate 'throws' fails here, and 'violates' makes the commit fail. */
export async function credit(client, { id, from, to, fate }) {
  await sleep(5);
  if (fate === 'throws') throw new Error('planned');
  await add(client, to, 1);
  const auditor = fate === 'violates' ? -1 : from;
  await client.query('INSERT INTO transfers VALUES ($1, $2, $3, $4)', [id, from, to, auditor]);
}

/**
 * Stores a job. It is safe to retry, because an attempt whose connection broke may have been
 * stored.
 */
export const storeJob = (client, id) =>
  client.query('INSERT INTO jobs VALUES ($1) ON CONFLICT DO NOTHING', [id]);
