import { setTimeout as sleep } from 'node:timers/promises';
import { inspect } from 'node:util';
import { expect } from 'chai';
import { sql } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/node-postgres';
import { pgTable, text } from 'drizzle-orm/pg-core';
import { shutdown } from 'fluent-di/node';
import pg from 'pg';
import { rejectionOf } from '../../support/helpers.js';
import {
  breakConnections,
  busyConnections,
  connections,
  stored,
  until,
  untilDisconnected,
} from './database.js';
import { recipe, runnerOf } from './page.js';

const orders = pgTable('orders', { item: text() });

const DRIVERS = {
  pg: {
    files: [],
    token: 'TX',
    insert: async (tx, item) => tx.query('INSERT INTO orders (item) VALUES ($1)', [item]),
    execute: async (tx, statement) => tx.query(statement),
  },
  Drizzle: {
    files: ['drizzle.ts'],
    token: 'DRIZZLE',
    insert: async (tx, item) => tx.insert(orders).values({ item }),
    execute: async (tx, statement) => tx.execute(sql.raw(statement)),
  },
  Kysely: {
    files: ['kysely.ts'],
    token: 'KYSELY_TX',
    lendsBrokenConnection: true,
    insert: async (tx, item) => tx.insertInto('orders').values({ item }).execute(),
    execute: async (tx, statement) =>
      tx.executeQuery({ sql: statement, parameters: [], query: { kind: 'RawNode' } }),
  },
  Knex: {
    files: ['knex.ts'],
    token: 'KNEX_TX',
    lendsBrokenConnection: true,
    insert: async (tx, item) => tx('orders').insert({ item }),
    execute: async (tx, statement) => tx.raw(statement),
  },
  'postgres.js': {
    files: ['postgres.ts'],
    token: 'SQL_TX',
    insert: async (tx, item) => tx`INSERT INTO orders (item) VALUES (${item})`,
    execute: async (tx, statement) => tx.unsafe(statement),
    failInSavepoint: (tx) => rejectionOf(tx.savepoint((inner) => inner`SELECT 1 / 0`)),
  },
  Prisma: {
    files: ['schema.prisma', 'prisma.ts'],
    token: 'PRISMA_TX',
    insert: async (tx, item) => tx.order.create({ data: { item } }),
    execute: async (tx, statement) => tx.$executeRawUnsafe(statement),
    missesLateFailure: true,
    describeMore: describePrismaTimeout,
  },
};

function describeDriver(driver) {
  const { files, token, insert, execute, describeMore } = driver;
  const loaded = recipe(...files);
  const declined = new Error('The card was declined.');
  let run;
  beforeEach(() => {
    run = runnerOf(loaded.app, loaded[token]);
  });

  /** What a unit does after it has inserted its item. */
  const FATES = {
    succeeds() {},
    throws: () => Promise.reject(declined),
    'fails at the commit': insert,
    'catches a failed statement': (tx) => rejectionOf(execute(tx, 'SELECT 1 / 0')),
  };
  const order = (item, fate = FATES.succeeds) =>
    run(async (tx) => {
      await insert(tx, item);
      await fate(tx, item);
    });

  async function failInSavepoint(tx) {
    await execute(tx, 'SAVEPOINT attempt');
    await rejectionOf(execute(tx, 'SELECT 1 / 0'));
    await execute(tx, 'ROLLBACK TO SAVEPOINT attempt');
  }

  /** Two units can be open at once only if the pool still has both its connections. */
  async function expectWholePool() {
    let open = 0;
    const meet = () => {
      open++;
      return until(() => open === 2);
    };
    await Promise.all([order('left', meet), order('right', meet)]);
    expect(await busyConnections()).to.deep.equal([]);
  }

  it('commits a unit that succeeds', async () => {
    await order('tea');
    expect(await stored()).to.deep.equal(['tea']);
  });

  it('rolls back a unit that throws, and rejects with its error', async () => {
    expect(await rejectionOf(order('tea', FATES.throws))).to.equal(declined);
    expect(await stored()).to.deep.equal([]);
  });

  it('rejects when a deferred constraint fails the commit', async () => {
    const error = await rejectionOf(order('tea', FATES['fails at the commit']));
    expect(inspect(error)).to.match(/unique ?constraint/i);
    expect(await stored()).to.deep.equal([]);
  });

  it('rejects when the work has caught a failed statement', async () => {
    const error = await rejectionOf(order('tea', FATES['catches a failed statement']));
    expect(error.message).to.match(/rolled back|[Tt]ransaction (is|was) aborted|division by zero/);
    expect(await stored()).to.deep.equal([]);
  });

  it('commits when the failed statement was inside a savepoint', async () => {
    await order('tea', driver.failInSavepoint ?? failInSavepoint);
    expect(await stored()).to.deep.equal(['tea']);
  });

  it('stores exactly the units that report success, out of 200 on a pool of two', async () => {
    const fates = Object.values(FATES);
    const items = Array.from({ length: 200 }, (_, index) => `item ${index}`);
    const outcomes = await Promise.allSettled(
      items.map((item, index) => order(item, fates[index % fates.length])),
    );
    const expected = items.filter((_, index) => fates[index % fates.length] === FATES.succeeds);
    const reported = items.filter((_, index) => outcomes[index].status === 'fulfilled');
    expect(reported).to.deep.equal(expected);
    expect(await stored()).to.have.members(expected);
    expect(await connections()).to.deep.equal(['idle', 'idle']);
    await expectWholePool();
  });

  it('refuses a query after the commit', async () => {
    const [ended] = await run((tx) => [tx]);
    await rejectionOf(insert(ended, 'late'));
    expect(await stored()).to.deep.equal([]);
  });

  it('stores nothing from the slower half of a failed Promise.all', async () => {
    async function insertMany(tx) {
      for (let index = 0; index < 50; index++) await insert(tx, `item ${index}`);
    }
    let slower;
    const unit = run((tx) => {
      slower = insertMany(tx);
      return Promise.all([slower, insert(tx, 'tea').then(FATES.throws)]);
    });
    expect(await rejectionOf(unit)).to.equal(declined);
    await rejectionOf(slower);
    expect(await stored()).to.deep.equal([]);
  });

  // docs/how-to/integrations.md says that the Prisma recipe does not detect this.
  if (!driver.missesLateFailure) {
    it('reports no false success when a query that nobody awaits fails near the commit', async () => {
      const audit = (tx) => execute(tx, 'SELECT 2').then(() => execute(tx, 'SELECT 1 / 0'));
      const reported = [];
      for (let index = 0; index < 10; index++) {
        const item = `item ${index}`;
        const ordering = order(item, (tx) => void audit(tx).catch(() => {}));
        await ordering.then(
          () => reported.push(item),
          () => {},
        );
      }
      expect(await stored()).to.deep.equal(reported);
    });
  }

  const BREAKS = {
    'between two statements': async (tx) => {
      breakConnections();
      await sleep(50);
      await insert(tx, 'cake');
    },
    'during a statement': async (tx) => {
      const breaking = until(async () => (await connections()).includes('active'));
      await Promise.all([execute(tx, 'SELECT pg_sleep(20)'), breaking.then(breakConnections)]);
    },
    'just before the commit': breakConnections,
  };
  for (const [moment, fate] of Object.entries(BREAKS)) {
    it(`rejects, and the pool loses no connection, when the connection breaks ${moment}`, async () => {
      await rejectionOf(order('tea', fate));
      expect(await stored()).to.deep.equal([]);
      await expectWholePool();
    });
  }

  it('leaves the pool usable at full size when BEGIN runs on a broken connection', async () => {
    await order('tea');
    breakConnections();
    // A driver may also notice in time, and open another connection.
    const [{ status }] = await Promise.allSettled([order('cake')]);
    expect(await stored()).to.deep.equal(status === 'fulfilled' ? ['tea', 'cake'] : ['tea']);
    // As docs/how-to/integrations.md says, these pools drop a connection only after its socket has closed.
    if (driver.lendsBrokenConnection) await sleep(200);
    await expectWholePool();
  });

  it('still works after an idle connection has broken', async () => {
    await order('tea');
    breakConnections();
    await sleep(100);
    await expectWholePool();
  });

  it('closes its connections at shutdown', async () => {
    await order('tea');
    await shutdown(loaded.app);
    await untilDisconnected();
  });

  if (driver.failInSavepoint) {
    it('rejects if the failed statement was inside a savepoint written as plain SQL', async () => {
      expect((await rejectionOf(order('tea', failInSavepoint))).message).to.equal(
        'division by zero',
      );
    });
  }

  describeMore?.(loaded, order);
}

function describePrismaTimeout(loaded, order) {
  it("lets units run and wait for longer than Prisma's defaults", async () => {
    const slow = () => sleep(5_300);
    await Promise.all([order('tea', slow), order('cake', slow), order('jam')]);
    expect(await stored()).to.have.members(['tea', 'cake', 'jam']);
  });

  it('rejects with P2028 and stores nothing when a unit outlasts the timeout', async () => {
    loaded.app.decorate(
      loaded.PRISMA,
      (db) => ({ $transaction: (work) => db.$transaction(work, { timeout: 300 }) }),
      [],
    );
    expect(await rejectionOf(order('tea', () => sleep(600)))).to.have.property('code', 'P2028');
    expect(await stored()).to.deep.equal([]);
  });
}

/**
 * Tests the faults of Drizzle that docs/how-to/integrations.md warns about. If one of these tests fails
 * after an update of Drizzle, that warning can be removed.
 */
function describeDrizzleTraps() {
  const loaded = recipe();
  const { insert, execute } = DRIVERS.Drizzle;
  let pool;
  let run;
  beforeEach(() => {
    pool = loaded.app.resolve(pg.Pool);
    loaded.app.register('own').asTransaction((use) => drizzle(pool).transaction(use), []);
    run = runnerOf(loaded.app, 'own');
  });

  it('reports success after a caught failure, and stores nothing', async () => {
    await run((tx) => insert(tx, 'tea').then(() => rejectionOf(execute(tx, 'SELECT 1 / 0'))));
    expect(await stored()).to.deep.equal([]);
  });

  it('runs a query after the commit', async () => {
    await insert(await run((tx) => tx), 'late');
    expect(await stored()).to.deep.equal(['late']);
  });

  it('never gives back a connection whose BEGIN has failed', async () => {
    await run(() => {});
    let borrowed;
    pool.on('acquire', (client) => {
      borrowed = client;
    });
    breakConnections();
    await rejectionOf(run(() => {}));
    await sleep(100);
    expect(pool.totalCount - pool.idleCount).to.equal(1);
    borrowed.release(true);
  });
}

export function describeTransactions() {
  for (const [title, driver] of Object.entries(DRIVERS))
    describe(`a transaction of ${title}`, () => describeDriver(driver));
  describe(
    "Drizzle's own transaction(), which docs/how-to/integrations.md warns about",
    describeDrizzleTraps,
  );
}
