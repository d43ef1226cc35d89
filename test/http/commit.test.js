import { once } from 'node:events';
import { get } from 'node:http';
import { expect } from 'chai';
import * as http from '../../src/http/index.ts';
import { close, frameworksFor, urlOf } from '../support/frameworks.js';
import { gate, tick, until } from '../support/helpers.js';
import { RESOLVERS } from '../support/resolvers.js';

const SUCCESS = {
  status: 201,
  headers: { 'set-cookie': 'paid=1', location: '/receipt' },
  body: 'paid',
};

async function turns() {
  for (let turn = 0; turn < 20; turn++) await tick();
}

for (const [framework, serve] of Object.entries(frameworksFor(http))) {
  for (const [kind, createResolver] of Object.entries(RESOLVERS)) {
    describe(`a transaction under ${framework}, with ${kind} @evaluates`, () => {
      let log;
      let errors;
      let server;
      let commit;
      beforeEach(() => {
        [log, errors, commit] = [[], [], tick];
      });
      afterEach(() => close(server));

      async function start(handle, options) {
        const app = createResolver()
          .register('tx')
          .asFunction(async () => ({}), [])
          .asScoped()
          .onCommit(() => commit().then(() => log.push('commit')))
          .onDispose(() => log.push('release'));
        const onError = (error) => errors.push(error.message);
        const withTx = (scope) => scope.resolveAsync('tx').then(() => handle(scope));
        server = await serve(app, { onError, ...options }, withTx);
      }
      const ask = () => fetch(urlOf(server), { redirect: 'manual' });
      async function expectLog(...entries) {
        await until(() => log.includes('release'));
        expect(log).to.deep.equal(entries);
      }
      /**
       * Sends a request, and disconnects once `when` has settled (by default, once the response
       * begins). Resolves after the server has seen the connection close.
       */
      async function leave(when) {
        const closed = once(server, 'connection').then(
          ([socket]) => new Promise((done) => socket.on('close', done)),
        );
        const request = get(urlOf(server), { agent: false }).on('error', () => {});
        await (when ?? once(request, 'response'));
        request.destroy();
        await closed;
        await turns();
      }
      async function* chunks() {
        for (const text of ['one ', 'two']) yield tick().then(() => text);
      }

      for (const [title, body, text] of [
        ['a text', () => 'paid', 'paid'],
        ['a stream', chunks, 'one two'],
      ]) {
        it(`commits before the first byte of ${title}`, async () => {
          const [begun, done] = [gate(), gate()];
          commit = () => begun.open() ?? done.promise;
          await start(() => ({ ...SUCCESS, body: body() }));
          const connection = once(server, 'connection');
          const asked = ask();
          await begun.promise;
          await turns();
          expect((await connection)[0].bytesWritten).to.equal(0);
          done.open();
          const reply = await asked;
          expect([reply.status, reply.headers.get('set-cookie'), await reply.text()]).to.deep.equal(
            [201, 'paid=1', text],
          );
          await expectLog('commit', 'release');
        });

        it(`answers 500 without the headers or body of ${title} if the commit fails`, async () => {
          commit = () => Promise.reject(new Error('refused'));
          await start(() => ({ ...SUCCESS, body: body() }));
          const reply = await ask();
          expect([
            reply.status,
            reply.headers.get('set-cookie'),
            reply.headers.get('location'),
          ]).to.deep.equal([500, null, null]);
          await expectLog('release');
          // Either the error handler has answered with the message, or onError has it.
          expect([await reply.text(), ...errors].join('')).to.equal('refused');
          if (text === 'paid') expect(errors).to.have.length(framework === 'fetchScope' ? 1 : 0);
        });
      }

      for (const [status, ...entries] of [[303, 'commit'], [400], [500]]) {
        it(`${entries.length ? 'commits' : 'does not commit'} on status ${status}`, async () => {
          await start(() => ({ ...SUCCESS, status }));
          expect((await ask()).status).to.equal(status);
          await expectLog(...entries, 'release');
        });
      }

      // Express does not tell the adapter that a handler has thrown, so there a 200 would commit.
      for (const answer of framework === 'Express' ? [500] : [500, 200]) {
        it(`does not commit if the handler throws and the error handler answers ${answer}`, async () => {
          await start(() => Promise.reject(Object.assign(new Error('thrown'), { answer })));
          expect((await ask()).status).to.equal(answer);
          await expectLog('release');
        });
      }

      for (const [status, ...entries] of [[409, 'commit'], [200]]) {
        it(`lets commitIf decide on status ${status}`, async () => {
          const commitIf = async (given, request) => !!request.headers && given === 409;
          await start(() => ({ ...SUCCESS, status }), { commitIf });
          expect((await ask()).status).to.equal(status);
          await expectLog(...entries, 'release');
        });
      }

      it('rolls back and answers 500 if commitIf returns undefined', async () => {
        await start(() => SUCCESS, { commitIf() {} });
        expect((await ask()).status).to.equal(500);
        await expectLog('release');
      });

      it('commits only once if the handler calls commit() itself, and answers 500 if that call failed', async () => {
        await start((scope) =>
          scope
            .commit()
            .catch(() => {})
            .then(() => SUCCESS),
        );
        expect((await ask()).status).to.equal(201);
        await expectLog('commit', 'release');
        commit = () => Promise.reject(new Error('refused'));
        expect((await ask()).status).to.equal(500);
      });

      for (const [title, outcome, ...entries] of [
        ['succeeds', () => SUCCESS, 'commit'],
        ['throws', () => Promise.reject(new Error('thrown'))],
      ]) {
        it(`stays open after the client disconnects, until the handler ${title}`, async () => {
          const [arrived, more] = [gate(), gate()];
          await start(async (scope) => {
            arrived.open();
            await more.promise;
            log.push(scope.resolve('tx') && 'credit');
            return outcome();
          });
          await leave(arrived.promise);
          more.open();
          await expectLog('credit', ...entries, 'release');
        });
      }

      it("stays open after the client disconnects from a stream, until the generator's finally has run", async () => {
        const cleaned = gate();
        async function* rows() {
          try {
            for (let row = 0; row < 1e6; row++) yield tick().then(() => 'row');
          } finally {
            await cleaned.promise;
            log.push('finally');
          }
        }
        await start(() => ({ body: rows() }), { abortGrace: 0 });
        await leave();
        cleaned.open();
        await expectLog('commit', 'finally', 'release');
      });

      const knowsTheEnd = framework !== 'Express' && framework !== 'Fastify';
      it(
        knowsTheEnd
          ? 'commits for a handler that finishes after abortGrace has run out'
          : 'is released when abortGrace runs out, and a later response is reported to onError',
        async () => {
          const [arrived, more] = [gate(), gate()];
          await start(() => arrived.open() ?? more.promise, { abortGrace: 0 });
          await leave(arrived.promise);
          await new Promise((done) => setTimeout(done, 1));
          if (!knowsTheEnd) await expectLog('release');
          more.open(SUCCESS);
          if (knowsTheEnd) return expectLog('commit', 'release');
          await until(() => errors.length);
          expect(errors.join()).to.include('after disposal');
        },
      );
    });
  }
}
