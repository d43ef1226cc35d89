import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { expect } from 'chai';
import { validate } from 'fluent-di/inspect';
import wire from '../../examples/api/wiring.js';
import { folderWith } from '../support/files.js';

const post = (url, user, text) =>
  fetch(url, {
    method: 'POST',
    headers: { 'x-user': user, 'content-type': 'application/json' },
    body: JSON.stringify({ text }),
  });
const list = async (url, user) => (await fetch(url, { headers: { 'x-user': user } })).json();

describe('the example API', () => {
  it('is wired without a problem', async () => {
    expect(validate(await wire())).to.deep.equal([]);
  });

  it('serves each user their own notes from a mock store', async () => {
    const records = [];
    const app = await wire();
    app.replace('store').instance({ add: (record) => records.push(record), all: () => records });
    await app.merge('settings', { port: 0, maxLength: 5 }).start();
    try {
      const url = `http://127.0.0.1:${app.resolve('server').address().port}/notes`;
      const answers = await Promise.all([
        post(url, 'a', 'one'),
        post(url, 'b', 'two'),
        post(url, 'a', 'too long'),
      ]);
      expect(answers.map(({ status }) => status)).to.deep.equal([201, 201, 400]);
      expect(await list(url, 'a')).to.deep.equal([{ owner: 'a', text: 'one' }]);
      expect(records).to.have.length(2);
    } finally {
      await app.disposeAsync();
    }
  });

  it('runs on its real store, and shuts down gracefully', async () => {
    const env = { ...process.env, PORT: '0', TMPDIR: folderWith() };
    const server = spawn(process.execPath, ['examples/api/server.js'], {
      env,
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    const exit = once(server, 'exit');
    const lines = [];
    try {
      for await (const line of createInterface(server.stdout)) {
        lines.push(line.split(' ')[0]);
        const [url] = /http\S+/.exec(line) ?? [];
        if (!url) continue;
        await post(url, 'a', 'kept');
        expect(await list(url, 'a')).to.deep.equal([{ owner: 'a', text: 'kept' }]);
        server.kill('SIGTERM');
      }
      expect([lines, await exit]).to.deep.equal([
        ['Opened', 'Listening', 'Closed'],
        [0, null],
      ]);
    } finally {
      server.kill('SIGKILL');
    }
  });
});
