// Koa's own error handler, which answers when no middleware catches an error.

import { once } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import { expect } from 'chai';
import Koa3 from 'koa';
import Koa2 from 'koa-2';
import compress from 'koa-compress';
import helmet from 'koa-helmet';
import { koaScope, scopeOf } from '../../../src/http/index.ts';
import { createResolver } from '../../../src/index.ts';
import { close } from '../../support/frameworks.js';
import { tick } from '../../support/helpers.js';
import { TEXT } from './bodies.js';
import { ask } from './client.js';

for (const [name, Koa] of Object.entries({ 'Koa 2': Koa2, 'Koa 3': Koa3 })) {
  describe(`the error handler of ${name}`, () => {
    async function visit(body, commit, ...after) {
      const heard = new Set();
      const app = createResolver()
        .register('tx')
        .asFunction(Object, [])
        .asScoped()
        .onCommit(commit);
      const koa = new Koa().on('error', ({ message }) => heard.add(message));
      for (const middleware of [helmet(), koaScope(app), ...after]) koa.use(middleware);
      koa.use(
        (context) =>
          scopeOf(context).resolve('tx') && Object.assign(context, { type: 'text', body }),
      );
      const server = koa.listen(0, '127.0.0.1');
      await once(server, 'listening');
      return { reply: await ask(server, '/', {}).finally(() => close(server)), heard };
    }

    it('answers a failed commit, with the headers from before the adapter', async () => {
      const error = new Error('refused');
      const { reply, heard } = await visit('saved', () => Promise.reject(error));
      expect(reply.status).to.equal(500);
      expect(reply.headers['x-content-type-options']).to.equal('nosniff');
      expect(heard).to.have.keys('refused');
      expect(error.headers).to.equal(undefined);
    });

    for (const [title, after, bodyOf = (rows) => rows] of [
      ['a stream', []],
      ['a stream behind koa-compress', [compress()]],
      ...(Koa === Koa3 ? [['a web stream', [], Readable.toWeb]] : []),
    ]) {
      it(`gets the error of ${title} that fails during the commit, and sends no 500`, async () => {
        const rows = new PassThrough();
        rows.write(TEXT);
        const commit = () => tick(rows.destroy(new Error('failed'))).then(tick);
        const { reply, heard } = await visit(bodyOf(rows), commit, ...after);
        expect(reply).to.deep.equal({ isBroken: true, status: 200 });
        expect(heard).to.include('failed');
      });
    }

    it('sends no 500 for a stream that fails after the commit, before its first chunk', async () => {
      const rows = new PassThrough();
      const commit = () => void setTimeout(() => rows.destroy(new Error('failed')), 5);
      const { reply } = await visit(rows, commit);
      expect(reply.isBroken).to.equal(true);
    });
  });
}
