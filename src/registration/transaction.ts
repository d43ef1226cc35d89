/**
 * What `asTransaction()` registers, in both resolvers: a factory and two hooks. A driver keeps its
 * transaction open for as long as a callback runs, so that callback is made to last until the scope
 * commits or is disposed.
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
  /** The registration that it was built for. */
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
  /** The first thing that went wrong. It is thrown once, by whoever ends the transaction. */
  #failure: [error: unknown] | undefined;
  /** The error that told the driver to roll back. */
  #rollback: Error | undefined;
  #wake: () => void = noop;
  #fulfilUse: () => void = noop;
  #rejectUse: (error: Error) => void = noop;

  constructor(steps: TransactionSteps) {
    this.steps = steps;
  }

  /** Calls `begin`, and gives the service once that has been passed to `use`. */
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
    // Nobody gets this transaction, so it may end empty. A rejection would be unhandled, and end the process.
    if (this.#stage === 'dropped') return Promise.resolve();
    const used = this.#stage === 'beginning' ? this.#hold(service) : this.#refuse();
    // A function that drops this promise is told so by the commit.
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

  /** A driver that tries again would otherwise commit an empty transaction, and report success. */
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

  /** Rolls back what was not committed, waits for `begin` to end, and throws what went wrong. */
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
    // A function that declares less may be a wrapper, which takes whatever it is given.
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

  /** The service cannot be the key, since a pool lends the same object to the next scope at the commit. */
  #latestIn(resolver: unknown): Transaction | undefined {
    const transactions = placeOf(resolver).transactions as Transaction[] | undefined;
    return transactions?.findLast(({ steps }) => steps === this);
  }
}
