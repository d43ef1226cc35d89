import { expect } from 'chai';
import * as http from '../../src/http/index.ts';
import { close, frameworksFor, urlOf } from '../support/frameworks.js';
import { rejects, tick, until } from '../support/helpers.js';
import { Ledger, runnerOf, withLedger } from '../support/ledger.js';
import { RESOLVERS } from '../support/resolvers.js';

const NOT_COMMITTED = { message: 'An attached child' };

for (const [kind, createResolver] of Object.entries(RESOLVERS)) {
  describe(`a transaction in an attached child of a scope, with ${kind}`, () => {
    let ledger;
    let app;
    beforeEach(() => {
      ledger = new Ledger();
      app = withLedger(createResolver(), ledger);
    });

    async function writeInChild(scope) {
      const child = scope.create({ attached: true });
      (await child.resolveAsync('tx')).add('row');
      return child;
    }

    for (const [framework, serve] of Object.entries(frameworksFor(http))) {
      it(`fails the request under ${framework} if the child is never committed @evaluates`, async () => {
        const heard = [];
        const server = await serve(
          app,
          { onError: ({ message }) => heard.push(message) },
          (scope) => writeInChild(scope).then(() => ({ status: 201, body: 'saved' })),
        );
        try {
          const reply = await fetch(urlOf(server));
          expect(reply.status).to.equal(500);
          expect([await reply.text(), ...heard].join()).to.include(NOT_COMMITTED.message);
        } finally {
          await close(server);
        }
        expect(ledger.rows).to.deep.equal([]);
      });
    }

    it("fails runInScope() if the child is never committed, and the scope's own transaction rolls back", async () => {
      async function work(scope) {
        (await scope.resolveAsync('tx')).add('own');
        await writeInChild(scope);
      }
      await rejects(http.runInScope(app, work), 'ERR_LIFETIME', NOT_COMMITTED);
      expect(ledger.rows).to.deep.equal([]);
      expect(ledger.borrowed).to.equal(0);
    });

    it('fails a unit of work if it is left uncommitted two attached children deep', async () => {
      const work = () => writeInChild(http.currentScope().create({ attached: true }));
      await rejects(runnerOf(app)(work), 'ERR_LIFETIME', NOT_COMMITTED);
    });

    it('fails runInScope() in the same way if the child only has an afterCommit hook', async () => {
      app.register('mail').asFunction(Object, []).asScoped().afterCommit(Object);
      const work = (scope) => scope.create({ attached: true }).resolve('mail');
      await rejects(http.runInScope(app, work), 'ERR_LIFETIME', NOT_COMMITTED);
    });

    for (const [title, finish, heard] of [
      [
        'is reported to onError if it begins after the response and is never committed',
        () => {},
        1,
      ],
      [
        'is stored if it begins after the response and commit() is called on the child',
        (child) => child.commit(),
        0,
      ],
    ]) {
      it(title, async () => {
        const errors = [];
        function handler(request) {
          const later = tick().then(() => writeInChild(http.scopeOf(request)));
          http.waitUntil(later.then(finish));
          return new Response(null, { status: 202 });
        }
        const onError = ({ code }) => errors.push(code);
        await http.fetchScope(app, handler, { onError })(new Request('http://localhost'));
        await until(() => ledger.log.length === 2);
        expect(errors).to.deep.equal(Array(heard).fill('ERR_LIFETIME'));
        expect(ledger.rows).to.have.length(1 - heard);
      });
    }

    it('is stored if commit() is called on the child', async () => {
      await http.runInScope(app, async (scope) => (await writeInChild(scope)).commit());
      expect(ledger.rows).to.deep.equal(['row']);
    });

    it('is rolled back without an error if the child is disposed', async () => {
      await http.runInScope(app, async (scope) => (await writeInChild(scope)).disposeAsync());
      expect(ledger.log).to.deep.equal(['begin', 'rollback']);
    });

    it("is stored if it runs in runInScope() on the child, as a tenant's work does", async () => {
      await http.runInScope(app, (scope) =>
        http.runInScope(scope.create({ attached: true }), async (job) =>
          (await job.resolveAsync('tx')).add('row'),
        ),
      );
      expect(ledger.rows).to.deep.equal(['row']);
    });
  });
}
