// What a request does. Each job is wired by hand, for awilix and for fluent-di.

export const counts = { opened: 0, closed: 0 };

async function begin() {
  return { id: ++counts.opened, query: async (rows) => rows };
}
async function end() {
  counts.closed++;
}

class Users {
  constructor(transaction) {
    this.transaction = transaction;
  }
}
class Orders {
  constructor(transaction, users) {
    this.transaction = transaction;
    this.users = users;
  }
  run() {
    return { shared: this.transaction === this.users.transaction };
  }
}

const ROWS = Array.from({ length: 25 }, (_, id) => ({
  id,
  name: `Article number ${id}`,
  price: 100 + id,
  tags: ['new', 'in stock'],
}));

class Settings {
  tax = 1.2;
}
class Clock {
  now = () => Date.now();
}
class Metrics {
  count = 0;
}
class Visitor {
  constructor(request) {
    this.method = request.method;
  }
}
class Prices {
  constructor(settings) {
    this.tax = settings.tax;
  }
  gross(row) {
    return { ...row, price: Math.round(row.price * this.tax) };
  }
}
class Articles {
  constructor(transaction, prices) {
    this.transaction = transaction;
    this.prices = prices;
  }
  async list() {
    return (await this.transaction.query(ROWS)).map((row) => this.prices.gross(row));
  }
}
class Audit {
  constructor(transaction, visitor, clock) {
    this.transaction = transaction;
    this.visitor = visitor;
    this.clock = clock;
  }
  write() {
    return this.transaction.query([this.visitor.method, this.clock.now()]);
  }
}
class Shop {
  constructor(users, articles, audit, metrics) {
    this.users = users;
    this.articles = articles;
    this.audit = audit;
    this.metrics = metrics;
  }
  async run() {
    const articles = await this.articles.list();
    await this.audit.write();
    this.metrics.count++;
    return { articles, shared: this.users.transaction === this.audit.transaction };
  }
}

export const TRANSACTION = { begin, end };

/** Each class with its lifetime and its dependencies, under the name that its users' parameters have. */
export const SERVICES = {
  settings: [Settings, 'singleton', []],
  clock: [Clock, 'singleton', []],
  metrics: [Metrics, 'singleton', []],
  visitor: [Visitor, 'scoped', ['request']],
  users: [Users, 'scoped', ['transaction']],
  orders: [Orders, 'scoped', ['transaction', 'users']],
  prices: [Prices, 'transient', ['settings']],
  articles: [Articles, 'scoped', ['transaction', 'prices']],
  audit: [Audit, 'scoped', ['transaction', 'visitor', 'clock']],
  shop: [Shop, 'transient', ['users', 'articles', 'audit', 'metrics']],
};

const [settings, clock, metrics] = [new Settings(), new Clock(), new Metrics()];

/** `root` is the service that the handler asks for, and `byHand` builds the same. */
export const JOBS = {
  transaction: {
    root: 'orders',
    byHand: (transaction) => new Orders(transaction, new Users(transaction)),
  },
  realistic: {
    root: 'shop',
    byHand: (transaction, request) =>
      new Shop(
        new Users(transaction),
        new Articles(transaction, new Prices(settings)),
        new Audit(transaction, new Visitor(request), clock),
        metrics,
      ),
  },
  untouched: {},
};
