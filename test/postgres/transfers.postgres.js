import { once } from 'node:events';
import { request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import fc from 'fast-check';
import { frameworksFor } from '../support/frameworks.js';
import { startCluster } from './cluster.js';
import { queryOnce } from './connections.js';
import { launch } from './launch.js';
import { SCHEMA, UNBALANCED } from './ledger.js';
import { fromClients, LEAVES, sample, TRANSFER } from './traffic.js';

const TOTAL = 700;
const RESTART_AT = 250;
const SIGTERM_AT = 650;

const PLANS = sample(fc.record({ ...TRANSFER, leaves: LEAVES }), TOTAL);

/**
 * Returns the response's status, or 'left' if the client disconnected, or 'unheard' if the request
 * failed without a response.
 */
function send(url, lines, id, { from, to, fate, leaves }) {
  return new Promise((done) => {
    const sent = request(`${url}/${id}/${from}/${to}/${fate}`, { method: 'POST', agent: false });
    sent
      .on('response', (response) => done(response.resume().statusCode))
      .on('error', () => done('unheard'))
      .end();
    function leave() {
      done('left');
      sent.destroy();
    }
    if (leaves === 'debited') lines.once(`debited ${id}`, leave);
    else if (leaves !== undefined) setTimeout(leave, leaves);
  });
}

describe('on PostgreSQL', () => {
  let cluster;
  before(async () => {
    cluster = await startCluster();
  });
  after(() => cluster?.stop());

  const query = (text) => queryOnce(cluster.url, text);

  for (const framework of Object.keys(frameworksFor({}))) {
    it(`each transfer under ${framework} is all or nothing`, async () => {
      await query(SCHEMA);
      const { child, lines, exit } = launch(['test/postgres/bank.js', framework, cluster.url]);
      const summarised = once(lines, 'summary');
      const [url] = await once(lines, 'listening');
      const outcomes = [];
      let restarting;
      await fromClients(TOTAL, async (id) => {
        if (id === RESTART_AT) restarting = cluster.restart();
        if (id >= RESTART_AT + 50) await restarting;
        if (id === SIGTERM_AT) child.kill('SIGTERM');
        outcomes[id] = await send(url, lines, id, PLANS[id]);
      });
      expect(await exit).to.deep.equal([0, null]);
      const { succeeded, inDoubt, borrowed } = JSON.parse((await summarised)[0]);

      const unbalanced = await query(UNBALANCED);
      const stored = (await query('SELECT id FROM transfers')).map(({ id }) => id);
      const idsWith = (outcome) => [...outcomes.keys()].filter((id) => outcomes[id] === outcome);
      const mayBeStored = (id) =>
        outcomes[id] === 201 ||
        inDoubt.includes(id) ||
        (outcomes[id] === 'left' && succeeded.includes(id));
      expect({
        unbalanced: unbalanced.length,
        lost: idsWith(201).filter((id) => !stored.includes(id)),
        wronglyStored: stored.filter((id) => !mayBeStored(id) || PLANS[id].fate !== 'succeeds'),
        borrowed,
      }).to.deep.equal({ unbalanced: 0, lost: [], wronglyStored: [], borrowed: 0 });

      // Check that the run really included each kind of failure.
      expect(TOTAL - idsWith('unheard').length).to.be.above(600);
      expect(idsWith(201).filter((id) => id > RESTART_AT + 50).length).to.be.above(100);
      expect(idsWith('left').filter((id) => stored.includes(id)).length).to.be.above(20);
      expect(idsWith(500).filter((id) => PLANS[id].fate === 'violates').length).to.be.above(20);
      expect(idsWith(500).filter((id) => PLANS[id].fate === 'succeeds')).not.to.be.empty;
      expect(idsWith('unheard')).not.to.be.empty;
    });
  }

  it('the example API stores notes, relays its outbox, and survives a database restart', async () => {
    const { child, lines, exit } = launch(['--import=tsx', 'examples/api/main.ts'], {
      PORT: '0',
      DATABASE_URL: cluster.url,
    });
    const [url] = /http\S+/.exec((await once(lines, '[Server]'))[0]);
    const post = (text) =>
      fetch(url, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify({ text }),
      });
    try {
      expect((await post('before')).status).to.equal(201);
      await cluster.restart();
      expect((await post('after')).status).to.equal(201);
      for (let tries = 0; tries < 100 && (await query('TABLE outbox')).length; tries++)
        await sleep(50);
      expect([
        await query('SELECT text FROM notes ORDER BY id'),
        await query('TABLE outbox'),
      ]).to.deep.equal([[{ text: 'before' }, { text: 'after' }], []]);
    } finally {
      child.kill('SIGTERM');
    }
    expect(await exit).to.deep.equal([0, null]);
  });
});
