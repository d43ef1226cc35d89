/**
 * The tree of 31 with one feature in it, and two ways of injecting. `limit` is how many times the
 * time of hand-written code each may take. With `extra`, the leaf has an argument of that name, and
 * the function says whether the leaf got the right one.
 */

export const shared = { name: 'shared' };

const isShared = (extra) => extra === shared;
const isMade = (extra) => extra.made === shared;

export const FEATURES = {
  autowired: { title: 'autowired, as di4js does it', limit: 10 },
  factory: { title: 'one leaf has `setFactory`', limit: 3 },
  init: { title: 'one leaf has a sync `onInit`', limit: 3, leaf: (leaf) => leaf.ready },
  lazy: {
    title: 'one leaf takes a `refLazy`',
    limit: 3,
    extra: (it) => isShared(it.get?.() ?? it()),
  },
  intercepted: { title: 'one leaf has an interceptor', limit: 6, leaf: (leaf) => leaf.ready },
  locator: { title: 'one leaf needs a factory that calls `$resolver`', limit: 6, extra: isMade },
  sync: {
    title: '`resolveAsync`, one leaf needs a sync function',
    limit: 3,
    extra: isMade,
    async: true,
  },
  awaited: {
    title: '`resolveAsync`, one leaf needs an async function',
    limit: 3,
    extra: isMade,
    async: true,
  },
  transaction: {
    title: 'a request with an async transaction and disposal',
    limit: 5,
    extra: (extra) => isMade(extra) && extra.closed,
    async: true,
  },
  invoke: { title: '`invoke(fn)` with two dependencies', limit: 5, pair: true },
  inject: { title: '`inject(object)` with two properties', limit: 10, pair: true },
  lists: { title: 'wired by lists', limit: 3 },
  classes: { title: 'named by class', limit: 3 },
  tokens: { title: 'named by token', limit: 3 },
  destructured: {
    title: 'one leaf needs a function that destructures `$services`',
    limit: 3,
    extra: isMade,
  },
  services: { title: 'one leaf needs a function that reads `$services`', limit: 3, extra: isMade },
  consumer: {
    title: 'one leaf needs a logger with `$consumer`',
    limit: 3,
    extra: ({ owner }) => owner === 'consumer30',
  },
  decorated: { title: 'one leaf is decorated', limit: 3, leaf: (leaf) => leaf.ready },
};

/** The user's own code, the same for every contestant. */
export const make = (made) => ({ made });
export const connect = async (made) => ({ made, closed: false });
export const pair = (first, second) => ({ first, second });

export async function close(transaction) {
  transaction.closed = true;
}

export function prepare(leaf) {
  leaf.ready = true;
  return leaf;
}

export class Logger {
  constructor(owner) {
    this.owner = owner;
  }
}
