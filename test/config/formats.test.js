// format-1.json stands for the configs that users have stored. It must never be edited.

import { expect } from 'chai';
import { createResolver } from '../../src/index.ts';
import { loadConfig } from '../../src/node/index.ts';
import { Box } from '../support/helpers.js';

describe('a config in format 1', () => {
  it('still loads with the same services, arguments and hooks', async () => {
    const log = [];
    const note = (text) => log.push(text);
    const open = (address) => ({ address, note, connect: () => note('connected') });
    class Users extends Box {
      add = note;
      dispose = () => note('never');
    }
    const app = createResolver().register('Users').instance(Users);
    await loadConfig(app, new URL('format-1.json', import.meta.url), {
      types: { drivers: { open }, Box },
    });
    await app.start();
    const {
      label,
      args: [stores, cache, later, inline, literal],
    } = app.resolve('users');
    expect([
      label,
      stores.map(({ address }) => address),
      cache,
      later(),
      inline.args,
      literal,
    ]).to.deep.equal([
      'users',
      ['memory:', 'memory:'],
      undefined,
      'memory:',
      [[1, { deep: { $ref: 'is no marker here' } }]],
      { $ref: 'literal' },
    ]);
    for (const method of ['pause', 'resume', 'disposeAsync']) await app[method]();
    expect(log).to.deep.equal(['connected', 'first', 'paused', 'resumed', 'memory:']);
  });
});
