// Typical uses of other containers, rewritten for fluent-di.

import { once } from 'node:events';
import { expect } from 'chai';
import express from 'express';
import di, { createResolver } from '../../src/index.ts';
import { autowired, fails, loose } from '../support/helpers.js';

describe('coming from injecty', () => {
  const container = () => loose().register('width').instance(3).register('height').instance(4);

  it('invokes by names, by $inject and by array', () => {
    const listed = Object.assign((a, b) => a - b, { $inject: ['height', 'width'] });
    const targets = [(width, height) => width * height, listed, ['height', (h) => h]];
    expect(targets.map((target) => container().invoke(target))).to.deep.equal([12, 1, 4]);
  });

  it('makes a partial function, and says what a function needs', () => {
    const app = container();
    const volume = (width, height, depth) => width * height * depth;
    expect(app.partial(volume)(10)).to.equal(120);
    expect([app.dependenciesOf(volume), app.canInvoke(volume)]).to.deep.equal([
      ['width', 'height', 'depth'],
      false,
    ]);
    expect(app.create().register('depth').instance(1).canInvoke(volume)).to.equal(true);
  });

  it('unregisters, lists and clears services, and child containers see the changes', () => {
    const app = container();
    const heir = app.create().register('depth').instance(5);
    app.unregister('width');
    expect(heir.names()).to.deep.equal(['height', 'depth']);
    app.dispose();
    expect([app.names(), heir.names()]).to.deep.equal([[], ['depth']]);
  });
});

describe('coming from Packet JS', () => {
  it('runs lazy factories, in any order, with the container and shared properties', () => {
    const built = [];
    const app = autowired().merge('props', { host: 'a' });
    app
      .register('api')
      .asFunction(
        ({ $resolver, props }) =>
          built.push('api') && { http: $resolver.resolve('http'), ...props },
      )
      .asSingleton();
    app
      .register('http')
      .asFunction(() => built.push('http') && 'HTTP')
      .asSingleton();
    app.merge('props', { port: 80 });
    expect(built).to.deep.equal([]);
    expect(app.resolve('api')).to.deep.equal({ http: 'HTTP', host: 'a', port: 80 });
    expect(app.resolve('api')).to.equal(app.resolve('api')).and.not.equal(app.build('api'));
    expect(built).to.deep.equal(['api', 'http', 'api']);
  });

  it('has a global container and isolated ones', () => {
    di.register('shared').instance(1);
    expect([
      di.getDefaultDependencyResolver().contains('shared'),
      createResolver().contains('shared'),
    ]).to.deep.equal([true, false]);
    di.dispose();
  });
});

describe('coming from boxed-injector', () => {
  class Mailer {
    static get inject() {
      return ['transport'];
    }
    constructor(via, ...extra) {
      Object.assign(this, { via, extra });
    }
  }
  const injector = () =>
    createResolver()
      .register('transport')
      .asFunction(() => 'smtp')
      .asSingleton()
      .register('mailer')
      .as(Mailer)
      .asSingleton();

  it('builds with extra arguments, and works as a named service locator', () => {
    const app = injector();
    expect({ ...app.build('mailer', 'a', 'b') }).to.deep.equal({ via: 'smtp', extra: ['a', 'b'] });
    di.setDefaultDependencyResolver(app, 'locator');
    expect(di.getDefaultDependencyResolver('locator').resolve('mailer')).to.equal(
      app.resolve('mailer'),
    );
  });

  it('runs middleware before and after, global and per name, in the order added', () => {
    const log = [];
    const app = injector();
    app.intercept(({ name }, next) => log.push(`before ${name}`) && next());
    app.intercept(
      'mailer',
      ({ dependencies }, next) => log.push(`needs ${dependencies}`) && next(),
    );
    for (const label of ['first', 'second']) {
      app.trace(
        ({ phase, name }) => phase === 'after' && name === 'mailer' && log.push(`${label} after`),
      );
    }
    app.resolve('mailer');
    expect(log).to.deep.equal([
      'before mailer',
      'needs transport',
      'before transport',
      'first after',
      'second after',
    ]);
  });
});

describe('coming from magnum-di', () => {
  const User = (database) => ({ find: (id) => database.users[id] });
  const application = () =>
    autowired()
      .register('Router')
      .asFunction(() => express.Router())
      .register('database')
      .instance({ users: { 1: 'real' } })
      .register('User')
      .asFunction(User);

  it('gives each Express route module a fresh Router and a model @evaluates', async () => {
    const app = application();
    const users = app.invoke((Router, User) =>
      Router.get('/:id', ({ params }, response) => response.send(User.find(params.id))),
    );
    const health = app.invoke((Router) =>
      Router.get('/:id', (_, response) => response.send('fine')),
    );
    const server = express().use('/users', users).use('/health', health).listen(0, '127.0.0.1');
    await once(server, 'listening');
    const get = async (path) =>
      (await fetch(`http://127.0.0.1:${server.address().port}/${path}/1`)).text();
    const answers = await Promise.all([get('users'), get('health')]).finally(() => server.close());
    expect(answers).to.deep.equal(['real', 'fine']);
  });

  it('tests the same model against a mock database', () => {
    const app = application();
    const mock = { users: { 1: 'mock' } };
    expect(app.create().register('database').instance(mock).resolve('User').find(1)).to.equal(
      'mock',
    );
    expect(app.invoke(User, { locals: { database: mock } }).find(1)).to.equal('mock');
    expect(app.resolve('User').find(1)).to.equal('real');
  });

  it('merges, replaces, unregisters and binds this', () => {
    const app = application().merge('database', { posts: {} });
    const keys = function (database) {
      return this.prefix + Object.keys(database);
    };
    expect(app.invoke(keys, { thisArg: { prefix: '>' } })).to.equal('>users,posts');
    expect(
      app
        .replace('database')
        .instance({ users: ['x'] })
        .resolve('User')
        .find(0),
    ).to.equal('x');
    app.unregister('database');
    fails(() => app.resolve('User'), 'ERR_NOT_REGISTERED');
  });
});

describe('a mobile-style application', () => {
  it('swaps its transport, initialises after wiring, pauses, resumes and is destroyed', async () => {
    const log = [];
    class Part {
      note(event) {
        log.push(`${this.constructor.name} ${event}`);
      }
      pause() {
        this.note('paused');
      }
      resume() {
        this.note('resumed');
      }
      dispose() {
        this.note('destroyed');
      }
    }
    class Network extends Part {
      init() {
        this.note(this.transport.send('hello'));
      }
    }
    class View extends Part {
      init() {
        this.note(`sees itself: ${this.controller.view === this}`);
      }
    }
    class Controller extends Part {}

    const app = createResolver()
      .register('transport')
      .instance({ send: () => expect.fail('the real one') });
    app
      .register('network')
      .as(Network)
      .asSingleton()
      .onInit('init')
      .onPause('pause')
      .onResume('resume')
      .withProperties()
      .prop('transport')
      .ref('transport');
    app
      .register('view')
      .as(View)
      .eager()
      .onInit('init')
      .onPause('pause')
      .onResume('resume')
      .withProperties()
      .prop('controller')
      .ref('controller');
    app
      .register('controller')
      .as(Controller)
      .asSingleton()
      .withProperties()
      .prop('view')
      .ref('view')
      .prop('network')
      .ref('network');
    app.replace('transport').instance({ send: (text) => `mocked ${text}` });

    for (const method of ['start', 'pause', 'resume', 'disposeAsync']) await app[method]();
    expect(log).to.deep.equal([
      ...['Network mocked hello', 'View sees itself: true', 'View paused', 'Network paused'],
      ...[
        'Network resumed',
        'View resumed',
        'View destroyed',
        'Controller destroyed',
        'Network destroyed',
      ],
    ]);
  });
});
