import { expect } from 'chai';
import { fetchScope, runInScope, scopeOf, waitUntil } from '../../src/http/index.ts';
import { fails, gate, rejectionOf, rejects, settled, tick, until } from '../support/helpers.js';
import { RESOLVERS } from '../support/resolvers.js';

for (const [title, createResolver] of Object.entries(RESOLVERS)) {
  describe(`afterCommit hooks in ${title}`, () => {
    const failure = new Error('no mail server');
    let log;
    let app;
    beforeEach(() => {
      log = [];
      app = createResolver();
    });

    const add = (name, needs = [], work = tick) =>
      app
        .register(name)
        .asFunction(() => ({ dispose: () => log.push(`${name} closed`) }), needs)
        .asScoped()
        .afterCommit(async () => {
          log.push(`${name} begins`);
          await work();
          log.push(`${name} ends`);
        });

    it('run after every commit hook, one at a time, dependents first, and before disposal', async () => {
      add('tx').onCommit(() => tick().then(() => log.push('committed')));
      add('mail', ['tx']);
      await runInScope(app, (scope) => scope.resolve('mail'));
      expect(log).to.deep.equal([
        ...['committed', 'mail begins', 'mail ends', 'tx begins', 'tx ends'],
        ...['mail closed', 'tx closed'],
      ]);
    });

    it('do not run if the commit fails or the work throws', async () => {
      add('tx').onCommit(() => Promise.reject(failure));
      add('mail', ['tx']);
      await rejectionOf(runInScope(app, (scope) => scope.resolve('mail')));
      await rejectionOf(runInScope(app, (scope) => Promise.reject(scope.resolve('mail'))));
      expect(log.filter((line) => !line.endsWith('closed'))).to.deep.equal([]);
    });

    it('run only once, and are awaited by disposeAsync() but not by commit()', async () => {
      const sending = gate();
      add('first');
      add('mail', ['first'], () => sending.promise);
      const scope = app.create();
      scope.resolve('mail');
      await settled(scope.commit());
      await settled(scope.commit());
      const disposal = scope.disposeAsync();
      await tick();
      expect(log).to.deep.equal(['mail begins']);
      sending.open();
      await disposal;
      expect(log.slice(1)).to.deep.equal([
        ...['mail ends', 'first begins', 'first ends'],
        ...['mail closed', 'first closed'],
      ]);
    });

    it('keep running after one of them fails, and disposeAsync() reports the errors', async () => {
      add('feed');
      add('mail', ['feed'], () => Promise.reject(failure));
      app.register('sms').asFunction(Object, ['mail']).asScoped().afterCommit('missing');
      const scope = app.create();
      scope.resolve('sms');
      await scope.commit();
      const { errors } = await rejects(scope.disposeAsync(), 'ERR_DISPOSE');
      expect(errors[0].code).to.equal('ERR_UNKNOWN_MEMBER');
      expect(errors[1]).to.equal(failure);
      expect(log).to.include('feed ends');
    });

    it('are skipped for services that a synchronous dispose() has already disposed', async () => {
      add('feed');
      add('mail', ['feed']);
      const scope = app.create();
      scope.resolve('mail');
      await scope.commit();
      fails(() => scope.dispose(), 'ERR_ASYNC');
      await scope.disposeAsync();
      expect(log).to.deep.equal(['mail begins', 'mail closed', 'feed closed', 'mail ends']);
    });

    it("do not delay a reply, and keep the request's scope open", async () => {
      const sending = gate();
      app.register('template').asFunction(Object, []).asScoped();
      let scope;
      add('mail', [], async () => {
        await sending.promise;
        waitUntil(tick().then(() => log.push(`job got an ${typeof scope.resolve('template')}`)));
      });
      const handler = fetchScope(app, (request) => {
        scope = scopeOf(request);
        scope.resolve('mail');
        return new Response(null, { status: 201 });
      });
      await settled(handler(new Request('http://localhost/')));
      await tick();
      sending.open();
      await until(() => log.length === 4);
      expect(log).to.deep.equal(['mail begins', 'mail ends', 'job got an object', 'mail closed']);
    });

    it('run for a scoped service whose factory returns a singleton of the root', async () => {
      app
        .register('client')
        .asFunction(() => ({ flush: () => log.push('flushed'), dispose() {} }), []);
      app.asSingleton().register('batch').asFunction(Object, ['client']).asScoped();
      app.afterCommit('flush');
      await runInScope(app, (scope) => scope.resolve('batch'));
      expect(log).to.deep.equal(['flushed']);
    });

    it('throw ERR_LIFETIME in the same cases as commit hooks', async () => {
      add('mail');
      app.register('transient').asFunction(Object, []).afterCommit(Boolean);
      const child = app.create().register('holder').asFunction(Object, ['mail']).asSingleton();
      fails(() => app.resolve('mail'), 'ERR_LIFETIME', { message: 'nobody commits a root' });
      fails(() => child.resolve('transient'), 'ERR_LIFETIME', { message: 'must be scoped' });
      fails(() => child.resolve('holder'), 'ERR_LIFETIME', { path: ['holder', 'mail'] });
      await child.commit();
      fails(() => child.resolve('mail'), 'ERR_LIFETIME', { message: 'has passed' });
      fails(() => app.register('value').instance({}).afterCommit('send'), 'ERR_LIFETIME');
    });
  });
}
