import { expect } from 'chai';
import { graph, validate } from '../../src/inspect/index.ts';
import { Box, gate, hot, rejectionOf, settled } from '../support/helpers.js';
import { RESOLVERS } from '../support/resolvers.js';

const untilAborted = (signal) =>
  new Promise((_, fail) => signal.addEventListener('abort', () => fail(signal.reason)));

for (const [title, createResolver] of Object.entries(RESOLVERS)) {
  describe(`$signal, in ${title}`, () => {
    const signalOf = (resolver, name) => resolver.resolve(name).args[0];
    const wired = () =>
      createResolver()
        .register('single')
        .as(Box, ['$signal'])
        .asSingleton()
        .register('scoped')
        .as(Box, ['$signal'])
        .asScoped()
        .register('transient')
        .as(Box, ['$signal']);

    for (const end of ['dispose', 'disposeAsync']) {
      it(`is aborted only by ${end}() of the resolver that owns the service, compiled or not`, async () => {
        const app = wired();
        hot(() => ['scoped', 'transient'].map((name) => signalOf(app.create(), name)));
        const [child, other] = [app.create(), app.create()];
        const signals = ['single', 'scoped', 'transient'].map((name) => signalOf(child, name));
        signals.push(signalOf(other, 'scoped'));
        const ended = child[end]();
        expect(signals.map(({ aborted }) => aborted)).to.deep.equal([false, true, true, false]);
        await ended;
        await app[end]();
        expect(signals.map(({ aborted }) => aborted)).to.deep.equal([true, true, true, false]);
      });
    }

    it('lets a waiting factory reject, without making disposeAsync() fail', async () => {
      const app = createResolver()
        .register('page')
        .asFunction(untilAborted, ['$signal'])
        .asScoped();
      const child = app.create();
      const loading = rejectionOf(child.resolveAsync('page'));
      await settled(child.disposeAsync());
      expect((await loading).name).to.equal('AbortError');
    });

    it("is aborted in an attached child as soon as the parent's disposeAsync() begins", async () => {
      const slow = gate();
      const app = wired()
        .register('slow')
        .asFunction(() => slow.promise)
        .asSingleton();
      const signal = signalOf(app.create({ attached: true }), 'scoped');
      const work = [app.resolveAsync('slow'), app.disposeAsync()];
      expect(signal.aborted).to.equal(true);
      slow.open(1);
      await Promise.all(work);
    });

    it('is already aborted if resolved during disposal, and is a new signal afterwards', async () => {
      const slow = gate();
      const late = async (resolver) => {
        await slow.promise;
        return resolver.resolve('$signal');
      };
      const app = createResolver().register('late').asFunction(late, ['$resolver']).asSingleton();
      const [signal, disposal] = [app.resolveAsync('late'), app.disposeAsync()];
      slow.open();
      expect((await signal).aborted).to.equal(true);
      await disposal;
      expect(app.resolve('$signal').aborted).to.equal(false);
    });

    it('can be overridden by registering $signal', () => {
      expect(signalOf(wired().register('$signal').instance('mine'), 'single')).to.equal('mine');
    });

    it('is known to contains(), validate() and graph()', () => {
      expect(wired().contains('$signal')).to.equal(true);
      expect(validate(wired())).to.deep.equal([]);
      const { nodes } = graph(wired());
      expect(nodes.filter(({ kind }) => kind === 'missing')).to.deep.equal([]);
    });
  });
}
