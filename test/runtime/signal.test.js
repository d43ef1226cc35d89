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
      it(`is aborted by ${end}() of the service's owner alone, hot or cold`, async () => {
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

    it('ends a build that the disposal waits for, which is no failure of the disposal', async () => {
      const app = createResolver()
        .register('page')
        .asFunction(untilAborted, ['$signal'])
        .asScoped();
      const child = app.create();
      const loading = rejectionOf(child.resolveAsync('page'));
      await settled(child.disposeAsync());
      expect((await loading).name).to.equal('AbortError');
    });

    it("reaches an attached child while its parent still waits for the parent's builds", async () => {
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

    it('is aborted already for a build that asks late, and is fresh after the disposal', async () => {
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

    it("gives way to the user's own registration", () => {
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
