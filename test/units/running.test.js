import { expect } from 'chai';
import { currentScope, unitOfWork, waitUntil } from '../../src/http/index.ts';
import { lazy, token } from '../../src/index.ts';
import { fails, gate, rejectionOf, rejects, settled, tick } from '../support/helpers.js';
import { Ledger, runnerOf, warningsOf, withLedger } from '../support/ledger.js';
import { RESOLVERS } from '../support/resolvers.js';

for (const [title, createResolver] of Object.entries(RESOLVERS)) {
  describe(`a unit of work in ${title}`, () => {
    const failure = new Error('declined');
    let ledger;
    let app;
    let run;
    beforeEach(() => {
      ledger = new Ledger(1);
      app = withLedger(createResolver(), ledger);
      run = runnerOf(app, 'tx');
    });

    const scoped = (name, list = []) =>
      app
        .register(name)
        .asFunction((...args) => ({ args }), list)
        .asScoped();

    it("commits, disposes its scope, and then resolves to its function's result", async () => {
      scoped('orders', ['tx']).onDispose(() => tick().then(() => ledger.log.push('disposed')));
      const result = await runnerOf(app, 'orders')(async () => 'placed');
      expect(result).to.equal('placed');
      expect(ledger.log).to.deep.equal(['begin', 'commit', 'disposed']);
    });

    it('passes its services in order, from one scope that is new for each call', async () => {
      scoped('orders', ['tx']);
      const both = runnerOf(app, 'orders', 'db', 'tx', '$resolver');
      const transactions = new Set();
      for (let round = 0; round < 100; round++) {
        await both((orders, db, tx, scope) => {
          expect(db).to.equal(ledger);
          expect(orders.args[0]).to.equal(tx);
          expect(scope.resolve('orders')).to.equal(orders);
          expect(currentScope().resolve('tx')).to.equal(tx);
          transactions.add(tx);
        });
      }
      expect(transactions.size).to.equal(100);
    });

    it('takes no connection if none of its services needs one', async () => {
      expect(await runnerOf(app)((...args) => args)).to.deep.equal([]);
      expect(ledger.log).to.deep.equal([]);
    });

    it('passes a service that has a then method without awaiting it', async () => {
      const query = { then: () => expect.fail('it was awaited') };
      app.register('query').instance(query);
      await runnerOf(app, 'query', 'tx')((given) => void expect(given).to.equal(query));
    });

    it('awaits a query builder that its function returns, before the commit', async () => {
      await run((tx) => ({ then: (done) => tick().then(() => done(tx.add('late'))) }));
      expect(ledger.rows).to.deep.equal(['late']);
    });

    for (const thrown of [failure, undefined]) {
      it(`rolls back, and rejects with what its function threw: ${thrown}`, async () => {
        const failing = run((tx) => {
          tx.add('order');
          throw thrown;
        });
        expect(await rejectionOf(failing)).to.equal(thrown);
        expect(ledger.log).to.deep.equal(['begin', 'rollback']);
      });
    }

    it('rejects with the error of a failed commit, and reports it nowhere else', async () => {
      ledger.commit = () => Promise.reject(failure);
      const warnings = await warningsOf(async () => {
        expect(await rejectionOf(run(() => {}))).to.equal(failure);
      });
      expect(warnings).to.deep.equal([]);
    });

    it('gives each concurrent call its own transaction', async () => {
      const add = (row) =>
        run(async (tx) => {
          tx.add(row);
          await tick();
          if (row % 2) throw failure;
        });
      await settled(Promise.allSettled([0, 1, 2, 3, 4].map(add)));
      expect(ledger.rows).to.deep.equal([0, 2, 4]);
    });

    it('still resolves to its result, with a warning, if a disposer fails after the commit', async () => {
      scoped('orders', ['tx']).onDispose(() => Promise.reject(failure));
      const warnings = await warningsOf(async () => {
        expect(await runnerOf(app, 'orders')(() => 'stored')).to.equal('stored');
      });
      expect(warnings.map(({ errors }) => errors)).to.deep.equal([[failure]]);
    });

    it('rejects with the error of its function if a disposer fails too', async () => {
      scoped('orders').onDispose(() => Promise.reject(new Error('not closed')));
      const warnings = await warningsOf(async () => {
        const failing = runnerOf(app, 'orders')(() => Promise.reject(failure));
        expect(await rejectionOf(failing)).to.equal(failure);
      });
      expect(warnings).to.have.length(1);
    });

    it('commits without waiting for a waitUntil() promise, but settles only after that promise', async () => {
      const job = gate();
      const warnings = await warningsOf(async () => {
        const running = run(() => waitUntil(job.promise)).then(() => ledger.log.push('settled'));
        for (let turn = 0; turn < 5; turn++) await tick();
        expect(ledger.log).to.deep.equal(['begin', 'commit']);
        job.fail(failure);
        await running;
      });
      expect(warnings).to.deep.equal([failure]);
    });

    it('registers the values option in its scope, and does not dispose those values', async () => {
      const ACTOR = token('actor');
      const actor = { dispose: () => expect.fail('it was disposed') };
      app.register(ACTOR).fromScope();
      app
        .register('same')
        .asFunction((given) => given, [ACTOR])
        .asScoped();
      const warnings = await warningsOf(async () => {
        const values = [[ACTOR, actor]];
        expect(await runnerOf(app, 'same')((same) => same, { values })).to.equal(actor);
      });
      expect(warnings).to.deep.equal([]);
    });

    it('rolls back its transaction if another of its services is not registered', async () => {
      app.register('actor').fromScope();
      for (const name of ['unknown', 'actor']) {
        const missing = runnerOf(app, 'tx', name)(() => expect.fail('it ran'));
        await rejects(settled(missing), 'ERR_NOT_REGISTERED', { path: [name] });
      }
      expect(ledger.log).to.deep.equal(['begin', 'rollback', 'begin', 'rollback']);
    });

    const BAD_CALLS = {
      'no function': [[], 'a function to run'],
      'a promise in place of the function': [[Promise.resolve()], 'a function to run'],
      'a generator, which would run after the commit': [[async function* () {}], 'a generator'],
      'a misspelt option': [[Boolean, { value: [] }], "Did you mean 'values'"],
      'values in place of the options': [[Boolean, [['a', 1]]], 'It takes values'],
      'values in an object': [[Boolean, { values: { a: 1 } }], 'a list of pairs'],
      'one pair that is not in a list': [[Boolean, { values: ['a', 1] }], 'a list of pairs'],
      'a value without a name': [[Boolean, { values: [[undefined, 1]] }], 'expects a name'],
      'an undefined value': [
        [Boolean, { values: [['a', undefined]] }],
        "unitOfWork() for 'a' expects a value",
      ],
    };
    for (const [mistake, [args, message]] of Object.entries(BAD_CALLS)) {
      it(`rejects a call with ${mistake}, and begins no transaction`, async () => {
        await rejects(run(...args), 'ERR_INVALID_ARGUMENT', { message });
        expect(ledger.log).to.deep.equal([]);
      });
    }

    it('throws at once if unitOfWork() gets an invalid name', () => {
      for (const wrong of [undefined, ['tx'], lazy('tx'), () => {}])
        fails(() => unitOfWork('tx', wrong), 'ERR_INVALID_ARGUMENT', { message: 'expects a name' });
    });

    it('throws if a list contains unitOfWork without calling it', () => {
      const register = () => app.register('routes').asFunction(Object, [unitOfWork]);
      fails(register, 'ERR_INVALID_ARGUMENT', { message: 'unitOfWork() at index 0' });
    });

    it('mentions the values option when a fromScope() name is missing', async () => {
      app.register('actor').fromScope();
      await rejects(runnerOf(app, 'actor')(Boolean), 'ERR_NOT_REGISTERED', { message: 'values' });
    });

    it('may use a service that depends on the singleton which runs the unit', async () => {
      app
        .register('jobs')
        .asFunction((start) => ({ start }), [unitOfWork('job')])
        .asSingleton();
      scoped('job', ['jobs', 'tx']);
      const jobs = app.resolve('jobs');
      expect(await jobs.start((job) => job.args[0])).to.equal(jobs);
    });

    it("can be run from a singleton's disposer, because the unit's dependencies are disposed later", async () => {
      app
        .register('worker')
        .asFunction(
          (start) => ({ dispose: () => start(() => ledger.log.push('flushed')) }),
          [unitOfWork('orders')],
        )
        .asSingleton();
      app
        .register('pool')
        .asFunction(() => ({ dispose: () => ledger.log.push('pool closed') }), [])
        .asSingleton();
      scoped('orders', ['pool']);
      app.resolve('worker');
      app.resolve('pool');
      await settled(app.disposeAsync());
      expect(ledger.log).to.deep.equal(['flushed', 'pool closed']);
    });

    it('can be run by the factory of a singleton', async () => {
      app
        .register('seeded')
        .asFunction((start) => start((tx) => tx.add('seed')), [unitOfWork('tx')])
        .eager();
      await settled(app.start());
      expect(ledger.rows).to.deep.equal(['seed']);
    });

    it('rejects with a message that says so if the resolver has been disposed', async () => {
      await app.disposeAsync();
      await rejects(run(Boolean), 'ERR_NOT_REGISTERED', { message: 'was disposed' });
    });
  });
}
