// What the manual advises in a line, without a sample.

import { expect } from 'chai';
import 'reflect-metadata';
import { container } from 'tsyringe';
import { runInScope } from '../../src/http/index.ts';
import { createResolver, lazy } from '../../src/index.ts';

describe("the manual's advice", () => {
  it('gives a collection in a chosen order', () => {
    const app = createResolver().register('a').instance(1).register('b').instance(2);
    app.register('steps').asFunction((...steps) => steps, ['b', 'a']);
    expect(app.resolve('steps')).to.deep.equal([2, 1]);
  });

  it("stands in for InversifyJS's toProvider", async () => {
    const app = createResolver();
    app.register('db').asFunction(async () => 'open', []);
    app.register('provider').asFunction((r) => () => r.resolveAsync('db'), ['$resolver']);
    expect(await app.resolve('provider')()).to.equal('open');
  });

  it('leaves a service to its home while two containers are alive', async () => {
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

  it("closes a lazy transient with the root, and a scope's with that scope", async () => {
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
