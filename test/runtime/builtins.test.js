import { inspect } from 'node:util';
import { expect } from 'chai';
import di, { createResolver, lazy, token } from '../../src/index.ts';
import { validate } from '../../src/inspect/index.ts';
import { autowired, Box, fails, hot } from '../support/helpers.js';

class Db {}
const URL_ = token('db url');

describe('$services', () => {
  const counting = (app = createResolver()) => {
    const built = [];
    for (const name of ['a', 'then', 'toString'])
      app.register(name).asFunction(() => built.push(name));
    return [app, built];
  };

  it('resolves a key when it is read, in the resolver that built the service', () => {
    const app = createResolver().register(Box, ['$services']).register(URL_).instance('url');
    const [services] = hot(() => app.create().register('a').instance(1).resolve(Box)).args;
    expect([services.a, services[URL_], app.services[URL_], 'a' in services]).to.deep.equal([
      1,
      'url',
      'url',
      true,
    ]);
    fails(() => services.b, 'ERR_NOT_REGISTERED', { path: ['b'] });
    fails(() => services[token('other')], 'ERR_NOT_REGISTERED');
    expect(di.register('x').instance(2).services.x).to.equal(2);
    di.dispose();
  });

  it('builds nothing when it is logged, awaited or listed', async () => {
    const [{ services }, built] = counting();
    expect(await services).to.equal(services);
    expect([
      inspect(services),
      JSON.stringify(services),
      Object.keys(services),
      built,
    ]).to.deep.equal(['Services {}', '["a","then","toString"]', ['a', 'then', 'toString'], []]);
    expect(`${createResolver().services}`).to.equal('[object Object]');
  });

  it('is read-only', () => {
    const [{ services }] = counting();
    for (const change of [() => Object.assign(services, { a: 1 }), () => delete services.a]) {
      fails(change, 'ERR_INVALID_ARGUMENT', { message: 'read-only' });
    }
  });

  it('awaits and validates the keys of a destructured parameter as dependencies', async () => {
    const app = createResolver()
      .register('db')
      .asFunction(async () => 'DB');
    app.register('users').asFunction(({ db, size = 5 }) => [db, size], ['$services']);
    expect(await app.resolveAsync('users')).to.deep.equal(['DB', 5]);
    expect(app.dependenciesOf(['$services', ({ db }) => db])).to.deep.equal(['db']);
    app.unregister('db');
    expect(validate(app).map(({ path }) => path)).to.deep.equal([['users', 'db']]);
  });

  it('has a service disposed before the services that it has read', () => {
    const log = [];
    const app = createResolver()
      .register(Box, ['$services'])
      .asSingleton()
      .onDispose(() => log.push('box'));
    app
      .register('db')
      .as(Db)
      .asSingleton()
      .onDispose(() => log.push('db'));
    expect(app.resolve(Box).args[0].db).to.be.instanceOf(Db);
    app.dispose();
    expect(log).to.deep.equal(['box', 'db']);
  });

  for (const name of ['$services', '$consumer']) {
    it(`can be overridden by registering ${name}`, () => {
      const app = createResolver()
        .register('x')
        .asFunction(({ length } = {}) => length, [name]);
      expect(hot(() => app.create().register(name).instance('own').resolve('x'))).to.equal(3);
      expect(app.merge(name, { length: 7 }).resolve('x')).to.equal(7);
    });
  }
});

describe('$consumer', () => {
  const logging = () =>
    autowired()
      .register('logger')
      .asFunction(($consumer) => $consumer)
      .register('log')
      .asAlias('logger');

  it('gives the name of the service that a transient is injected into, also through aliases, decorators and lazy()', () => {
    const app = logging().decorate('logger', (inner) => inner);
    app
      .register(Box, ['logger', 'log', lazy('log')])
      .register(URL_)
      .as(Box, ['log'])
      .asSingleton();
    for (const { args } of [app.resolve(Box), hot(() => app.resolve(Box))]) {
      expect([args[0], args[1], hot(args[2])]).to.deep.equal(['Box', 'Box', 'Box']);
    }
    expect(app.resolve(URL_).args).to.deep.equal(['db url']);
  });

  it('is undefined for a service that is resolved directly', () => {
    const app = logging();
    for (const name of ['logger', 'log', '$consumer'])
      expect(hot(() => app.resolve(name))).to.equal(undefined);
  });

  for (const lifetime of ['asSingleton', 'asScoped']) {
    it(`throws ERR_LIFETIME in a cached service (${lifetime})`, () => {
      const app = createResolver()
        .register('who')
        .asAlias('$consumer')
        .register('x')
        .as(Box, ['who'])
        [lifetime]();
      app.register('top').as(Box, ['x']);
      hot(() =>
        fails(() => app.create().resolve('top'), 'ERR_LIFETIME', {
          path: ['top', 'x', 'who', '$consumer'],
        }),
      );
      expect(validate(app).map(({ code, path }) => [code, ...path])).to.deep.equal([
        ['ERR_LIFETIME', 'x', 'who', '$consumer'],
      ]);
    });
  }
});
