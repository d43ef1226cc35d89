import { expect } from 'chai';
import { configure } from '../../src/config/index.ts';
import { runInScope, waitUntil } from '../../src/http/index.ts';
import { createResolver as createFull } from '../../src/index.ts';
import { validate } from '../../src/inspect/index.ts';
import { gate, rejectionOf, settled, thrownBy, tick } from '../support/helpers.js';
import { RESOLVERS } from '../support/resolvers.js';

function expectFault(error, code, text) {
  expect([error.code, error.message.includes(text)], error.message).to.deep.equal([code, true]);
}

for (const [title, createResolver] of Object.entries(RESOLVERS)) {
  describe(`commit hooks in ${title}`, () => {
    let log;
    let app;
    const add = (name, needs = [], commit = tick, make = () => ({})) =>
      app
        .register(name)
        .asFunction(make, needs)
        .asScoped()
        .onCommit(async () => {
          log.push(`${name} begins`);
          await commit();
          log.push(`${name} committed`);
        })
        .onDispose(() => log.push(`${name} closed`));
    beforeEach(() => {
      log = [];
      app = createResolver();
    });

    it('run one at a time, dependents first, once the builds have ended', async () => {
      add('tx', [], tick, () => tick().then(Object));
      add('outbox', ['tx']);
      add('unused');
      const scope = app.create();
      scope.resolveAsync('outbox');
      await scope.commit();
      expect(log).to.deep.equal(['outbox begins', 'outbox committed', 'tx begins', 'tx committed']);
    });

    it('stop at the first error, and every commit() rejects with that error', async () => {
      const failure = new Error('refused');
      add('tx');
      add('outbox', ['tx'], () => Promise.reject(failure));
      const scope = app.create();
      scope.resolve('outbox');
      const calls = [scope.commit(), scope.commit()].map(rejectionOf);
      expect([
        ...(await Promise.all(calls)),
        await rejectionOf(scope.commit()),
      ]).to.have.ordered.members([failure, failure, failure]);
      await scope.disposeAsync();
      expect(log).to.deep.equal(['outbox begins', 'outbox closed', 'tx closed']);
    });

    it('also run for a service that another commit hook has built', async () => {
      const scope = app.create();
      add('tx');
      add('outbox', [], () => scope.resolve('tx'));
      scope.resolve('outbox');
      await scope.commit();
      expect(log.at(-1)).to.equal('tx committed');
    });

    it('finish before a disposeAsync() that is called meanwhile disposes anything', async () => {
      const slow = gate();
      add('tx', [], () => slow.promise);
      const scope = app.create();
      scope.resolve('tx');
      const both = Promise.all([scope.commit(), tick().then(() => scope.disposeAsync())]);
      await tick().then(tick);
      slow.open();
      await both;
      expect(log).to.deep.equal(['tx begins', 'tx committed', 'tx closed']);
    });

    it('are not run by disposeAsync(), and commit() rejects afterwards', async () => {
      add('tx');
      const scope = app.create();
      scope.resolve('tx');
      await scope.disposeAsync();
      expectFault(await rejectionOf(scope.commit()), 'ERR_LIFETIME', 'commit() first');
      expect(log).to.deep.equal(['tx closed']);
    });

    it('make a service throw ERR_LIFETIME if it is first resolved after commit(), also once compiled', async () => {
      add('tx');
      app.register('repo').asFunction((tx) => ({ tx }), ['tx']);
      for (let round = 0; round < 1200; round++) app.create().resolve('repo');
      const scope = app.create();
      await scope.commit();
      expectFault(
        thrownBy(() => scope.resolve('repo')),
        'ERR_LIFETIME',
        'runInScope',
      );
    });

    it('get ERR_CYCLE when they await commit() themselves', async () => {
      const scope = app.create();
      app
        .register('tx')
        .asFunction(Object, [])
        .asScoped()
        .onCommit(() => scope.commit());
      scope.resolve('tx');
      expect((await settled(rejectionOf(scope.commit()))).code).to.equal('ERR_CYCLE');
    });

    it('throw ERR_LIFETIME in a root, on a transient, on a value and under a singleton', () => {
      add('tx');
      app.register('loose').asFunction(Object, []).onCommit('commit');
      app.register('repo').asFunction((tx) => ({ tx }), ['tx']);
      const scope = app.create();
      scope
        .register('cache')
        .asFunction((repo) => ({ repo }), ['repo'])
        .asSingleton();
      scope.resolve('tx');
      for (const [ask, text] of [
        [() => app.resolve('tx'), 'scope'],
        [() => scope.resolve('loose'), 'asScoped()'],
        [() => scope.resolve('cache'), 'singleton'],
        [() => app.register('value').instance({}).onCommit('commit'), 'asScoped()'],
      ])
        expectFault(thrownBy(ask), 'ERR_LIFETIME', text);
      expect(validate(scope).map(({ code, path }) => `${code} ${path[0]}`)).to.have.members([
        'ERR_LIFETIME loose',
        'ERR_LIFETIME cache',
      ]);
      expect(thrownBy(() => app.register('x').asFunction(Object, []).onCommit(42)).code).to.equal(
        'ERR_INVALID_ARGUMENT',
      );
    });

    it('are run by runInScope() only if its callback fulfils, and their error is thrown after disposal', async () => {
      let commit = tick;
      add('tx', [], () => commit());
      expect(await runInScope(app, (scope) => scope.resolve('tx') && 'result')).to.equal('result');
      expect(log.splice(0)).to.deep.equal(['tx begins', 'tx committed', 'tx closed']);
      await rejectionOf(runInScope(app, (scope) => Promise.reject(scope.resolve('tx'))));
      expect(log.splice(0)).to.deep.equal(['tx closed']);
      commit = () => Promise.reject('refused');
      expect(await rejectionOf(runInScope(app, (scope) => scope.resolve('tx')))).to.equal(
        'refused',
      );
      expect(log).to.deep.equal(['tx begins', 'tx closed']);
    });

    it('make runInScope() reject if waitUntil() work builds their service after the commit', async () => {
      add('tx');
      const job = runInScope(app, (scope) => waitUntil(tick().then(() => scope.resolve('tx'))));
      expectFault(await rejectionOf(job), 'ERR_LIFETIME', 'runInScope');
    });
  });

  describe(`an attached child of ${title}`, () => {
    const noting = (resolver, log, name) =>
      resolver
        .register(name)
        .instance({})
        .onDispose(() => log.push(name));

    for (const method of ['dispose', 'disposeAsync']) {
      it(`is disposed once by its parent's ${method}(), before the parent's own services`, async () => {
        const log = [];
        const app = createResolver();
        const tenant = noting(app.create({ attached: true }), log, 'tenant');
        noting(tenant.create({ attached: true }), log, 'part');
        noting(app.create(), log, 'unattached');
        await noting(app.create({ attached: true }), log, 'early')[method]();
        await noting(app, log, 'app')[method]();
        expect(log).to.deep.equal(['early', 'part', 'tenant', 'app']);
      });
    }

    it('is awaited by its parent if it is already being disposed, and its error does not stop the parent', async () => {
      const [log, slow] = [[], gate()];
      const app = noting(createResolver(), log, 'app');
      const closing = app.create({ attached: true });
      closing
        .register('x')
        .instance({})
        .onDispose(() => slow.promise.then(() => log.push('slow')));
      app
        .create({ attached: true })
        .register('x')
        .instance({})
        .onDispose(() => Promise.reject('stuck'));
      closing.disposeAsync();
      const disposal = rejectionOf(app.disposeAsync());
      await tick();
      slow.open();
      expect([(await disposal).errors, log]).to.deep.equal([['stuck'], ['slow', 'app']]);
    });

    it('is garbage-collected once it is disposed', async () => {
      const app = createResolver();
      const child = await (async () => {
        const made = app.create({ attached: true });
        await made.disposeAsync();
        return new WeakRef(made);
      })();
      await tick();
      globalThis.gc();
      expect([child.deref(), app.contains('x')]).to.deep.equal([undefined, false]);
    });

    it('is not created from invalid options: create() throws', () => {
      for (const options of [true, { atached: true }, { attached: 1 }])
        expect(thrownBy(() => createResolver().create(options)).code).to.equal(
          'ERR_INVALID_ARGUMENT',
        );
    });
  });
}

describe('"commit" in a config', () => {
  it('sets the commit hook to the method of that name', async () => {
    class Tx {
      save() {
        this.saved = true;
      }
    }
    const app = createFull();
    configure(
      app,
      { services: { tx: { class: 'Tx', lifetime: 'scoped', commit: 'save' } } },
      { types: { Tx } },
    );
    expect((await runInScope(app, (scope) => scope.resolve('tx'))).saved).to.equal(true);
  });
});

describe('a commit of the full resolver whose hook is running', () => {
  const DISPOSALS = {
    'dispose()': async (scope) => scope.dispose(),
    'a disposeAsync() that times out': (scope) => rejectionOf(scope.disposeAsync({ timeout: 10 })),
  };
  for (const [title, dispose] of Object.entries(DISPOSALS)) {
    it(`rejects with a warning that the work may be stored when ${title} interrupts it`, async () => {
      const [running, slow] = [gate(), gate()];
      const app = createFull().register('tx').asFunction(Object, []).asScoped();
      const scope = app.onCommit(() => running.open() ?? slow.promise).create();
      scope.resolve('tx');
      const rejection = rejectionOf(scope.commit());
      await running.promise;
      await dispose(scope);
      slow.open();
      expectFault(await rejection, 'ERR_LIFETIME', 'may have stored');
    });
  }
});
