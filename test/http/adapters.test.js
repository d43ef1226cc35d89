import { expect } from 'chai';
import { currentScope, scopeOf, waitUntil } from '../../src/http/index.ts';
import { createResolver } from '../../src/index.ts';
import { shutdown } from '../../src/node/index.ts';
import { fails, gate, settled, tick, until } from '../support/helpers.js';
import { SERVERS } from '../support/servers.js';

async function textOf({ chunks }) {
  let text = '';
  for await (const chunk of chunks) text += chunk;
  return text;
}

for (const [title, serve] of Object.entries(SERVERS)) {
  describe(`the request scope on ${title}`, () => {
    let app;
    let server;
    let disposed;
    let errors;
    let routes;
    let arrived;
    beforeEach(async () => {
      [disposed, errors, routes, arrived] = [[], [], {}, gate()];
      app = createResolver()
        .register('session')
        .asFunction((request) => ({ request }), ['request'])
        .asScoped();
      app.onDispose(({ id }) => tick().then(() => disposed.push(id)));
      const setup = (scope, request) => {
        const id = request.headers.id ?? request.headers.get('id');
        return id === 'refused'
          ? Promise.reject(new Error('setup'))
          : tick().then(() => scope.register('id').instance(id));
      };
      server = await serve(
        app,
        { setup, onError: (error) => errors.push(error) },
        (request, path, id) => {
          const scope = scopeOf(request);
          Object.assign(scope.resolve('session'), { id });
          arrived.open(scope);
          return routes[path](scope);
        },
      );
    });
    afterEach(() => server.close());

    const send = (route, options) => {
      routes['/'] = route;
      return server.send('/', { id: 'only', ...options });
    };
    async function expectOneDisposal() {
      await until(() => disposed.length);
      await settled(shutdown(app));
      expect(disposed).to.deep.equal(['only']);
    }
    async function expectStillOpen() {
      for (let turn = 0; turn < 10; turn++) await tick();
      expect(disposed).to.deep.equal([]);
    }

    it('is separate for each of 100 concurrent requests', async () => {
      const ids = Array.from({ length: 100 }, (_, n) => `id${n}`);
      const all = gate();
      let count = 0;
      routes['/'] = async (scope) => {
        if (++count === ids.length) all.open();
        await all.promise;
        return [scope.resolve('id'), currentScope().resolve('session').id].join();
      };
      const texts = await Promise.all(ids.map((id) => server.send('/', { id }).then(textOf)));
      expect(texts).to.deep.equal(ids.map((id) => `${id},${id}`));
      await settled(shutdown(app));
      expect(disposed).to.have.members(ids);
    });

    it('is disposed after a normal response, and a later resolve() says why', async () => {
      expect(await textOf(await send(() => 'done'))).to.equal('done');
      await expectOneDisposal();
      const scope = await arrived.promise;
      fails(() => scope.resolve('id'), 'ERR_NOT_REGISTERED', {
        message: ['response has ended', 'waitUntil()'],
      });
    });

    it('is disposed after the handler rejects', async () => {
      const response = await send(() => Promise.reject(new Error('planned')));
      await textOf(response);
      expect(response.status).to.equal(500);
      await expectOneDisposal();
    });

    it('is disposed after setup fails, and the response is a 500', async () => {
      const response = await send(expect.fail, { id: 'refused' });
      await textOf(response);
      expect(response.status).to.equal(500);
      await settled(shutdown(app));
    });

    it('is disposed after the client aborts the request', async () => {
      const [controller, late] = [new AbortController(), gate()];
      const sent = send(() => late.promise, { signal: controller.signal }).catch(() => 'aborted');
      await arrived.promise;
      controller.abort();
      await tick();
      late.open('unheard');
      expect(await sent).to.equal('aborted');
      await expectOneDisposal();
    });

    async function* streamed(scope, more) {
      yield 'first ';
      await more;
      yield `${scope.resolve('id')} ${currentScope() === scope}`;
    }

    it('stays open until a streamed body has ended', async () => {
      const more = gate();
      const text = send((scope) => streamed(scope, more.promise)).then(textOf);
      await arrived.promise;
      await expectStillOpen();
      more.open();
      expect(await text).to.equal('first only true');
      await expectOneDisposal();
    });

    async function* endless() {
      for (;;) yield tick().then(() => 'more');
    }

    it('is disposed when the client cancels a streamed body', async () => {
      for await (const _ of (await send(endless)).chunks) break;
      await expectOneDisposal();
    });

    it('is disposed after a HEAD request, whose streamed body is never read', async () => {
      const response = await send((scope) => streamed(scope), { method: 'HEAD' });
      expect([response.status, await textOf(response)]).to.deep.equal([200, '']);
      await expectOneDisposal();
    });

    it('stays open for a promise passed to waitUntil(), whose rejection goes to onError', async () => {
      const work = gate();
      await textOf(
        await send((scope) => {
          waitUntil(work.promise.then(() => Promise.reject(scope.resolve('id'))));
          return 'accepted';
        }),
      );
      await expectStillOpen();
      work.open();
      await expectOneDisposal();
      expect(errors).to.deep.equal(['only']);
    });
  });
}
