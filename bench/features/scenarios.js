/**
 * The tree of 31 with one feature in it, and two ways of injecting. With `extra`, the leaf has an
 * argument of that name, and the function says whether the leaf got the right one.
 */

export const shared = { name: 'shared' };

const isShared = (extra) => extra === shared;
const isMade = (extra) => extra.made === shared;

export const FEATURES = {
  autowired: { title: 'autowired, as di4js does it' },
  factory: { title: 'one leaf has `setFactory`' },
  init: { title: 'one leaf has a sync `onInit`', leaf: (leaf) => leaf.ready },
  lazy: {
    title: 'one leaf takes a `refLazy`',
    extra: (it) => isShared(it.get?.() ?? it()),
  },
  intercepted: { title: 'one leaf has an interceptor', leaf: (leaf) => leaf.ready },
  locator: { title: 'one leaf needs a factory that calls `$resolver`', extra: isMade },
  sync: {
    title: '`resolveAsync`, one leaf needs a sync function',
    extra: isMade,
    async: true,
  },
  awaited: {
    title: '`resolveAsync`, one leaf needs an async function',
    extra: isMade,
    async: true,
  },
  transaction: {
    title: 'a request with an async transaction and disposal',
    extra: (extra) => isMade(extra) && extra.closed,
    async: true,
  },
  invoke: { title: '`invoke(fn)` with two dependencies', pair: true },
  inject: { title: '`inject(object)` with two properties', pair: true },
  lists: { title: 'wired by lists' },
  classes: { title: 'named by class' },
  tokens: { title: 'named by token' },
  destructured: {
    title: 'one leaf needs a function that destructures `$services`',
    extra: isMade,
  },
  services: { title: 'one leaf needs a function that reads `$services`', extra: isMade },
  consumer: {
    title: 'one leaf needs a logger with `$consumer`',
    extra: ({ owner }) => owner === 'consumer30',
  },
  decorated: { title: 'one leaf is decorated', leaf: (leaf) => leaf.ready },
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
