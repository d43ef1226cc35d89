// Starts the bank with units of work, sends it requests through a restart of PostgreSQL and a SIGTERM,
// and gathers what the bank, the clients and the database have seen.

import { once } from 'node:events';
import fc from 'fast-check';
import { queryOnce } from './connections.js';
import { launch } from './launch.js';
import { SCHEMA, UNBALANCED } from './ledger.js';
import { fromClients, LEAVES, sample, TRANSFER } from './traffic.js';
import { CLIENTS } from './unit-clients.js';

const TOTAL = 590;
export const RESTART_AT = 200;
export const RESTARTED_AT = RESTART_AT + 50;
export const SIGTERM_AT = 560;
/**
 * Later clients do not disconnect. Without an adapter, a shutdown cannot wait for the next call in
 * a batch whose client has disconnected.
 */
const LAST_TO_LEAVE = SIGTERM_AT - 50;

const NESTING = fc.constantFrom('none', 'awaited', 'not awaited', 'caught');

/**
 * Plans the requests. Two of them wait inside their unit of work, so that the restart and the
 * SIGTERM each happen while a unit is running.
 */
function planRequests(callsPerRequest) {
  const transfers = fc.array(fc.record({ ...TRANSFER, nesting: NESTING }), {
    minLength: callsPerRequest,
    maxLength: callsPerRequest,
  });
  const waitingFor = (waitsFor) => [
    { from: 1, to: 2, fate: 'succeeds', nesting: 'awaited', waitsFor },
  ];
  const requests = sample(fc.record({ transfers, leaves: LEAVES }), TOTAL);
  for (const request of requests.slice(LAST_TO_LEAVE)) request.leaves = undefined;
  requests[RESTART_AT] = { transfers: waitingFor('restart') };
  requests[SIGTERM_AT] = { transfers: waitingFor('shutdown'), leaves: 'shutdown' };
  return requests.map(({ transfers, leaves }, id) => ({
    id,
    leaves,
    transfers: transfers.map((plan, index) => ({ ...plan, id: id * callsPerRequest + index })),
  }));
}

/** The signal on which a request's client leaves. */
function signalFor({ leaves, transfers }, lines) {
  const leaving = new AbortController();
  const leave = () => leaving.abort();
  if (leaves === 'debited') lines.once(`debited ${transfers[0].id}`, leave);
  else if (leaves === 'shutdown') lines.once('waiting for shutdown', leave);
  else if (leaves !== undefined) setTimeout(leave, leaves);
  return leaving.signal;
}

/** Gives the reply's headers and, for each transfer, the server's answer, or 'left', or 'unheard'. */
async function send(client, url, lines, request) {
  const signal = signalFor(request, lines);
  let headers;
  async function fetchForRequest(target, init) {
    const sent = { ...init.headers, 'x-request-id': request.id };
    const response = await fetch(target, { ...init, headers: sent, signal });
    headers = response.headers;
    return response;
  }
  function answerIn({ message }) {
    if (message.startsWith('failed: ')) return message;
    return signal.aborted ? 'left' : 'unheard';
  }
  const calls = client({ ...request, url, fetch: fetchForRequest });
  // Node's `fetch` may never settle if it is aborted while it unzips the body.
  const left = once(signal, 'abort').then(() => 'left');
  const answers = await Promise.all(
    calls.map((call) => Promise.race([call.catch(answerIn), left])),
  );
  return { id: request.id, headers, answers };
}

export async function runBank(cluster, { callsPerRequest, ...options }) {
  const idsOf = async (text) => (await queryOnce(cluster.url, text)).map(({ id }) => id);
  await queryOnce(cluster.url, SCHEMA);
  const requests = planRequests(callsPerRequest);
  const argument = JSON.stringify({ ...options, databaseUrl: cluster.url });
  const { child, lines, exit } = launch(['--no-warnings', 'test/postgres/unit-bank.js', argument]);
  const notes = [];
  lines.on('note', (text) => notes.push(JSON.parse(text)));
  // Ignore a crash here: the test of the exit code reports it.
  lines.on('error', () => {});
  const [url] = await once(lines, 'listening');

  const restartIsDue = once(lines, `debited ${requests[RESTART_AT].transfers[0].id}`);
  const restarted = restartIsDue.then(cluster.restart, () => {});
  lines.once('waiting for shutdown', () => child.kill('SIGTERM'));
  const replies = [];
  await fromClients(TOTAL, async (id) => {
    if (id >= RESTARTED_AT) await restarted;
    replies[id] = await send(CLIENTS[options.framework], url, lines, requests[id]);
  });
  const [code, signal] = await exit;

  const notesOf = (kind) => notes.filter((note) => note.kind === kind);
  const stored = await idsOf('SELECT id FROM transfers');
  function outcomeOf(plan, request, answer) {
    const about = (kind) => notesOf(kind).filter(({ id }) => id === plan.id);
    return {
      ...plan,
      request,
      answer,
      isCalled: about('called').length > 0,
      isFulfilled: about('fulfilled').length > 0,
      reason: about('rejected')[0]?.reason,
      isInDoubt: about('in doubt').length > 0,
      isStored: stored.includes(plan.id),
      hooks: about('afterCommit').length,
    };
  }
  return {
    code,
    signal,
    notesOf,
    replies,
    calls: requests.flatMap(({ id, transfers }) =>
      transfers.map((plan, index) => outcomeOf(plan, id, replies[id].answers[index])),
    ),
    unbalanced: await idsOf(UNBALANCED),
    jobs: await idsOf('SELECT id FROM jobs'),
  };
}
