import { expect } from 'chai';
import { configure } from '../../src/config/index.ts';
import { createResolver, lazy, tagged } from '../../src/index.ts';
import { fork } from '../../src/testing/index.ts';
import { autowired, Box, box, fails, hot, MODES, rejects } from '../support/helpers.js';

describe('fork', () => {
  it('copies the registrations and settings, and shares no built instance', () => {
    const app = autowired()
      .setNameTransformer((name) => name.toLowerCase())
      .register('n')
      .instance(1)
      .tag('t');
    app
      .register('one')
      .asFunction((N) => [N])
      .asSingleton()
      .decorate('one', (inner) => [inner])
      .intercept('n', () => 2);
    configure(
      app,
      {
        services: {
          top: { class: 'Box', args: [[{ $new: { class: 'Box', lifetime: 'singleton' } }]] },
        },
      },
      { types: { Box } },
    );
    const parts = (each) => [each.resolve('one')[0], hot(() => each.resolve('top')).args[0][0]];
    const all = [parts(app), parts(fork(app)), parts(fork(app))];
    expect(all).to.deep.equal(Array(3).fill([[2], new Box()]));
    expect(new Set(all.flat()).size).to.equal(6);
    expect(fork(app).resolveTagged('t')).to.deep.equal([2]);
    fails(() => fork(app).register('n'), 'ERR_INVALID_ARGUMENT');
  });

  it('is not affected by later changes to the original, and does not affect the original', () => {
    const app = createResolver().register('x').as(Box).withConstructor().param().val(1);
    const copy = fork(app).intercept((_, next) => next().args);
    app.val(2).register('y').instance(1);
    expect([copy.resolve('x'), copy.contains('y'), app.resolve('x')]).to.deep.equal([
      [1],
      false,
      new Box(2),
    ]);
  });

  it("copies func() calls, and passes the fork's own services to them", () => {
    const app = box(createResolver(), 'item').asSingleton();
    app.register('list').as(Array, []).withProperties().func('push').param().ref('item');
    const copy = fork(app);
    expect(copy.resolve('list')).to.have.members([copy.resolve('item')]);
    expect(copy.resolve('item')).not.to.equal(app.resolve('item'));
  });

  for (const [mode, create] of Object.entries(MODES)) {
    it(`never disposes a value that was registered on the original with instance() (${mode})`, async () => {
      const log = [];
      const [hooked, plain] = ['hooked', 'plain'].map((name) => ({
        dispose: () => log.push(name),
      }));
      const app = create()
        .register('hooked')
        .instance(hooked)
        .onDispose('dispose')
        .register('plain')
        .instance(plain);
      app
        .register('same')
        .asFunction((it) => it, ['plain'])
        .eager()
        .register('other')
        .asFunction(() => hooked)
        .eager();
      const copy = fork(app);
      await copy.start();
      await copy.disposeAsync();
      expect(log).to.deep.equal([]);
      app.dispose();
      expect(log).to.deep.equal(mode === 'strict' ? ['hooked'] : ['plain', 'hooked']);
    });
  }

  for (const method of ['dispose', 'disposeAsync']) {
    it(`of a child copies its ancestors too, and ${method} disposes those copies`, async () => {
      const log = [];
      const app = box(createResolver().register('url').instance('real'), 'db', 'url').asSingleton();
      const child = app
        .onDispose(({ args }) => log.push(...args))
        .create()
        .decorate('url', (url) => `child's ${url}`);
      expect(fork(child).resolve('url')).to.equal("child's real");
      const copy = fork(child).mock('url', 'mock');
      expect([
        copy.resolve('db').args,
        copy.resolve('url'),
        child.resolve('db').args,
      ]).to.deep.equal([['mock'], 'mock', ['real']]);
      await copy[method]();
      expect(log).to.deep.equal(['mock']);
    });

    it(`of a child disposes the copied ancestors even if the child's disposer throws in ${method}`, async () => {
      const log = [];
      const app = box(createResolver(), 'db')
        .asSingleton()
        .onDispose(() => log.push('db'));
      const child = box(app.create(), 'tx', 'db')
        .asSingleton()
        .onDispose(() => expect.fail('stuck'));
      const copy = fork(child);
      copy.resolve('tx');
      await rejects((async () => copy[method]())(), 'ERR_DISPOSE', { message: 'stuck' });
      expect(log).to.deep.equal(['db']);
    });
  }
});

describe('mock', () => {
  it('replaces a service at any depth, keeps its position among tagged services, and runs no hook or decorator', async () => {
    const app = createResolver();
    for (const name of 'abc')
      app
        .register(name)
        .asFunction(() => name)
        .tag('t');
    app
      .replace('b')
      .asFunction(expect.fail)
      .tag('t')
      .onStart(expect.fail)
      .onDispose(expect.fail)
      .decorate('b', expect.fail);
    app
      .register('d')
      .instance('d')
      .tag('t')
      .register('all')
      .as(Box, [tagged('t')])
      .asSingleton();
    const stand = { dispose: expect.fail };
    const copy = fork(box(app, 'top', 'all').asSingleton()).mock('b', stand);
    await copy.start();
    expect(copy.create().resolve('top').args[0].args[0]).to.deep.equal(['a', 'c', stand, 'd']);
    await copy.disposeAsync();
  });

  it('throws for an unregistered name or a missing value', () => {
    const copy = fork(createResolver().register('mailer').instance(1));
    fails(() => copy.mock('mailr', {}), 'ERR_NOT_REGISTERED', { message: "mean 'mailer'" });
    fails(() => copy.mock('mailer'), 'ERR_INVALID_ARGUMENT');
  });

  const holders = {
    directly: (r) => r.as(Box, ['mailer']),
    'through a transient': (r) => r.as(Box, ['sender']),
    'through $resolver': (r) =>
      r.asFunction((resolver) => [resolver.resolve('mailer')], ['$resolver']),
  };
  for (const [way, wire] of Object.entries(holders)) {
    for (const lifetime of ['asSingleton', 'asScoped']) {
      it(`throws and names the built service that already holds the real dependency ${way} (${lifetime})`, () => {
        const app = box(createResolver().register('mailer').instance({}), 'sender', 'mailer');
        const copy = fork(wire(app.register('users'))[lifetime]());
        copy.resolve('users');
        fails(() => copy.mock('mailer', {}), 'ERR_INVALID_ARGUMENT', {
          message: "'users' is built",
        });
      });
    }
  }

  it('works after a service is built, if that service does not depend on the mocked name', () => {
    const app = box(box(box(createResolver(), 'mailer'), 'clock'), 'users', 'clock').asSingleton();
    const copy = fork(app);
    copy.resolve('users');
    expect(copy.mock('mailer', 'mock').resolve('mailer')).to.equal('mock');
  });

  it('works after the real service is built, if other services refer to it only lazily', () => {
    const copy = fork(
      box(createResolver(), 'mailer')
        .asSingleton()
        .register(Box, [lazy('mailer')])
        .asSingleton(),
    );
    const [later] = copy.resolve(Box).args;
    copy.resolve('mailer');
    copy.mock('mailer', 'mock');
    expect(later()).to.equal('mock');
  });
});
