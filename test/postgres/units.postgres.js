import { expect } from 'chai';
import { startCluster } from './cluster.js';
import { CONNECTION_LOST } from './unit-journal.js';
import { RESTART_AT, RESTARTED_AT, runBank, SIGTERM_AT } from './unit-run.js';

const BANKS = [
  { framework: 'Express', driver: 'pg', entry: 'fluent-di', callsPerRequest: 1 },
  { framework: 'tRPC', driver: 'Drizzle', entry: 'fluent-di', callsPerRequest: 3 },
  { framework: 'GraphQL Yoga', driver: 'pg', entry: 'fluent-di', callsPerRequest: 2 },
  { framework: 'GraphQL Yoga', driver: 'Drizzle', entry: 'fluent-di/lite', callsPerRequest: 2 },
];

/**
 * The reason for which a transfer should be rejected while the database is up, or `undefined` if it
 * should succeed.
 */
function plannedReason({ fate, nesting }) {
  if (fate === 'violates') return 'violation';
  if (fate === 'refuses') return 'refused';
  if (fate === 'succeeds') return undefined;
  return nesting === 'none' || nesting === 'awaited' ? 'planned' : 'ERR_ROLLED_BACK: planned';
}

const isAnswer = (answer) => answer !== 'left' && answer !== 'unheard';
const isRejected = ({ reason }) => reason !== undefined;
const hasLostConnection = ({ reason }) => reason?.endsWith(CONNECTION_LOST);

describe('units of work on a PostgreSQL pool of two', () => {
  let cluster;
  before(async () => {
    cluster = await startCluster();
  });
  after(() => cluster?.stop());

  for (const bank of BANKS) {
    const { framework, driver, entry, callsPerRequest } = bank;
    const hasAdapter = framework === 'Express';

    describe(`under ${framework}, with ${driver} and ${entry}`, () => {
      let run;
      before(async () => {
        run = await runBank(cluster, bank);
      });
      const calls = (test) => run.calls.filter(test);
      const expectNone = (list) =>
        expect(list.slice(0, 3), `${list.length} found`).to.deep.equal([]);

      it('the balances add up', () => {
        expectNone(run.unbalanced);
      });

      it('each call that fulfilled is stored', () => {
        expectNone(calls((call) => call.isFulfilled && !call.isStored));
      });

      it('no call that did not fulfil is stored, unless the connection broke during its COMMIT', () => {
        expectNone(calls((call) => call.isStored && !call.isFulfilled && !call.isInDoubt));
      });

      it('no transfer that was planned to fail is stored', () => {
        expectNone(calls((call) => call.isStored && call.fate !== 'succeeds'));
      });

      it('a call rejects with the error of its function or its commit, or with ERR_ROLLED_BACK', () => {
        const undisturbed = calls((call) => call.isCalled && !hasLostConnection(call));
        expectNone(undisturbed.filter((call) => call.reason !== plannedReason(call)));
      });

      it('a client is told the outcome of its own call', () => {
        const outcomeOf = ({ id, isFulfilled, reason }) =>
          isFulfilled ? `stored ${id}` : `failed: ${reason}`;
        expectNone(calls((call) => isAnswer(call.answer) && call.answer !== outcomeOf(call)));
      });

      it('a client that stays connected gets an answer to each call that was started', () => {
        expectNone(calls((call) => call.isCalled && call.answer === 'unheard'));
      });

      it('no afterCommit hook runs for a call that rejected', () => {
        expectNone(calls((call) => !call.isFulfilled && call.hooks > 0));
      });

      it('the afterCommit hook runs exactly once for each call that fulfilled', () => {
        expectNone(calls((call) => call.isFulfilled && call.hooks !== 1));
      });

      it('the job that starts after each response is stored', () => {
        const received = run.replies.filter(({ answers }) => answers.every(isAnswer));
        expectNone(received.filter(({ id }) => !run.jobs.includes(id)));
        expectNone(run.notesOf('job').filter(({ id }) => !run.jobs.includes(id)));
      });

      it(
        hasAdapter ? 'each unit sees its request' : 'no unit has a request scope around it',
        () => {
          expectNone(run.notesOf('fulfilled').filter((note) => note.seesRequest !== hasAdapter));
        },
      );

      it('nothing hangs: each call settles, and the process ends without being killed', () => {
        expectNone(calls((call) => call.isCalled && !call.isFulfilled && !isRejected(call)));
        expect(run.signal).to.equal(null);
      });

      it('no connection is borrowed at the end', () => {
        expect(run.notesOf('pool')[0]?.borrowed).to.equal(0);
      });

      it('no session is idle in a transaction at the end', () => {
        expect(run.notesOf('pool')[0]?.idle).to.deep.equal([]);
      });

      it('no rejection is unhandled', () => {
        expectNone(run.notesOf('unhandled'));
      });

      it("there is no warning, except for Drizzle's ROLLBACK on a broken connection", () => {
        const isExpected = ({ reason }) => driver === 'Drizzle' && reason === CONNECTION_LOST;
        expectNone(run.notesOf('warning').filter((warning) => !isExpected(warning)));
      });

      it('the process exits with code 0 after SIGTERM', () => {
        expect(run.code).to.equal(0);
      });

      describe('the run includes', () => {
        const count = (test) => calls(test).length;

        it(`at least 500 HTTP requests, in batches of ${callsPerRequest}`, () => {
          const requests = run.notesOf('request').length;
          expect(requests).to.be.at.least(500);
          expect(Math.round(count((call) => call.isCalled) / requests)).to.equal(callsPerRequest);
        });

        it('clients that disconnect, whose transfers are still stored', () => {
          expect(count((call) => call.answer === 'left' && call.isStored)).to.be.above(5);
        });

        for (const reason of ['planned', 'refused', 'violation'])
          it(`calls that reject as "${reason}"`, () => {
            expect(count((call) => call.reason === reason)).to.be.above(5);
          });

        for (const nesting of ['awaited', 'not awaited'])
          it(`nested units that are ${nesting}, and stored`, () => {
            expect(count((call) => call.nesting === nesting && call.isStored)).to.be.above(20);
          });

        for (const nesting of ['caught', 'not awaited'])
          it(`ERR_ROLLED_BACK for a failed nested unit that is ${nesting}`, () => {
            const rolledBack = calls((call) => call.reason === 'ERR_ROLLED_BACK: planned');
            expect(rolledBack.filter((call) => call.nesting === nesting)).not.to.be.empty;
          });

        it('a function that throws while its nested unit still runs', () => {
          const refused = calls((call) => call.reason === 'refused');
          expect(refused.filter((call) => call.nesting === 'not awaited')).not.to.be.empty;
        });

        it('a restart of PostgreSQL that breaks a transaction', () => {
          expect(calls((call) => call.request === RESTART_AT)[0].reason).to.equal(CONNECTION_LOST);
        });

        it('transfers that are stored after the restart', () => {
          expect(count((call) => call.request >= RESTARTED_AT && call.isStored)).to.be.above(100);
        });

        it('a unit that outlasts the server after SIGTERM, and is stored', () => {
          expect(calls((call) => call.request === SIGTERM_AT)[0].isStored).to.equal(true);
        });

        if (framework === 'Express')
          it('replies that are compressed and carry a session cookie', () => {
            const headers = run.replies.flatMap((reply) => reply.headers ?? []);
            const having = (name) => headers.filter((each) => each.has(name)).length;
            expect(having('content-encoding')).to.be.above(400);
            expect(having('set-cookie')).to.be.above(400);
          });
      });
    });
  }
});
