// Tests the advice that the manual gives in prose, without a code sample.

import { expect } from 'chai';
import 'reflect-metadata';
import { container } from 'tsyringe';
import { runInScope } from '../../src/http/index.ts';
import { createResolver, lazy } from '../../src/index.ts';

describe("the manual's advice", () => {
  it('injects several services as an array in a chosen order', () => {
    const app = createResolver().register('a').instance(1).register('b').instance(2);
    app.register('steps').asFunction((...steps) => steps, ['b', 'a']);
    expect(app.resolve('steps')).to.deep.equal([2, 1]);
  });

  it("replaces InversifyJS's toProvider with a function over $resolver", async () => {
    const app = createResolver();
    app.register('db').asFunction(async () => 'open', []);
    app.register('provider').asFunction((r) => () => r.resolveAsync('db'), ['$resolver']);
    expect(await app.resolve('provider')()).to.equal('open');
  });

  it('shares services with a tsyringe container, and each container disposes only its own', async () => {
    const closed = [];
    class Old {
      dispose = () => void closed.push('old');
    }
    class Moved {
      dispose = () => void closed.push('moved');
    }
    const [app, old] = [createResolver(), container.createChildContainer()];
    old.registerSingleton(Old).register(Moved, { useFactory: () => app.resolve(Moved) });
    app.register(Old).asFunction(() => old.resolve(Old), []);
    app.register(Moved).asSingleton();
    for (const type of [Old, Moved]) expect(app.resolve(type)).to.equal(old.resolve(type));
    await app.disposeAsync();
    expect(closed).to.deep.equal(['moved']);
    await old.dispose();
    expect(closed).to.deep.equal(['moved', 'old']);
  });

  it("disposes a singleton's lazy transients with the root, and a scope's transient with the scope", async () => {
    let closed = 0;
    const app = createResolver();
    app
      .register('job')
      .asFunction(() => ({}), [])
      .onDispose(() => closed++);
    app
      .register('run')
      .asFunction((job) => job, [lazy('job')])
      .asSingleton();
    app.resolve('run')();
    app.resolve('run')();
    await runInScope(app, (scope) => scope.resolve('job'));
    expect(closed).to.equal(1);
    await app.disposeAsync();
    expect(closed).to.equal(3);
  });
});
