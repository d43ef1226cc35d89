/**
 * The factory and the two hooks that `asTransaction()` registers, in both resolvers. A database
 * driver keeps a transaction open for as long as its callback runs. So the callback, `use`, returns
 * a promise that stays pending until the scope commits or is disposed.
 */

import { misuse } from '../errors.js';
import type { Name } from '../names.js';
import { type Place, SCOPES, TRANSACTION } from '../protocol.js';
import { Boxed, type Callable, noop, peek } from '../values.js';
import { listItem } from './lists.js';

const NEVER_USED =
  'got a function that ended without calling use(). Return the promise of the driver, as in (db, use) => db.transaction(use).';

const USED_TWICE =
  'got a function that called use() twice. To try a transaction again, repeat the whole unit of work.';

const ENDED_EARLY =
  'got a function that ended before the commit. It has to await the promise of use(), and the driver must not time out or roll back meanwhile.';

const NOT_COMMITTED = 'rolls back, because its scope has ended without a commit.';

const isCausedBy = (error: unknown, cause: unknown): boolean =>
  error === cause || peek(error, 'cause') === cause;

/** One call of `begin`, in one scope. */
class Transaction {
  /** Identifies the `asTransaction()` registration that this transaction belongs to. */
  readonly steps: TransactionSteps;
  /**
   * - `beginning`: `begin` runs, and has not called `use` yet.
   * - `open`: the driver waits for the promise that `use` returned.
   * - `ending`: that promise has been settled, or `begin` has failed without it.
   * - `dropped`: `begin` has returned without waiting for the driver.
   */
  #stage: 'beginning' | 'open' | 'ending' | 'dropped' = 'beginning';
  #service: unknown;
  /** Settles when `begin` has ended, and never rejects. */
  #ended: Promise<void> | undefined;
  /** The first error. `close()` throws it only once, to whoever ends the transaction. */
  #failure: [error: unknown] | undefined;
  /** The error that told the driver to roll back. */
  #rollback: Error | undefined;
  #wake: () => void = noop;
  #fulfilUse: () => void = noop;
  #rejectUse: (error: Error) => void = noop;

  constructor(steps: TransactionSteps) {
    this.steps = steps;
  }

  /** Calls `begin`, and resolves with the service as soon as `begin` passes it to `use`. */
  async open(begin: Callable, services: unknown[]): Promise<Boxed> {
    await new Promise<void>((wake) => {
      this.#wake = wake;
      this.#ended = this.#run(begin, services);
    });
    if (this.#failure) await this.close();
    return new Boxed(this.#service);
  }

  async #run(begin: Callable, services: unknown[]): Promise<void> {
    try {
      await begin(...services, (service: unknown) => this.#use(service));
      if (this.#stage === 'open') this.#fail(this.#misuse(ENDED_EARLY));
      if (this.#stage === 'beginning') {
        this.#stage = 'dropped';
        this.#fail(this.#misuse(NEVER_USED));
      }
    } catch (error) {
      if (this.#stage === 'beginning') this.#stage = 'ending';
      if (!this.#rollback || !isCausedBy(error, this.#rollback)) this.#fail(error);
    }
    this.#wake();
  }

  #use(service: unknown): Promise<void> {
    // `begin` has already returned, so no service gets this transaction, and it can safely end
    // empty. A rejection here would be unhandled, and would crash the process.
    if (this.#stage === 'dropped') return Promise.resolve();
    const used = this.#stage === 'beginning' ? this.#hold(service) : this.#refuse();
    // Avoid an unhandled rejection if `begin` ignores this promise. The commit reports that
    // mistake.
    used.catch(noop);
    return used;
  }

  #hold(service: unknown): Promise<void> {
    this.#stage = 'open';
    this.#service = service;
    this.#wake();
    return new Promise((fulfil, reject) => {
      this.#fulfilUse = fulfil;
      this.#rejectUse = reject;
    });
  }

  /**
   * Rejects a second call of `use`. A driver that retries would otherwise commit an empty
   * transaction, and report success.
   */
  #refuse(): Promise<void> {
    const error = this.#misuse(USED_TWICE);
    this.#fail(error);
    return Promise.reject(error);
  }

  #misuse(reason: string): Error {
    return misuse('asTransaction', this.steps.name, reason);
  }

  #fail(error: unknown): void {
    this.#failure ??= [error];
  }

  async commit(): Promise<void> {
    if (this.#rollback) throw this.#rollback;
    if (!this.#failure) {
      this.#stage = 'ending';
      this.#fulfilUse();
    }
    await this.close();
  }

  /** Tells the driver to roll back, unless the transaction is ending already. */
  rollBack(): void {
    if (this.#stage !== 'open') return;
    this.#stage = 'ending';
    this.#rollback = misuse('asTransaction', this.steps.name, NOT_COMMITTED, 'ERR_ROLLED_BACK');
    this.#rejectUse(this.#rollback);
  }

  /** Rolls back unless committed, waits for `begin` to end, and throws the first error, if any. */
  async close(): Promise<void> {
    this.rollBack();
    await this.#ended;
    const failure = this.#failure;
    this.#failure = undefined;
    if (failure) throw failure[0];
  }
}

const placeOf = (resolver: unknown): Place => (resolver as { [SCOPES]: Place })[SCOPES];

/** An item of a list that passes the resolver which builds the service. */
const BUILDER = /* @__PURE__ */ listItem({
  kind: 'bound',
  names: [],
  bindTo: (resolver) => resolver,
});

/** The arguments of `asFunction()`, `onCommit()` and `onDispose()` that make up one `asTransaction()`. */
export class TransactionSteps {
  readonly name: Name;
  readonly list: unknown;
  readonly #begin: Callable;

  constructor(name: Name, begin: Callable, list: unknown = []) {
    this.name = name;
    this.list = Array.isArray(list) ? [...list, BUILDER] : list;
    this.#begin = begin;
    Object.assign(this.commit, { [TRANSACTION]: true });
    // A function with one parameter or none may be a wrapper that forwards all its arguments, so
    // its parameter count is not checked.
    if (Array.isArray(list) && begin.length > 1 && begin.length !== list.length + 1) {
      const reason = `got a function with ${begin.length} parameters, but a list of ${list.length}. List a service for each parameter before the last one, which is use.`;
      throw misuse('asTransaction', name, reason);
    }
  }

  readonly open = (...args: unknown[]): Promise<Boxed> => {
    const place = placeOf(args.pop());
    const transaction = new Transaction(this);
    place.transactions = [...(place.transactions ?? []), transaction];
    return transaction.open(this.#begin, args);
  };

  readonly commit = async (_service: unknown, resolver: unknown): Promise<void> =>
    this.#latestIn(resolver)?.commit();

  readonly close = async (_service: unknown, resolver: unknown): Promise<void> =>
    this.#latestIn(resolver)?.close();

  /**
   * This registration's latest transaction in `resolver`. It cannot be looked up by its service,
   * because at the commit a connection pool may lend the same object to the next scope.
   */
  #latestIn(resolver: unknown): Transaction | undefined {
    const transactions = placeOf(resolver).transactions as Transaction[] | undefined;
    return transactions?.findLast(({ steps }) => steps === this);
  }
}
