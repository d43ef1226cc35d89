import { expect } from 'chai';
import { fetchScope, runInScope, scopeOf, unitOfWork, waitUntil } from '../../src/http/index.ts';
import { gate, rejectionOf, rejects, settled, tick, until } from '../support/helpers.js';
import { Ledger, runnerOf, warningsOf, withLedger } from '../support/ledger.js';
import { RESOLVERS } from '../support/resolvers.js';

/**
 * Sends one request to `handler`, which gets the request's scope and may return a status (default:
 * 200).
 */
function request(resolver, handler, options) {
  const respond = async (incoming) =>
    new Response(null, { status: (await handler(scopeOf(incoming))) ?? 200 });
  return fetchScope(resolver, respond, options)(new Request('http://localhost/'));
}

for (const [title, createResolver] of Object.entries(RESOLVERS)) {
  describe(`a unit of work in a request or a job, in ${title}`, () => {
    const failure = new Error('declined');
    let ledger;
    let app;
    let run;
    let tenant;
    /**
     * Resolves a name from inside a new unit of work, or gives `undefined` if it is not registered
     * there.
     */
    let seen;
    beforeEach(() => {
      ledger = new Ledger(1);
      app = withLedger(createResolver(), ledger);
      run = runnerOf(app, 'tx');
      tenant = app.create({ attached: true }).register('tenant').instance('north');
      const inScope = runnerOf(app, '$resolver');
      seen = (name) => inScope((scope) => scope.tryResolve(name));
    });

    it('sees the request, the tenant and what setup registered', async () => {
      const setup = (scope) => scope.register('actor').instance('guest');
      async function handler(scope) {
        expect(await seen('request')).to.equal(scope.resolve('request'));
        expect(await seen('tenant')).to.equal('north');
        expect(await seen('actor')).to.equal('guest');
      }
      await request(tenant, handler, { setup });
    });

    it('commits or rolls back by its own outcome, whatever the status of the response', async () => {
      await request(app, () => run((tx) => tx.add('kept')).then(() => 500));
      const declined = (tx) => Promise.reject(failure, tx.add('declined'));
      await request(app, () => run(declined).catch(() => 207));
      expect(ledger.rows).to.deep.equal(['kept']);
    });

    it("keeps the request's scope open, but does not delay the response", async () => {
      const slow = gate();
      const setup = (scope) =>
        scope
          .register('session')
          .instance({})
          .onDispose(() => ledger.log.push('request ended'));
      await settled(request(app, () => void run(() => slow.promise), { setup }));
      await tick();
      slow.open();
      await until(() => ledger.log.length === 3);
      expect(ledger.log).to.deep.equal(['begin', 'commit', 'request ended']);
    });

    it("runs below the tenant's resolver if the request's scope has already ended", async () => {
      const ended = gate();
      let later;
      await request(tenant, () => {
        later = ended.promise.then(async () => [await seen('tenant'), await seen('request')]);
      });
      await tick();
      ended.open();
      expect(await later).to.deep.equal(['north', undefined]);
    });

    it('runs below the nearest open scope if the current scope has already ended', async () => {
      await runInScope(app, async (outer) => {
        const ended = gate();
        let later;
        await runInScope(outer.register('job').instance('outer'), () => {
          later = ended.promise.then(() => seen('job'));
        });
        ended.open();
        expect(await later).to.equal('outer');
      });
    });

    it('ignores a current scope that belongs to another application', async () => {
      const other = createResolver().register('tenant').instance('foreign');
      expect(await runInScope(other, () => seen('tenant'))).to.equal(undefined);
      const nested = () => runInScope(other, () => seen('tenant'));
      expect(await runInScope(tenant, nested)).to.equal('north');
    });

    it("does not join another application's unit", async () => {
      const outer = runnerOf(createResolver());
      await rejectionOf(
        outer(() => run((tx) => tx.add('own')).then(() => Promise.reject(failure))),
      );
      expect(ledger.rows).to.deep.equal(['own']);
    });

    it("uses the tenant that built the calling service, even inside another tenant's scope", async () => {
      const south = app.create().register('tenant').instance('south');
      const ofNorth = runnerOf(tenant, 'tenant');
      expect(await runInScope(south, () => ofNorth((name) => name))).to.equal('north');
    });

    it("reports an afterCommit hook's error to the adapter's onError", async () => {
      app.register('mail').asFunction(Object, []).asScoped();
      app.afterCommit(() => Promise.reject(failure));
      const mailing = runnerOf(app, 'mail');
      const heard = [];
      const onError = (error, incoming) => heard.push([error.errors[0], incoming.url]);
      await request(app, () => runInScope(app, () => mailing(() => 201)), { onError });
      expect(heard).to.deep.equal([[failure, 'http://localhost/']]);
    });

    it("turns an afterCommit hook's error into a warning, and does not fail the enclosing job", async () => {
      app.register('mail').asFunction(Object, []).asScoped();
      app.afterCommit(() => Promise.reject(failure));
      const warnings = await warningsOf(() =>
        runInScope(app, () => runnerOf(app, 'mail')(Boolean)),
      );
      expect(warnings).to.have.length(1);
    });

    const SECOND_TRANSACTIONS = {
      'has built': (scope) => scope.resolveAsync('tx').then(() => run(Boolean)),
      'is still building': (scope) => Promise.all([scope.resolveAsync('tx'), run(Boolean)]),
      'two levels up has built': (scope) =>
        scope.resolveAsync('tx').then(() => runInScope(scope, () => run(Boolean))),
    };
    for (const [what, work] of Object.entries(SECOND_TRANSACTIONS)) {
      it(`is refused a transaction that the scope around it ${what}, also on the compiled path`, async () => {
        for (let round = 0; round < 100; round++) await run(Boolean);
        const details = { path: ['tx'], message: 'Do all the work inside the unit' };
        await rejects(settled(runInScope(app, work)), 'ERR_LIFETIME', details);
        expect(ledger.borrowed).to.equal(0);
      });
    }

    it('throws ERR_LIFETIME if its function resolves a second transaction from the enclosing scope', async () => {
      const lookUp = (scope) => run(() => scope.resolveAsync('tx'));
      await rejects(settled(request(app, lookUp)), 'ERR_LIFETIME', { path: ['tx'] });
      await rejects(settled(runInScope(app, lookUp)), 'ERR_LIFETIME', { path: ['tx'] });
      expect(ledger.borrowed).to.equal(0);
    });

    it('gets a transaction after the enclosing scope has committed its own', async () => {
      app
        .register('mail')
        .asFunction(
          (own) => ({ send: () => own((tx, { url }) => tx.add(url)) }),
          [unitOfWork('tx', 'request')],
        )
        .asScoped()
        .afterCommit((mail) => tick().then(mail.send));
      await request(app, async (scope) => {
        scope.resolve('mail');
        await scope.resolveAsync('tx');
      });
      await until(() => ledger.rows.length);
      expect(ledger.rows).to.deep.equal(['http://localhost/']);
    });
  });

  describe(`ten requests that each start a job, on a pool of one connection, in ${title}`, () => {
    const OUTCOMES = {
      succeed: [() => 201, 20],
      'are refused': [() => 409, 10],
      throw: [() => Promise.reject(new Error('declined')), 10],
    };
    const WAYS = {
      'under an adapter': (app, work) => request(app, work),
      'in runInScope': (app, work) => runInScope(app, work),
      'as units of work': (app, work) => runnerOf(app, '$resolver')(work),
    };
    for (const [way, serve] of Object.entries(WAYS)) {
      for (const [outcome, [finish, rows]] of Object.entries(OUTCOMES)) {
        if (outcome === 'are refused' && way !== 'under an adapter') continue;
        it(`do not hang if they ${outcome} ${way}`, async () => {
          const ledger = new Ledger(1);
          const app = withLedger(createResolver(), ledger);
          const write = async (scope) => (await scope.resolveAsync('tx')).add('row');
          const jobs = [];
          async function work(scope) {
            await write(scope);
            jobs.push(runInScope(app, write));
            waitUntil(jobs.at(-1));
            return finish();
          }
          await settled(Promise.allSettled(Array.from({ length: 10 }, () => serve(app, work))));
          await settled(Promise.all(jobs));
          expect(ledger.rows).to.have.length(rows);
        });
      }
    }

    it('reject commit() with ERR_ROLLED_BACK after the transaction has been rolled back', async () => {
      const ledger = new Ledger(1);
      const app = withLedger(createResolver(), ledger);
      let late;
      await request(app, async (scope) => {
        await scope.resolveAsync('tx');
        late = rejects(
          tick().then(() => scope.commit()),
          'ERR_ROLLED_BACK',
        );
        waitUntil(late);
        return 409;
      });
      await late;
    });
  });
}
