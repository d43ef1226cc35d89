import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect } from 'chai';
import {
  autowired,
  box,
  boxWith,
  fails,
  gate,
  hot,
  loose,
  rejects,
  tick,
} from '../support/helpers.js';
import { createResolver } from '../support/subject.js';

describe('disposal', () => {
  let log;
  beforeEach(() => {
    log = [];
  });
  const note = (text) => () => void log.push(text);
  const slowly = (text) => () => tick().then(note(text));
  const closable = (text) => ({ dispose: note(text) });
  const service = (app, name, make) => app.register(name).asFunction(make).asSingleton();

  it("awaits a dependent's disposer before it disposes the dependency", async () => {
    const app = box(createResolver(), 'repo', 'pool').asSingleton().onDispose(slowly('repo'));
    box(app, 'pool').asSingleton().onDispose(note('pool')).resolve('repo');
    await app.disposeAsync();
    expect(log).to.deep.equal(['repo', 'pool']);
  });

  it('awaits a thenable that a hook returns, unless that is the service itself @full', async () => {
    const app = createResolver()
      .register('query')
      .instance({ then: note('ran') })
      .onDispose((query) => query);
    const later = (text) => () => ({ then: (done) => slowly(text)().then(done) });
    await app
      .register('pool')
      .instance(1)
      .onPause(later('paused'))
      .onDispose(later('closed'))
      .pause();
    expect(log).to.deep.equal(['paused']);
    await app.disposeAsync();
    expect(log).to.deep.equal(['paused', 'closed']);
  });

  it('disposes dependents first when a dependency was built later, through refLazy() @full', async () => {
    const app = box(createResolver(), 'top', 'repo').asSingleton().onDispose(note('top'));
    boxWith(app, 'repo', 'refLazy', 'pool').asSingleton().onDispose(note('repo'));
    box(app, 'pool', 'socket').asSingleton().onDispose(note('pool'));
    box(app, 'socket').asSingleton().onDispose(note('socket'));
    app.resolve('top').args[0].args[0]();
    await app.disposeAsync();
    expect(log).to.deep.equal(['top', 'repo', 'pool', 'socket']);
  });

  it('follows the constructor argument when a lazy reference points back @full', () => {
    const app = boxWith(createResolver(), 'a', 'refLazy', 'b').asSingleton().onDispose(note('a'));
    box(app, 'b', 'a').asSingleton().onDispose(note('b')).resolve('a').args[0]();
    app.dispose();
    expect(log).to.deep.equal(['b', 'a']);
  });

  const methods = { async: Symbol.asyncDispose, sync: Symbol.dispose, plain: 'dispose' };
  for (const [offered, bySync, byAsync] of [
    ['async sync plain', 'sync', 'async'],
    ['sync plain', 'sync', 'sync'],
    ['async plain', 'plain', 'async'],
    ['async', 'async', 'async'],
  ]) {
    it(`calls the preferred disposer of an object that has: ${offered}`, async () => {
      const make = () =>
        Object.fromEntries(offered.split(' ').map((kind) => [methods[kind], note(kind)]));
      for (const method of [Symbol.dispose, Symbol.asyncDispose]) {
        const app = service(createResolver(), 'x', make);
        app.resolve('x');
        await app[method]();
      }
      expect(log).to.deep.equal([bySync, byAsync]);
    });
  }

  it("calls the onDispose() hook instead of the object's disposer, and nothing for onDispose(false)", () => {
    const app = service(createResolver(), 'a', () => ({
      ...closable('own'),
      close: note('hook'),
    })).onDispose('close');
    service(app, 'b', () => closable('b')).onDispose(false);
    box(app, 'all', 'a', 'b').resolve('all');
    app.dispose();
    expect(log).to.deep.equal(['hook']);
  });

  for (const when of ['still listens', 'was closed by its pause hook', 'never listened']) {
    it(`closes an HTTP server that ${when} @full`, async () => {
      const app = service(createResolver(), 'server', () => createServer());
      app.onPause((server) => once(server.close(), 'close'));
      const server = app.resolve('server');
      if (when !== 'never listened') await once(server.listen(0, '127.0.0.1'), 'listening');
      if (when.includes('pause')) await app.pause();
      await app.disposeAsync();
      expect(server.listening).to.equal(false);
    });
  }

  it('reports a rejection of Symbol.asyncDispose as ERR_DISPOSE', async () => {
    const app = service(createResolver(), 'x', () => ({
      [Symbol.asyncDispose]: () => Promise.reject(new Error('stuck')),
    }));
    app.resolve('x');
    await rejects(app.disposeAsync(), 'ERR_DISPOSE', { message: 'stuck' });
  });

  it('runs a hook that was added after the instance was built', () => {
    const app = service(createResolver(), 'a', () => 7);
    app.resolve('a');
    app
      .onDispose(note('first'))
      .onDispose((value) => log.push(value))
      .dispose();
    expect(log).to.deep.equal([7]);
  });

  it('disposes an instance() value by its hook, or outside strict mode by its dispose() method @full', async () => {
    for (const [mode, app] of [
      ['strict', createResolver()],
      ['loose', loose()],
    ]) {
      app
        .register('a')
        .instance(closable(mode))
        .register('b')
        .instance({ [Symbol.dispose]: note('symbol') });
      app.register('c').instance(closable('own')).onDispose(note('hook'));
      app
        .register('same')
        .asFunction((a) => a)
        .asSingleton()
        .withParameters()
        .param()
        .ref('a')
        .resolve('same');
      await app.disposeAsync();
    }
    expect(log).to.deep.equal(['hook', 'hook', 'loose']);
  });

  it('disposes a transient only if it has a dispose hook, in the resolver that built it @full', () => {
    const app = createResolver()
      .register('plain')
      .asFunction(() => closable('plain'));
    app
      .register('paused')
      .asFunction(() => closable('paused'))
      .onPause(note('pause'));
    box(box(app, 'tracked').onDispose(note('tracked')), 'shared', 'tracked').asSingleton();
    const child = app.create();
    for (const name of ['plain', 'paused', 'tracked', 'tracked', 'shared']) child.resolve(name);
    child.build('tracked');
    child.dispose();
    expect(log).to.have.length(2);
    app.dispose();
    expect(log).to.deep.equal(['tracked', 'tracked', 'tracked']);
  });

  it("disposes a child's scoped services with the child, and none of the parent's @full", () => {
    const app = service(autowired(), 'pool', () => closable('pool'));
    app
      .register('borrowed')
      .asFunction((pool) => pool)
      .asScoped();
    app
      .register('session')
      .asFunction((borrowed) => closable('session'))
      .asScoped();
    hot(() => {
      const child = app.create();
      child.resolve('session');
      child.dispose();
      expect(log.splice(0)).to.deep.equal(['session']);
    });
    app.dispose();
    expect(log).to.deep.equal(['pool']);
  });

  it('disposes an object once, despite two names, two sibling resolvers or two calls @full', async () => {
    const object = closable('once');
    const app = loose();
    const [first, second] = [1, 2].map(() =>
      app.create().register('a').instance(object).register('b').instance(object),
    );
    second.dispose();
    expect(log).to.deep.equal([]);
    await Promise.all([first.disposeAsync(), first.disposeAsync()]);
    first.dispose();
    expect(log).to.deep.equal(['once']);
    first
      .register('again')
      .instance(object)
      .register('hooked')
      .instance(object)
      .onDispose(note('hook'))
      .dispose();
    expect(log).to.deep.equal(['once', 'hook']);
  });

  it('owns a transient that has only a resume hook, but not one that has only an init hook @full', async () => {
    const app = box(createResolver(), 'resumed').onResume(note('resumed'));
    app
      .register('shared')
      .asFunction(() => shared)
      .onInit(() => {});
    const shared = closable('by its real owner');
    for (const name of ['resumed', 'shared']) app.resolve(name);
    loose().register('shared').instance(shared).dispose();
    await app.resume();
    expect(log).to.deep.equal(['by its real owner', 'resumed']);
  });

  it('disposes an object given to merge() once, and not its copies @full', () => {
    loose().merge('a', closable('a')).merge('a', { more: 1 }).dispose();
    expect(log).to.deep.equal(['a']);
  });

  it('keeps the order when a disposer disposes its own resolver', async () => {
    for (const method of ['dispose', 'disposeAsync']) {
      const app = createResolver().register('db').instance(1).onDispose(note('db'));
      app
        .register('repo')
        .instance(2)
        .onDispose(() => [app[method](), log.push('repo')][0]);
      await app[method]();
      expect(log.splice(0)).to.deep.equal(['repo', 'db']);
    }
  });

  it('disposes a shared object once even if it is frozen, and adds no key to it @full', () => {
    for (const object of [Object.freeze(closable('frozen')), closable('plain')]) {
      const [first, second] = [loose(), loose()].map((app) => app.register('x').instance(object));
      second.dispose();
      expect([log, Reflect.ownKeys(object)]).to.deep.equal([[], ['dispose']]);
      first.dispose();
      expect(log.splice(0)).to.have.length(1);
    }
  });

  for (const method of ['dispose', 'disposeAsync']) {
    it(`${method}() runs every disposer and reports all errors in one ERR_DISPOSE @full`, async () => {
      const failure = new Error('stuck');
      const app = createResolver().register('a').instance(1).onDispose(note('a'));
      app
        .register('b')
        .instance(2)
        .onDispose(() => {
          throw failure;
        });
      app
        .register('c')
        .instance(3)
        .onDispose(() => {
          throw 'text';
        })
        .register('d')
        .instance(4)
        .onDispose(note('d'));
      const error = await rejects((async () => app[method]())(), 'ERR_DISPOSE', {
        message: ["'b': stuck", "'c': 'text'"],
      });
      expect([error.errors, log, app.names()]).to.deep.equal([['text', failure], ['d', 'a'], []]);
    });

    it(`${method}() lets a disposer resolve a new service, and disposes that too`, async () => {
      const app = service(createResolver(), 'logger', () => closable('logger'));
      app
        .register('a')
        .instance(1)
        .onDispose((_, resolver) => {
          resolver.resolve('logger');
          return void resolver[method]();
        });
      await app[method]();
      expect(log).to.deep.equal(['logger']);
    });
  }

  it('disposeAsync() waits for builds in flight and disposes their services too', async () => {
    const app = service(createResolver(), 'db', () => tick().then(() => closable('db')));
    const repo = box(app, 'repo', 'db').asSingleton().onDispose(note('repo')).resolveAsync('repo');
    await app.disposeAsync();
    expect([log, (await repo).args.length]).to.deep.equal([['repo', 'db'], 1]);
  });

  it('refuses to build a new service while disposers are running', async () => {
    const closing = gate();
    const app = box(createResolver(), 'db')
      .asSingleton()
      .onDispose(() => closing.promise);
    box(box(app, 'repo', 'db').asScoped(), 'tracked').onDispose(note('tracked'));
    hot(() => app.create().resolve('repo'));
    const db = app.resolve('db');
    const done = app.disposeAsync();
    for (const name of ['repo', 'tracked'])
      fails(() => app.resolve(name), 'ERR_NOT_REGISTERED', { message: 'closing' });
    expect(app.resolve('db')).to.equal(db);
    closing.open();
    await done;
  });

  it('dispose() starts async disposers and throws ERR_ASYNC in strict mode, and disposeAsync() awaits them @full', async () => {
    const app = createResolver().register('db').instance(1).onDispose(slowly('db'));
    app
      .register('bad')
      .instance(2)
      .onDispose(() => Promise.reject(new Error('late')));
    fails(() => app.dispose(), 'ERR_ASYNC', { message: ["'db'", "'bad'", 'disposeAsync()'] });
    expect([log, app.names()]).to.deep.equal([[], []]);
    await rejects(app.disposeAsync(), 'ERR_DISPOSE', { message: 'late' });
    expect(log).to.deep.equal(['db']);
    await app.disposeAsync();
    loose()
      .register('x')
      .instance(1)
      .onDispose(() => Promise.reject(new Error('unseen')))
      .dispose();
  });

  it('dispose() disposes a build in flight when it finishes, and leaves newer registrations alone', async () => {
    const app = service(createResolver(), 'db', () => tick().then(() => closable('db')));
    const db = app.resolveAsync('db');
    fails(() => app.dispose(), 'ERR_ASYNC', { message: "'db'" });
    app.register('db').instance('new');
    await db;
    await tick();
    expect([log, app.resolve('db')]).to.deep.equal([['db'], 'new']);
  });

  it('accepts a proxy that throws on unknown keys @full', () => {
    const guarded = new Proxy({}, { get: () => expect.fail('a key was read') });
    const app = service(loose().register('env').instance(guarded), 'same', () => guarded);
    expect(app.resolve('same') === guarded).to.equal(true);
    app.dispose();
  });

  it('is named in the error of a later resolve(), also in a child', () => {
    const app = createResolver().register('a').instance(1);
    const child = app.create();
    hot(() => [app.resolve('a'), child.resolve('a')]);
    app.dispose();
    for (const each of [app, child])
      fails(() => each.resolve('a'), 'ERR_NOT_REGISTERED', { message: 'disposed' });
  });
});
