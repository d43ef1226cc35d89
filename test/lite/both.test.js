// Faults in which the two resolvers could differ, and which random programs do not reach.

import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect } from 'chai';
import { reactive, ref } from 'vue';
import * as full from '../../src/index.ts';
import { validate } from '../../src/inspect/index.ts';
import * as lite from '../../src/lite/index.ts';
import { Box, fails, gate, rejectionOf, thrownBy, tick } from '../support/helpers.js';
import { RESOLVERS } from '../support/resolvers.js';

for (const [title, createResolver] of Object.entries(RESOLVERS)) {
  describe(title, () => {
    let log;
    beforeEach(() => {
      log = [];
    });
    const note = (text) => () => void log.push(text);

    it("is not wrapped in a proxy by Vue's ref() or reactive()", () => {
      class Cart {
        #name = 'cart';
        dispose() {
          log.push(this.#name);
        }
      }
      for (const keep of [(app) => ref(app).value, (app) => reactive({ app }).app]) {
        const app = createResolver().register(Cart).asSingleton();
        expect(keep(app).resolve(Cart)).to.equal(app.resolve(Cart));
        keep(app).dispose();
      }
      expect(log).to.deep.equal(['cart', 'cart']);
    });

    it('disposes an HTTP server that is already closed without an error', async () => {
      const app = createResolver()
        .register('server')
        .asFunction(() => createServer())
        .asSingleton();
      const server = app.resolve('server').listen(0, '127.0.0.1');
      await once(server, 'listening');
      await once(server.close(), 'close');
      await app.disposeAsync();
      expect(app.contains('server')).to.equal(false);
    });

    it('refuses a hook that is neither a name nor a function', () => {
      for (const step of ['onInit', 'onCommit', 'onDispose'])
        fails(() => createResolver().register(Box)[step](42), 'ERR_INVALID_ARGUMENT', {
          message: `${step}() for 'Box' expects a method's name or a function, but got 42.`,
        });
    });

    for (const first of ['child', 'root']) {
      it(`disposes a late scoped service before the late singleton that it uses, after dispose() (${first} first)`, async () => {
        const connecting = gate();
        const root = createResolver()
          .register('db')
          .asFunction(() => connecting.promise)
          .asSingleton()
          .onDispose(note('db'));
        root
          .register('tx')
          .as(Box, ['db'])
          .asScoped()
          .onDispose(() => tick().then(note('tx')));
        const child = root.create();
        const asked = child.resolveAsync('tx').catch(() => {});
        for (const each of first === 'child' ? [child, root] : [root, child])
          fails(() => each.dispose(), 'ERR_ASYNC');
        connecting.open({});
        await asked;
        await Promise.all([child.disposeAsync(), root.disposeAsync()]);
        expect(log).to.deep.equal(['tx', 'db']);
      });
    }

    it('does not keep the errors of failed builds in memory while a singleton retries', async () => {
      const failures = [];
      async function connect() {
        const failure = new Error('down');
        failures.push(new WeakRef(failure));
        throw failure;
      }
      async function retry(resolver) {
        for (let tries = 0; tries < 200; tries++) await resolver.resolveAsync('db').catch(() => {});
        return {};
      }
      const app = createResolver().register('db').asFunction(connect).asSingleton();
      app.register('client').asFunction(retry, ['$resolver']).asSingleton();
      await app.resolveAsync('client');
      await tick();
      globalThis.gc();
      expect(failures.filter((each) => each.deref()).length).to.be.below(3);
      expect(app.contains('client')).to.equal(true);
    });

    it('reports async work in the error of dispose(), and the disposal in later errors', async () => {
      const app = createResolver().register('db').asFunction(tick).asSingleton();
      const asked = app.resolveAsync('db').catch(() => {});
      expect(thrownBy(() => app.dispose()).message).to.match(
        /^dispose\(\) cannot wait for .+ Await disposeAsync\(\)\.$/,
      );
      await asked;
      const { message } = await rejectionOf(app.resolveAsync('db'));
      expect(message).to.equal(
        "Cannot resolve db: 'db' is not registered. The resolver was disposed, because dispose() or disposeAsync() was called. Call that last.",
      );
    });

    it('keeps resolveTagged() in order of registration after replace()', () => {
      const app = createResolver();
      for (const name of 'abc') app.register(name).instance(name).tag('t');
      app.replace('a').tag('t').instance('A').replace('b').instance('B');
      const child = app.create().register('c').instance('C').register('d').instance('D').tag('t');
      expect([app, child].map((each) => each.resolveTagged('t').join(''))).to.deep.equal([
        'cA',
        'AD',
      ]);
    });
  });
}

describe('wiring that only the full resolver supports', () => {
  class Annotated {
    static $inject = ['db'];
    constructor(db) {
      this.db = db;
    }
  }
  const pointing = (app, name, other) =>
    app.register(name).as(Box).asSingleton().withProperties().prop('other').ref(other);
  const wirings = {
    $consumer: (app) => app.register('a').as(Box, ['$consumer']),
    $services: (app) => app.register('a').as(Box, ['$services']),
    $inject: (app) => app.register('db').instance(1).register('a').as(Annotated),
    'a cycle through properties': (app) => pointing(pointing(app, 'a', 'b'), 'b', 'a'),
  };
  for (const [title, wire] of Object.entries(wirings)) {
    it(`gets the same error code from validate() and from resolve() in lite: ${title}`, () => {
      expect(validate(wire(full.createResolver()))).to.deep.equal([]);
      const app = wire(lite.createResolver());
      const error = thrownBy(() => app.resolve('a'));
      expect(error).to.be.instanceOf(lite.DependencyResolverException);
      const problems = validate(app);
      expect(problems.map(({ code }) => code)).to.deep.equal([error.code]);
      expect(problems[0].message).to.include("Import createResolver from 'fluent-di'");
    });
  }
});
