import { expect } from 'chai';
import { runInScope } from '../../src/http/index.ts';
import { fork } from '../../src/testing/index.ts';
import { fails, gate, rejectionOf, rejects, settled, tick, until } from '../support/helpers.js';
import { Ledger, runnerOf, warningsOf, withLedger } from '../support/ledger.js';
import { RESOLVERS } from '../support/resolvers.js';

for (const [title, createResolver] of Object.entries(RESOLVERS)) {
  describe(`asTransaction in ${title}`, () => {
    const failure = new Error('no connection');
    let ledger;
    let app;
    beforeEach(() => {
      ledger = new Ledger(1);
      app = withLedger(createResolver(), ledger);
    });

    /** Runs a unit whose transaction is opened by `begin`. */
    function runWith(begin, work = (tx) => tx.add('row')) {
      app.replace('tx').asTransaction(begin, ['db']);
      return settled(runnerOf(app, 'tx')(work));
    }

    it('releases its connection at the commit, before the scope is disposed', async () => {
      const scope = app.create();
      (await scope.resolveAsync('tx')).add('row');
      await scope.commit();
      expect(ledger.rows).to.deep.equal(['row']);
      expect(ledger.borrowed).to.equal(0);
      await scope.disposeAsync();
    });

    it('is rolled back by disposeAsync(), which waits for the rollback and does not reject', async () => {
      const scope = app.create();
      await scope.resolveAsync('tx');
      await scope.disposeAsync();
      expect(ledger.log).to.deep.equal(['begin', 'rollback']);
    });

    it('is rolled back if it only begins after its scope was disposed', async () => {
      const [first, second] = [app.create(), app.create()];
      await first.resolveAsync('tx');
      second.resolveAsync('tx').catch(() => {});
      fails(() => second.dispose(), 'ERR_ASYNC');
      await first.disposeAsync();
      await settled(second.disposeAsync());
      expect(ledger.log).to.deep.equal(['begin', 'rollback', 'begin', 'rollback']);
    });

    it("commits after its dependents, and rolls back if a dependent's commit hook fails", async () => {
      app.register('outbox').asFunction(Object, ['tx']).asScoped();
      app.onCommit(() => Promise.reject(failure));
      expect(await rejectionOf(runnerOf(app, 'outbox')(Boolean))).to.equal(failure);
      expect(ledger.log).to.deep.equal(['begin', 'rollback']);
    });

    for (const names of [
      ['tx', 'payment'],
      ['payment', 'tx'],
      ['payment', 'orders'],
    ]) {
      it(`is rolled back if an unrelated service's commit hook fails, in a unit of ${names}`, async () => {
        app.register('orders').asFunction(Object, ['tx']).asScoped().onCommit(Boolean);
        app.register('payment').asFunction(Object, []).asScoped();
        app.onCommit(() => Promise.reject(failure));
        expect(await rejectionOf(runnerOf(app, ...names)(Boolean))).to.equal(failure);
        expect(await rejectionOf(runnerOf(fork(app), ...names)(Boolean))).to.equal(failure);
        expect(ledger.log).to.deep.equal(['begin', 'rollback', 'begin', 'rollback']);
      });
    }

    const SERVICES = {
      'an object with a then method': { then: () => expect.fail('it was awaited') },
      'an object with disposers': {
        dispose: () => expect.fail('it was disposed'),
        [Symbol.asyncDispose]: () => expect.fail('it was disposed'),
      },
      'a function': () => {},
      'a number': 7,
      nothing: undefined,
    };
    for (const [kind, service] of Object.entries(SERVICES)) {
      it(`injects ${kind} unchanged as the transaction`, async () => {
        const begin = (db, use) => db.transaction(() => use(service));
        const warnings = await warningsOf(() =>
          runWith(begin, (tx) => void expect(tx).to.equal(service)),
        );
        expect(warnings).to.deep.equal([]);
        expect(ledger.log).to.deep.equal(['begin', 'commit']);
      });
    }

    it("keeps two scopes' transactions separate when the driver gives both the same connection", async () => {
      const connection = {};
      app.replace('tx').asTransaction((db, use) => db.transaction(() => use(connection)), ['db']);
      const [first, second] = [app.create(), app.create()];
      await first.resolveAsync('tx');
      await first.commit();
      await second.resolveAsync('tx');
      await first.disposeAsync();
      await second.commit();
      expect(ledger.log).to.deep.equal(['begin', 'commit', 'begin', 'commit']);
    });

    it('keeps two transactions of one scope apart', async () => {
      const other = new Ledger();
      app.register('other').asTransaction((use) => other.transaction(use), []);
      await runnerOf(app, 'tx', 'other')((one, two) => one.add(1) + two.add(2));
      expect(ledger.rows).to.deep.equal([1]);
      expect(other.rows).to.deep.equal([2]);
    });

    it('is rolled back if its init hook fails, and can then be built again', async () => {
      const outcomes = [failure];
      app.onInit(async () => outcomes.length && Promise.reject(outcomes.pop()));
      await runInScope(app, async (scope) => {
        expect(await rejectionOf(scope.resolveAsync('tx'))).to.equal(failure);
        await settled(scope.resolveAsync('tx'));
      });
      expect(ledger.log).to.deep.equal(['begin', 'rollback', 'begin', 'commit']);
    });

    it("rejects with the driver's error if the transaction cannot begin", async () => {
      expect(await rejectionOf(runWith(() => Promise.reject(failure)))).to.equal(failure);
      const throwing = () => {
        throw failure;
      };
      expect(await rejectionOf(runWith(throwing))).to.equal(failure);
    });

    const ROLLBACKS = {
      'swallows the rejection': (db, use) => db.transaction(use).catch(() => {}),
      'wraps the rejection': (db, use) =>
        db.transaction(use).catch((cause) => Promise.reject(new Error('failed', { cause }))),
    };
    for (const [what, begin] of Object.entries(ROLLBACKS)) {
      it(`reports no failure if the driver ${what} that asks for a rollback`, async () => {
        const declined = () => rejectionOf(runWith(begin, () => Promise.reject(failure)));
        expect(await warningsOf(declined)).to.deep.equal([]);
      });
    }

    it('reports a failed rollback in the error of disposeAsync()', async () => {
      app.replace('tx').asTransaction((use) => use({}).catch(() => Promise.reject(failure)), []);
      const scope = app.create();
      await scope.resolveAsync('tx');
      const { errors } = await rejects(scope.disposeAsync(), 'ERR_DISPOSE');
      expect(errors).to.deep.equal([failure]);
    });

    const MISTAKES = {
      'never calls use': [(db) => db.transaction(() => {}), 'ended without calling use()'],
      "does not return the driver's promise": [
        (db, use) => void tick().then(() => db.transaction(use)),
        'ended without calling use()',
      ],
      'does not await use': [
        (db, use) => db.transaction((tx) => void use(tx)),
        'ended before the commit',
        () => tick().then(tick),
      ],
      'calls use twice at once': [
        (db, use) =>
          db.transaction((tx) => Promise.allSettled([use(tx), use(tx)]).then(() => use(tx))),
        'called use() twice',
      ],
    };
    for (const [mistake, [begin, message, work]] of Object.entries(MISTAKES)) {
      it(`fails the unit if begin ${mistake}, and leaves no transaction open`, async () => {
        await rejects(runWith(begin, work), 'ERR_INVALID_ARGUMENT', { path: ['tx'], message });
        for (let turn = 0; turn < 3; turn++) await tick();
        expect(ledger.borrowed).to.equal(0);
        expect(ledger.rows).to.deep.equal([]);
      });
    }

    it('does not run the work if begin has already returned without awaiting use()', async () => {
      const begin = async (db, use) => void use(db);
      const running = runWith(begin, () => expect.fail('it ran'));
      await rejects(running, 'ERR_INVALID_ARGUMENT', { message: 'ended before the commit' });
    });

    it('rolls back a transaction that opens after begin has already rejected', async () => {
      const begin = (db, use) =>
        Promise.race([tick().then(() => db.transaction(use)), Promise.reject(failure)]);
      expect(await rejectionOf(runWith(begin))).to.equal(failure);
      await until(() => ledger.log.length === 2);
      expect(ledger.log).to.deep.equal(['begin', 'rollback']);
    });

    it('fails the commit if the driver retries the transaction, since the retry would store nothing', async () => {
      const conflicts = [failure];
      ledger.commit = async () => conflicts.length && Promise.reject(conflicts.pop());
      const retrying = (db, use) => db.transaction(use).catch(() => db.transaction(use));
      await rejects(runWith(retrying), 'ERR_INVALID_ARGUMENT', { message: 'called use() twice' });
      expect(ledger.log).to.deep.equal(['begin', 'rollback', 'begin', 'rollback']);
    });

    it("fails the commit with the error of a driver's timeout", async () => {
      const timeout = gate();
      const begin = (db, use) => db.transaction((tx) => Promise.race([use(tx), timeout.promise]));
      const slow = () => tick(timeout.fail(failure)).then(tick);
      const warnings = await warningsOf(async () => {
        expect(await rejectionOf(runWith(begin, slow))).to.equal(failure);
      });
      expect(warnings).to.deep.equal([]);
    });

    it('throws at once for an invalid begin function or dependency list', () => {
      const begin = (db, use) => db.transaction(use);
      const WRONG = [
        [[undefined, ['db']], 'expects a function'],
        [[begin, 'db'], 'an array as its list'],
        [[begin, [undefined]], 'at index 0 of its list'],
        [[begin, []], 'List a service for each parameter'],
        [[begin, ['db', 'db']], 'List a service for each parameter'],
        [[begin], 'List a service for each parameter'],
      ];
      for (const [args, message] of WRONG)
        fails(() => app.replace('tx').asTransaction(...args), 'ERR_INVALID_ARGUMENT', { message });
    });

    it('refuses the steps that would replace its commit, its rollback or its lifetime', () => {
      for (const step of ['onCommit', 'onDispose', 'asSingleton', 'eager'])
        fails(() => app[step]('end'), 'ERR_CHAIN_ORDER');
    });

    it('throws ERR_LIFETIME when it is resolved from a root or for a singleton', async () => {
      await rejects(app.resolveAsync('tx'), 'ERR_LIFETIME', { message: 'unitOfWork()' });
      app.register('orders').asFunction(Object, ['tx']).asSingleton();
      await rejects(app.create().resolveAsync('orders'), 'ERR_LIFETIME', {
        message: 'unitOfWork()',
      });
      expect(ledger.log).to.deep.equal([]);
    });
  });
}
