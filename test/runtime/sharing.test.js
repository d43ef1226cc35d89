// No request, tenant or fork sees or closes what is another's.

import { expect } from 'chai';
import { lazy } from '../../src/index.ts';
import { validate } from '../../src/inspect/index.ts';
import { shutdown } from '../../src/node/index.ts';
import { fork } from '../../src/testing/index.ts';
import { Box, box, fails, hot, loose, rejects, settled, tick } from '../support/helpers.js';
import { createResolver, needsFull } from '../support/subject.js';

describe('services shared between a root, its children and forks', () => {
  let log;
  beforeEach(() => {
    log = [];
  });
  const note = (text) => () => void log.push(text);
  const proxy = (inner) => new Proxy(inner, {});
  const handOn = (app, name) =>
    app
      .register('handed')
      .asFunction((it) => it, [name])
      .asScoped();
  const request = (app, name) => {
    const child = app.create();
    const result = child.resolve(name);
    child.dispose();
    return result;
  };

  const wrappings = {
    'a singleton': (app) => app.decorate('pool', proxy),
    'a singleton, twice': (app) => app.decorate('pool', proxy).decorate('pool', proxy),
    'an alias': (app) => app.replace('it').asAlias('pool').decorate('it', proxy),
    'a transient that hands it on': (app) =>
      app
        .replace('it')
        .asFunction((it) => it, ['pool'])
        .decorate('it', proxy),
  };
  for (const [title, wrap] of Object.entries(wrappings)) {
    it(`a child does not dispose the root's pool when a decorator wraps ${title} @full`, () => {
      const app = createResolver()
        .register('pool')
        .asFunction(() => ({ dispose: note('closed') }))
        .asSingleton();
      handOn(wrap(app.register('it').asAlias('pool')), 'it');
      hot(() => request(app, 'handed'));
      expect(log).to.deep.equal([]);
      app.dispose();
      expect(log).to.deep.equal(['closed']);
    });
  }

  describe("a root singleton's $services", () => {
    const shop = (app = createResolver()) => {
      box(box(box(app, 'cart').asScoped(), 'checkout', 'cart'), 'helper', '$services');
      return box(box(app, 'shop', '$services', 'helper', '$resolver').asSingleton(), 'free');
    };

    it('throws ERR_LIFETIME for a direct or indirect scoped service, also once compiled @full', () => {
      needsFull('$services');
      const app = shop();
      hot(() => [request(app, 'checkout'), app.resolve('checkout'), app.resolve('helper')]);
      const [services, helper] = request(app, 'shop').args;
      for (const read of [
        () => services.cart,
        () => services.checkout,
        () => helper.args[0].cart,
        () => services.helper.args[0].cart,
      ])
        fails(read, 'ERR_LIFETIME', { message: "singleton 'shop'" });
      expect(services.free).to.be.instanceOf(Box);
    });

    it("gives the root's instance of a scoped service outside strict mode, as $resolver does @full", () => {
      const [app, lax] = [shop(), shop(loose())];
      expect(request(app, 'shop').args[2].resolve('cart')).to.equal(app.resolve('cart'));
      expect(request(lax, 'shop').args[0].cart).to.equal(lax.resolve('cart'));
    });
  });

  it('a decorated alias has the current lifetime of its target @full', () => {
    const app = createResolver()
      .register('name')
      .instance('root')
      .register('title')
      .asAlias('name');
    app.decorate('title', (name) => [name]);
    const tenants = ['a', 'b'].map((name) => app.create().register('name').instance(name));
    const titles = () => [app, ...tenants].map((each) => request(each, 'title'));
    expect(hot(titles)).to.deep.equal([['root'], ['a'], ['b']]);
    expect(titles()).to.have.ordered.members(titles());
    let count = 0;
    app
      .replace('name')
      .asFunction(() => ++count)
      .asScoped();
    const child = app.create();
    expect([request(app, 'title'), child.resolve('title'), child.resolve('title')]).to.deep.equal([
      [1],
      [2],
      [2],
    ]);
    box(app, 'holder', 'title').asSingleton();
    expect(validate(app).map(({ code }) => code)).to.deep.equal(['ERR_LIFETIME']);
  });

  it("a child's decorator has the current lifetime of the parent's service @full", () => {
    const app = createResolver().register('x').instance(0);
    const tenant = app.create().decorate('x', (x) => [x]);
    tenant.resolve('x');
    let count = 0;
    app
      .replace('x')
      .asFunction(() => ++count)
      .asScoped();
    expect([request(tenant, 'x'), request(tenant, 'x')]).to.deep.equal([[1], [2]]);
  });

  describe('an instance() value with hooks, in a fork', () => {
    const serving = () =>
      createResolver()
        .register('server')
        .instance({})
        .onPause(note('pause'))
        .onResume(note('resume'))
        .onDispose(note('close'));

    it('is paused and disposed by the original, and not by the fork @full', async () => {
      const app = serving();
      const copy = handOn(fork(app), 'server').onDispose('missing');
      copy.resolve('handed');
      await copy.resume();
      await shutdown(copy);
      expect(log).to.deep.equal([]);
      await shutdown(app);
      expect(log).to.deep.equal(['pause', 'close']);
    });

    it('is paused and disposed by the fork if the fork has started it @full', async () => {
      const app = serving().onStart(note('start'));
      const copy = fork(app);
      await copy.start();
      await shutdown(copy);
      app.dispose();
      expect(log).to.deep.equal(['start', 'pause', 'close', 'close']);
    });
  });

  it('the hooks of a property cycle run in the same order, compiled or not @full', () => {
    needsFull('property cycles');
    const app = createResolver();
    for (const [name, other] of ['ab', 'ba'])
      box(app, name)
        .asScoped()
        .onInit(note(`init ${name}`))
        .onDispose(note(`close ${name}`))
        .withProperties()
        .prop('other')
        .ref(other);
    const order = () => request(app, 'a') && log.splice(0).join();
    const cold = order();
    expect([cold, hot(order)]).to.deep.equal([cold, 'init b,init a,close a,close b']);
  });

  for (const [way, item, get] of [
    ['lazy', lazy('mailer'), (later) => later()],
    ['$resolver', '$resolver', (resolver) => resolver.resolve('mailer')],
    ['$services', '$services', (services) => services.mailer],
  ]) {
    for (const when of ['while it was built', 'afterwards']) {
      it(`mock() refuses a transient that a singleton got through ${way} ${when}`, () => {
        const make = (it) => (when === 'afterwards' ? () => get(it) : get(it) && (() => {}));
        const copy = fork(
          box(createResolver(), 'mailer').register('users').asFunction(make, [item]).asSingleton(),
        );
        hot(() => copy.resolve('mailer'));
        copy.resolve('users')();
        fails(() => copy.mock('mailer', {}), 'ERR_INVALID_ARGUMENT', {
          message: "'users' is built",
        });
      });
    }
  }

  it('$services provides the keys that a rest parameter or a base class reads @full', async () => {
    needsFull('$services');
    class Base {
      constructor({ clock, size = 5 }) {
        Object.assign(this, { clock, size });
      }
    }
    class Sub extends Base {
      constructor({ db }) {
        super(...arguments);
        this.db = db;
      }
    }
    const app = createResolver()
      .register('db')
      .asFunction(async () => 'DB')
      .asSingleton();
    app.register('clock').instance('CLOCK').register('request').fromScope();
    app
      .register('rest')
      .asFunction(({ db, ...rest }) => [db, rest.clock], ['$services'])
      .asSingleton();
    box(app, 'top', 'rest').register('sub').as(Sub, ['$services']);
    box(app, 'session', 'request').asScoped();
    expect((await app.resolveAsync('top')).args).to.deep.equal([['DB', 'CLOCK']]);
    expect({ ...hot(() => app.resolve('sub')) }).to.deep.equal({
      clock: 'CLOCK',
      size: 5,
      db: 'DB',
    });
  });

  it("resolve() and validate() report a tenant's singleton that needs a fromScope() value", () => {
    const app = box(createResolver().register('request').fromScope(), 'user', 'request').asScoped();
    const tenant = box(app.create(), 'cache', 'user').asSingleton();
    const path = ['cache', 'user', 'request'];
    fails(
      () => tenant.create().register('request').instance(1).resolve('cache'),
      'ERR_NOT_REGISTERED',
      { path },
    );
    expect(validate(tenant).map((each) => [each.code, each.path])).to.deep.equal([
      ['ERR_NOT_REGISTERED', path],
    ]);
    expect(validate(tenant.register('request').instance(1))).to.deep.equal([]);
  });

  it("a child's non-async disposer can resolve a new service after a promise", async () => {
    const app = box(createResolver(), 'audit').asScoped().onDispose(note('audit'));
    box(app, 'x')
      .asScoped()
      .onDispose((_, resolver) => tick().then(() => resolver.resolve('audit')));
    const child = app.create();
    child.resolve('x');
    await child.disposeAsync();
    expect(log).to.deep.equal(['audit']);
  });

  it('a child that a factory creates after an await reports a cycle, and is independent after the build', async () => {
    let child;
    let asks = 'b';
    const make = async (resolver) => {
      await tick();
      child = resolver.create();
      return child.resolveAsync(asks);
    };
    const app = box(createResolver(), 'b', 'a')
      .register('a')
      .asFunction(make, ['$resolver'])
      .asSingleton();
    await rejects(settled(app.resolveAsync('a')), 'ERR_CYCLE', { path: ['a', 'b', 'a'] });
    asks = '$resolver';
    await app.resolveAsync('a');
    await tick();
    expect([child.resolve('$resolver'), child.resolve('b').args.length]).to.have.ordered.members([
      child,
      1,
    ]);
  });
});
