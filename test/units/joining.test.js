import { AsyncResource } from 'node:async_hooks';
import { expect } from 'chai';
import { runInScope, unitOfWork } from '../../src/http/index.ts';
import { gate, rejectionOf, rejects, settled, tick } from '../support/helpers.js';
import { Ledger, runnerOf, warningsOf, withLedger } from '../support/ledger.js';
import { RESOLVERS } from '../support/resolvers.js';

for (const [title, createResolver] of Object.entries(RESOLVERS)) {
  // The pool has one connection, so a second transaction where there should be one would hang.
  describe(`a unit of work inside another in ${title}`, () => {
    const failure = new Error('declined');
    const fail = () => Promise.reject(failure);
    const ONCE = ['begin', 'commit'];
    const TWICE = [...ONCE, ...ONCE];
    let ledger;
    let app;
    let run;
    const add = (row) => run((tx) => tx.add(row));
    const addLater = (row) => run((tx) => tick().then(() => tx.add(row)));
    beforeEach(() => {
      ledger = new Ledger(1);
      app = withLedger(createResolver(), ledger);
      run = runnerOf(app, 'tx');
    });

    it("shares the outer unit's scope, values and commit", async () => {
      const other = runnerOf(app, 'actor', 'tx');
      const outer = (tx) => other((actor, same) => [actor, same === tx]);
      const result = await settled(run(outer, { values: [['actor', 'guest']] }));
      expect(result).to.deep.equal(['guest', true]);
      expect(ledger.log).to.deep.equal(ONCE);
    });

    it('is rolled back if the outer function fails afterwards', async () => {
      expect(await rejectionOf(run(() => add('inner').then(fail)))).to.equal(failure);
      expect(ledger.rows).to.deep.equal([]);
    });

    it('delays the outer commit until it finishes, even if nobody awaits it', async () => {
      await settled(run(() => void addLater('inner')));
      expect(ledger.rows).to.deep.equal(['inner']);
    });

    it('delays the outer rollback until it finishes', async () => {
      const slow = () =>
        tick()
          .then(tick)
          .then(() => ledger.log.push('slow call ended'));
      await rejectionOf(run(() => Promise.all([run(slow), run(fail)])));
      expect(ledger.log).to.deep.equal(['begin', 'slow call ended', 'rollback']);
    });

    it('can itself be joined by a third unit, after the outer function has returned', async () => {
      await settled(run(() => void run(() => tick().then(() => void addLater('third')))));
      expect(ledger.rows).to.deep.equal(['third']);
      expect(ledger.log).to.deep.equal(ONCE);
    });

    it('rejects the outer unit with its own error if the outer function does not catch it', async () => {
      expect(await rejectionOf(run(() => run(fail)))).to.equal(failure);
    });

    const SWALLOWED = {
      'the outer function catches its error': () => run(fail).catch(() => {}),
      'a function in between catches its error': () => run(() => run(fail).catch(() => {})),
      'nobody awaits it, and it fails later': () => void run(() => tick().then(fail)),
      'it throws at once, and that is caught': () =>
        run(() => {
          throw failure;
        }).catch(() => {}),
    };
    for (const [what, inner] of Object.entries(SWALLOWED)) {
      it(`rolls the outer unit back with ERR_ROLLED_BACK if ${what}`, async () => {
        const error = await rejects(settled(run(inner)), 'ERR_ROLLED_BACK');
        expect(error.cause).to.equal(failure);
        expect(ledger.log).to.deep.equal(['begin', 'rollback']);
      });
    }

    it('rejects if it is given the values option', async () => {
      const inner = () => run(() => expect.fail('it ran'), { values: [['actor', 'guest']] });
      await rejects(run(inner), 'ERR_INVALID_ARGUMENT', { message: 'Give them to the outer call' });
      expect(ledger.log).to.deep.equal(['begin', 'rollback']);
    });

    it("joins the unit that built the calling service, even from outside that unit's async context", async () => {
      app.register('orders').asFunction((inner) => ({ inner }), [unitOfWork('tx')]);
      const [built, done] = [gate(), gate()];
      const outer = runnerOf(app, 'orders', 'tx')((orders) => built.open(orders) ?? done.promise);
      await settled((await built.promise).inner((tx) => tx.add('inner')));
      done.open();
      await outer;
      expect(ledger.log).to.deep.equal(ONCE);
    });

    it("does not join if run was bound with AsyncResource.bind() in a singleton's factory", async () => {
      ledger = new Ledger();
      app.replace('db').instance(ledger);
      app.register('apart').asFunction((own) => AsyncResource.bind(own), [unitOfWork('tx')]);
      const outer = runnerOf(app.asSingleton(), 'apart', 'tx');
      await rejectionOf(outer((apart) => apart((tx) => tx.add('kept')).then(fail)));
      expect(ledger.rows).to.deep.equal(['kept']);
    });

    describe('after the outer unit has failed', () => {
      const LEFT_RUNNING = {
        'the slower half of Promise.all, between two calls': (start) => {
          const transfer = () => addLater('debit').then(start);
          return Promise.all([transfer(), run(fail)]);
        },
        'the loser of a race, long after the rollback': (start, settling) =>
          Promise.race([settling.then(start), fail()]),
        'a timer of a joined call': (start, settling) =>
          run(() => void settling.then(() => setTimeout(start))).then(fail),
        'a unit that swallowed a joined failure': (start, settling) => {
          settling.then(start);
          return run(fail).catch(() => {});
        },
        'a unit whose commit has failed': (start, settling) => {
          settling.then(start);
          ledger.commit = fail;
        },
      };
      for (const [source, work] of Object.entries(LEFT_RUNNING)) {
        it(`rejects with ERR_ROLLED_BACK and stores nothing if it is started by ${source}`, async () => {
          const [settling, late] = [gate(), gate()];
          const start = () => late.open(rejects(add('credit'), 'ERR_ROLLED_BACK'));
          await rejectionOf(run(() => work(start, settling.promise)));
          ledger.commit = tick;
          settling.open();
          expect((await settled(late.promise)).cause).to.equal(failure);
          expect(ledger.rows).to.deep.equal([]);
        });
      }

      it('runs as a new unit if it is started in the catch around the outer call, or in runInScope()', async () => {
        let later;
        const outer = () => {
          later = tick().then(() => runInScope(app, () => add('job')));
          return fail();
        };
        await run(outer).catch(() => add('failure'));
        await settled(later);
        expect(ledger.rows).to.have.members(['failure', 'job']);
      });
    });

    describe('after the outer function has ended', () => {
      it('runs as a new unit if leftover work starts it during the outer commit', async () => {
        const committing = gate();
        let later;
        ledger.commit = () => tick(committing.open());
        await run(() => {
          later = committing.promise.then(() => add('later'));
        });
        await settled(later);
        expect(ledger.log).to.deep.equal(TWICE);
      });

      it('runs as a new unit, even while the outer unit still waits for a joined call', async () => {
        const started = gate();
        let later;
        await run(() => {
          run(() => started.promise);
          setImmediate(() => {
            later = rejectionOf(run(fail));
            started.open();
          });
        });
        await settled(later);
        expect(ledger.log).to.deep.equal([...ONCE, 'begin', 'rollback']);
      });

      it('runs as a new unit if an afterCommit hook starts it, and other calls can join it', async () => {
        app
          .register('mail')
          .asFunction(
            (own) => ({ send: () => own(() => own((tx) => tx.add('sent'))) }),
            [unitOfWork('tx')],
          )
          .asScoped()
          .afterCommit('send');
        await settled(runnerOf(app, 'tx', 'mail')(() => {}));
        expect(ledger.log).to.deep.equal(TWICE);
        expect(ledger.rows).to.deep.equal(['sent']);
      });

      it('does not delay the outer call if an afterCommit hook starts it without awaiting it', async () => {
        const slow = gate();
        let later;
        app.register('mail').asFunction(Object, []).asScoped();
        app.afterCommit(() => {
          later = run(() => slow.promise);
        });
        await settled(runnerOf(app, 'mail')(() => {}));
        slow.open();
        await settled(later);
      });

      it("does not see the outer unit's values, and can take its own", async () => {
        const whoAsks = runnerOf(app, '$resolver').bind(null, (scope) => scope.tryResolve('actor'));
        let later;
        const outer = () => {
          later = tick().then(async () => [
            await whoAsks(),
            await whoAsks({ values: [['actor', 2]] }),
          ]);
        };
        await run(outer, { values: [['actor', 1]] });
        expect(await later).to.deep.equal([undefined, 2]);
      });

      it('can be started by a service whose own unit has been disposed', async () => {
        app.register('orders').asFunction((inner) => ({ inner }), [unitOfWork('tx')]);
        const orders = await runnerOf(app, 'orders')((built) => built);
        await orders.inner((tx) => tx.add('later'));
        expect(ledger.rows).to.deep.equal(['later']);
      });

      it('is refused a second transaction in a commit hook, while the first is still open', async () => {
        app.register('outbox').asFunction(Object, ['tx']).asScoped();
        app.onCommit(() => add('flushed'));
        await rejects(settled(runnerOf(app, 'outbox')(() => {})), 'ERR_LIFETIME', { path: ['tx'] });
        expect(ledger.log).to.deep.equal(['begin', 'rollback']);
      });

      it('is refused a transaction in a disposer that runs before the rollback, but gets one after a commit', async () => {
        app.register('audit').asFunction(() => ({ dispose: () => add('audited') }), ['tx']);
        const audited = runnerOf(app.asScoped(), 'audit');
        const warnings = await warningsOf(() => settled(rejectionOf(audited(fail))));
        expect(warnings.map(({ errors }) => errors[0].code)).to.deep.equal(['ERR_LIFETIME']);
        await settled(audited(() => {}));
        expect(ledger.rows).to.deep.equal(['audited']);
      });

      it('gets a transaction in a disposer that runs after the rollback', async () => {
        app.register('audit').asFunction(() => ({ dispose: () => add('audited') }), []);
        await settled(rejectionOf(runnerOf(app.asScoped(), 'audit', 'tx')(fail)));
        expect(ledger.rows).to.deep.equal(['audited']);
      });
    });
  });
}
