// The bodies that the routes of every framework reply with. The texts are long enough to be
// compressed.

import { spawn } from 'node:child_process';
import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

export const TEXT = 'A note of some length. '.repeat(200);
export const NOTE = { text: TEXT };
export const PLAIN = { 'content-type': 'text/plain' };
export const SECRET = 'a secret of at least thirty-two characters';
/** Node refuses to send this as a header, because it has characters outside Latin-1. */
export const NOT_LATIN = '/notes/отчёт';

export const SMALL_FILE = pathOf('../../../LICENSE');
export const LARGE_FILE = pathOf('../package-lock.json');
export const MISSING_FILE = pathOf('missing.txt');

export async function* rows() {
  for (let row = 0; row < 3; row++) yield sleep(1, Buffer.from(TEXT));
}

async function* failingRows(count) {
  for (let row = 0; row < count; row++) yield Buffer.from(TEXT);
  // Long enough for the rows to have arrived, so that the failure is the same in every run.
  await sleep(count ? 50 : 1);
  throw new Error('The source has failed.');
}

/** Functions that each open a Node stream, keyed by their test title. */
export const STREAMS = {
  'a small file': () => createReadStream(SMALL_FILE),
  'a large file': () => createReadStream(LARGE_FILE),
  'a generator': () => Readable.from(rows()),
  'a stream that is counted as it flows': () => Readable.from(rows()).on('data', () => {}),
  'the output of a program': () => spawn('echo', [TEXT]).stdout,
  'an empty stream': () => Readable.from([]),
};

/** These fail before their first chunk. */
export const FAILING_STREAMS = {
  'a missing file': () => createReadStream(MISSING_FILE),
  'a folder as a file': () => createReadStream(pathOf('.')),
  'a generator that throws at once': () => Readable.from(failingRows(0)),
};

export const failingLater = () => Readable.from(failingRows(2));

/** A route for each of the streams. */
export const routesFor = (streams, prefix, routeOf) =>
  Object.fromEntries(
    Object.entries(streams).map(([title, open]) => [`${prefix} ${title}`, routeOf(open)]),
  );

/** Replies that are written to Node's own response. */
export const BY_HAND = {
  'end() alone': (response) => response.end(),
  'write() and end()'(response) {
    response.setHeader('content-type', 'text/plain');
    response.write(TEXT);
    response.end(TEXT);
  },
  async 'writeHead(), a pause and end()'(response) {
    response.writeHead(202, 'Taken', PLAIN);
    await sleep(1);
    response.end(TEXT);
  },
  async 'flushHeaders() and events'(response) {
    response.setHeader('content-type', 'text/event-stream');
    response.flushHeaders();
    for await (const row of rows()) response.write(row);
    response.end();
  },
  async 'writes that wait for drain'(response) {
    response.writeHead(200, PLAIN);
    let resume;
    for (const event of ['drain', 'close']) response.on(event, () => resume?.());
    for (let row = 0; row < 60 && !response.closed; row++) {
      const resumed = new Promise((done) => {
        resume = done;
      });
      if (!response.write(TEXT)) await resumed;
    }
    response.end();
  },
  'corked writes'(response) {
    response.writeHead(200, PLAIN);
    response.cork();
    response.write('one', () => {});
    response.write('two');
    response.uncork();
    response.end();
  },
  'trailers by hand'(response) {
    response.writeHead(200, { ...PLAIN, trailer: 'x-sum' });
    response.write(TEXT);
    response.addTrailers({ 'x-sum': '7' });
    response.end();
  },
  'early hints'(response) {
    response.writeEarlyHints({ link: '</style.css>; rel=preload; as=style' });
    response.end('done');
  },
};
