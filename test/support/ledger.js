// A database with a transaction callback and a small pool, and an application on it, for tests of units of work.

import { unitOfWork } from '../../src/http/index.ts';
import { tick } from './helpers.js';

export class Ledger {
  rows = [];
  log = [];
  borrowed = 0;
  /** Runs in place of a commit's round trip. */
  commit = tick;
  #size;
  #waiting = [];

  constructor(size = Infinity) {
    this.#size = size;
  }

  async transaction(callback) {
    while (this.borrowed === this.#size) await new Promise((wake) => this.#waiting.push(wake));
    this.borrowed++;
    this.log.push('begin');
    const added = [];
    try {
      await callback({ add: (row) => added.push(row) });
      await this.commit();
      this.rows.push(...added);
      this.log.push('commit');
    } catch (error) {
      await tick();
      this.log.push('rollback');
      throw error;
    } finally {
      this.borrowed--;
      this.#waiting.shift()?.();
    }
  }
}

/** Registers the ledger as `db`, and its transaction as `tx`. */
export const withLedger = (app, ledger) =>
  app
    .register('db')
    .instance(ledger)
    .register('tx')
    .asTransaction((db, use) => db.transaction(use), ['db']);

/** The `run` that a singleton of `resolver` is given for these names. */
export function runnerOf(resolver, ...names) {
  const holder = Symbol('holder');
  resolver.register(holder).asFunction((run) => run, [unitOfWork(...names)]);
  return resolver.asSingleton().resolve(holder);
}

/** The process warnings that `action` leads to. */
export async function warningsOf(action) {
  const warnings = [];
  const { emitWarning } = process;
  process.emitWarning = (warning) => warnings.push(warning);
  try {
    await action();
    await tick();
  } finally {
    process.emitWarning = emitWarning;
  }
  return warnings;
}
