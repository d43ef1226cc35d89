// What happens to a connection while its reply waits for a commit.

import { once } from 'node:events';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { expect } from 'chai';
import { gate, settled, tick } from '../../support/helpers.js';
import { STREAMS } from './bodies.js';
import { ask, send } from './client.js';
import { FRAMEWORKS } from './frameworks.js';
import { COMMITS, serveStore } from './store.js';

/** A client that disconnects when `moment` resolves, and returns once the server has noticed. */
const leaving = (moment) => async (server, path) => {
  const connection = once(server, 'connection');
  const asked = send(server, path, {});
  const [socket] = await connection;
  await moment;
  asked.destroy();
  await new Promise((done) => socket.on('close', done));
  await tick();
};

for (const [name, framework] of Object.entries(FRAMEWORKS)) {
  const { succeed } = framework.routes;
  const download = framework.sending(STREAMS['a large file']);

  for (const beginsIn of ['the handler', 'setup']) {
    describe(`a connection to ${name}, with a transaction that begins in ${beginsIn}`, () => {
      let store;
      beforeEach(async () => {
        store = await serveStore(framework, { after: ['compression'], beginsIn });
      });
      afterEach(() => store.close());

      it('gets its reply although server.close() is called during the commit', async () => {
        const commit = () => tick().then(() => store.server.close() && COMMITS.succeeds());
        const { reply, isStored } = await store.visit(succeed['short JSON'], { commit });
        expect(isStored).to.equal(true);
        expect(reply).to.include({ status: 201, body: '{"id":1}' });
      });

      for (const [title, route] of Object.entries({ JSON: succeed['short JSON'], download }))
        it(`answers pipelined requests for ${title} in order, whichever commits fail`, async () => {
          const socket = connect(store.server.address().port, '127.0.0.1');
          const outcomes = ['succeeds', 'fails', 'succeeds', 'fails', 'succeeds'];
          const visits = outcomes.map((outcome, index) =>
            store.visit(route, {
              commit: COMMITS[outcome],
              client(_, path) {
                const connection = index < outcomes.length - 1 ? 'keep-alive' : 'close';
                socket.write(
                  `GET ${path} HTTP/1.1\r\nHost: a\r\nConnection: ${connection}\r\n\r\n`,
                );
              },
            }),
          );
          const received = await settled(text(socket));
          expect(received.match(/(?<=HTTP\/1.1 )\d/g).join(' ')).to.equal('2 5 2 5 2');
          for (const [index, { isStored }] of (await Promise.all(visits)).entries())
            expect(isStored).to.equal(outcomes[index] === 'succeeds');
        });

      for (const title of ['JSON', 'a megabyte'])
        it(`has its scope committed and disposed if the client disconnects before the reply with ${title}`, async () => {
          const [arrived, left] = [gate(), gate()];
          async function route(second) {
            arrived.open();
            await left.promise;
            return succeed[title](second);
          }
          const client = (...args) => leaving(arrived.promise)(...args).then(left.open);
          const { isStored } = await store.visit(route, { commit: COMMITS.succeeds, client });
          expect(isStored).to.equal(true);
        });

      for (const title of ['JSON', 'a megabyte']) {
        for (const outcome of ['succeeds', 'fails']) {
          it(`has its scope disposed if the client disconnects from ${title} during a commit that ${outcome}`, async () => {
            const [begun, left] = [gate(), gate()];
            const commit = () => begun.open() ?? left.promise.then(COMMITS[outcome]);
            const client = (...args) => leaving(begun.promise)(...args).then(left.open);
            const { isStored } = await store.visit(succeed[title], { commit, client });
            expect(isStored).to.equal(outcome === 'succeeds');
            expect((await store.visit(succeed.JSON, { client: ask })).reply.status).to.equal(201);
          });
        }
      }
    });
  }
}
