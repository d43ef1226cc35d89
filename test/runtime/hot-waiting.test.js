import { expect } from 'chai';
import fc from 'fast-check';
import { createResolver } from '../../src/index.ts';
import { containerOf } from '../../src/resolver/resolver.ts';
import { state } from '../../src/runtime/state.ts';
import {
  box,
  fails,
  fuzz,
  gate,
  rejectionOf,
  rejects,
  settled,
  thrownBy,
  tick,
} from '../support/helpers.js';
import { programs, runProgram } from '../support/requests.js';

for (const codegen of [false, true]) {
  describe(`a compiled resolveAsync() that waits for a factory (codegen: ${codegen})`, () => {
    const { hotAfter } = state;
    afterEach(() => Object.assign(state, { hotAfter }));

    /** Gives a new child of a hot root, in which `orders` is waiting for its transaction. */
    async function waitingRequest() {
      let begin = async () => ({});
      const app = createResolver({ codegen });
      app
        .register('transaction')
        .asFunction(() => begin(), [])
        .asScoped();
      box(app, 'users', 'transaction').asScoped();
      app.register('people').asAlias('users');
      box(app, 'orders', 'people', 'transaction').asScoped();
      for (let round = 0; round < 100; round++) await app.create().resolveAsync('orders');
      const transaction = gate();
      begin = () => transaction.promise;
      const child = app.create();
      return { app, child, transaction, orders: child.resolveAsync('orders') };
    }

    it('shares its scoped services without creating any task', async () => {
      const { child, transaction, orders } = await waitingRequest();
      transaction.open({ id: 1 });
      const [users, shared] = (await orders).args;
      expect(users).to.equal(child.resolve('users'));
      expect(users.args[0]).to.equal(shared).and.deep.equal({ id: 1 });
      expect(containerOf(child)).to.include({ tasks: undefined, waiting: undefined });
    });

    it('shares its services with a second resolveAsync(), and gives resolve() ERR_ASYNC', async () => {
      const { child, transaction, orders } = await waitingRequest();
      fails(() => child.resolve('users'), 'ERR_ASYNC', { path: ['users', 'transaction'] });
      const users = child.resolveAsync('users');
      transaction.open({});
      expect((await orders).args[0]).to.equal(await users);
    });

    it("gives the interpreter's error path to a constructor that resolves a later sibling", async () => {
      const paths = new Set();
      let child;
      class First {
        constructor() {
          paths.add(thrownBy(() => child.resolve('second')).path.join());
        }
      }
      const app = createResolver({ codegen });
      app
        .register('slow')
        .asFunction(async () => ({}), [])
        .asScoped();
      box(app.register('first').as(First, ['slow']), 'second', 'slow').asScoped();
      box(app, 'both', 'first', 'second');
      for (let round = 0; round < 100; round++) {
        child = app.create();
        await child.resolveAsync('both');
      }
      expect([...paths]).to.deep.equal(['both,first,second,slow']);
    });

    it('has a disposal timeout name the service that hangs, and not its alias', async () => {
      const { child } = await waitingRequest();
      const { errors } = await rejectionOf(child.disposeAsync({ timeout: 0 }));
      expect(errors.map(({ path }) => path)).to.deep.equal([['transaction']]);
    });

    it("rejects with the factory's error, and can be tried again", async () => {
      const { child, transaction, orders } = await waitingRequest();
      const error = new Error('No connection');
      transaction.fail(error);
      expect(await rejectionOf(orders)).to.equal(error);
      transaction.promise = Promise.resolve({});
      expect((await child.resolveAsync('orders')).args).to.have.length(2);
    });

    it('runs an init hook that is added during the wait', async () => {
      const { app, transaction, orders } = await waitingRequest();
      app.onInit('missing');
      transaction.open({});
      await rejects(orders, 'ERR_UNKNOWN_MEMBER', { path: ['orders'] });
    });

    it('is awaited by disposeAsync(), also when several run or one begins during the disposal', async () => {
      const [first, second, third] = [gate(), gate(), gate()];
      const gates = [];
      const log = [];
      const app = createResolver({ codegen });
      app
        .register('pool')
        .asFunction(() => ({ dispose: () => log.push('pool') }), [])
        .asScoped();
      for (const name of ['a', 'b', 'c']) {
        app
          .register(name)
          .asFunction(async () => gates.shift()?.promise, ['pool'])
          .asScoped();
        app.onDispose(() => log.push(name));
        for (let round = 0; round < 100; round++) await app.create().resolveAsync(name);
      }
      gates.push(first, second, third);
      const child = app.create();
      const asked = [child.resolveAsync('a'), child.resolveAsync('b')];
      const disposal = child.disposeAsync();
      asked.push(child.resolveAsync('c'));
      for (const each of [second, first, third]) await tick(each.open({}));
      await Promise.all([disposal, ...asked]);
      expect(log).to.deep.equal(['c', 'a', 'b', 'pool']);
    });

    it('shares its instance with a second call when an argument needs the interpreter', async () => {
      const app = createResolver({ codegen });
      app.register('slow').asFunction(async () => 1, []);
      box(app, 'session', 'slow', '$resolver').asScoped();
      for (let round = 0; round < 100; round++) {
        const child = app.create();
        const both = Promise.all([child.resolveAsync('session'), child.resolveAsync('session')]);
        const [first, second] = await settled(both);
        expect(first).to.equal(second);
      }
    });

    it('autowires the properties that a constructor has left empty', async () => {
      class Report {
        clock = null;
        constructor(source) {
          this.db = source;
        }
      }
      const app = createResolver({ codegen, strict: false, autowired: true });
      app.register('source').asFunction(async () => ({ is: 'source' }), []);
      app.register('db').instance('db').register('clock').instance('clock');
      app.register('report').as(Report);
      for (let round = 0; round < 100; round++) {
        const report = await app.resolveAsync('report');
        expect({ ...report }).to.deep.equal({ clock: 'clock', db: { is: 'source' } });
      }
    });

    it('builds, fails, commits, times out and disposes like the interpreter, in random programs', async () => {
      let total = 0;
      const property = fc.asyncProperty(programs, async (program) => {
        state.hotAfter = Infinity;
        const cold = await runProgram(program, codegen);
        state.hotAfter = 0;
        const hot = await runProgram(program, codegen);
        expect(hot.log).to.deep.equal(cold.log);
        total += hot.withoutBuilds;
      });
      await fc.assert(property, fuzz(400));
      expect(total).to.be.above(400);
    });
  });
}
