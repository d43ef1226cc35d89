// A download of 200 MB behind a commit that takes a second, to a client that then pauses.

import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { send } from './client.js';
import { FRAMEWORKS } from './frameworks.js';
import { serveStore } from './store.js';

const MB = 1024 * 1024;
const SIZE = 200 * MB;
/** Random, so that compression cannot make it fit into a buffer. */
const CHUNK = randomBytes(64 * 1024);

/** A client that waits for the head, pauses, and then reads `limit` bytes or all. */
const slowClient = (limit, onResume) => async (server, path) => {
  const [response] = await once(send(server, path, {}), 'response');
  await sleep(300);
  onResume();
  let received = 0;
  for await (const chunk of response) {
    received += chunk.length;
    if (received > limit) break;
  }
  response.socket?.destroy();
  return received;
};

for (const [name, framework] of Object.entries(FRAMEWORKS)) {
  for (const [title, layout, limit] of [
    ['', {}, SIZE],
    [' with compression before the adapter', { before: ['compression'] }, MB],
    [' with compression after the adapter', { after: ['compression'], beginsIn: 'setup' }, MB],
  ]) {
    // Node's CompressionStream reads all of its source, with a commit or without.
    if (title && name.startsWith('Hono')) continue;

    it(`${name}${title} does not read a large download into memory`, async () => {
      const produced = { now: 0 };
      function* chunks() {
        for (; produced.now < SIZE; produced.now += CHUNK.length) yield CHUNK;
      }
      const store = await serveStore(framework, layout);
      const route = framework.sending(() => Readable.from(chunks(), { objectMode: false }));
      const { reply, isStored } = await store
        .visit(route, {
          commit: () => sleep(1000).then(() => Object.assign(produced, { inCommit: produced.now })),
          client: slowClient(limit, () => Object.assign(produced, { inPause: produced.now })),
        })
        .finally(store.close);
      expect(isStored).to.equal(true);
      expect(produced.inCommit).to.be.below(2 * MB);
      // The kernel's buffers hold some megabytes.
      expect(produced.inPause).to.be.below(SIZE / 5);
      expect(reply).to.be.within(limit, SIZE);
    });
  }
}
