import { expect } from 'chai';
import { configure } from '../../src/config/index.ts';
import { Box, box, fails, gate, rejectionOf, rejects, settled, tick } from '../support/helpers.js';
import { createResolver, needsFull } from '../support/subject.js';

const never = () => new Promise(() => {});

describe('start hooks', () => {
  let log;
  beforeEach(() => {
    log = [];
  });
  const note = (text) => () => void log.push(text);
  const slowly = (text) => () => tick().then(note(text));

  it('run once, dependencies first, after every eager service is initialised @full', async () => {
    const app = box(createResolver(), 'server', 'db').onStart(note('server started'));
    box(app, 'db').onStart(slowly('db started')).onInit(slowly('db ready'));
    box(app, 'late')
      .eager()
      .onInit(() => tick().then(slowly('late ready')));
    app.register('value').instance(1).onStart(note('value started'));
    await Promise.all([app.start(), app.create().start(), app.start()]);
    expect(log).to.deep.equal([
      'db ready',
      'late ready',
      'value started',
      'db started',
      'server started',
    ]);
  });

  it('may resolve a dependent of their service, and receive the undecorated instance @full', async () => {
    const app = box(createResolver(), 'bus').onStart((bus, resolver) =>
      log.push(bus, resolver.resolve('holder').args[0]),
    );
    box(app, 'holder', 'bus')
      .asSingleton()
      .decorate('bus', () => 'outer');
    await app.start();
    expect(log).to.deep.equal([new Box(), 'outer']);
  });

  it('stop at the first error, and the next start() continues from that hook @full', async () => {
    let tries = 0;
    const app = box(box(createResolver(), 'a').onStart(note('a')), 'b').onStart(
      () => tries++ || JSON.parse(''),
    );
    box(app, 'c').onStart(note('c'));
    expect(await rejectionOf(app.start())).to.be.instanceOf(SyntaxError);
    await app.start();
    expect([log, tries]).to.deep.equal([['a', 'c'], 2]);
  });

  it('do not run if a build has failed, or if their service was replaced @full', async () => {
    const app = box(box(createResolver(), 'a').onStart(note('a')), 'b', 'missing').eager();
    await rejects(app.start(), 'ERR_NOT_REGISTERED');
    await app.replace('a').instance(1).register('missing').instance(1).start();
    expect(log).to.deep.equal([]);
  });

  it('cannot be combined with asScoped() @full', () => {
    fails(() => box(createResolver(), 'a').asScoped().onStart('x'), 'ERR_CHAIN_ORDER');
    fails(() => box(createResolver(), 'a').onStart('x').asScoped(), 'ERR_CHAIN_ORDER');
  });

  it('can be set in a config @full', async () => {
    needsFull('configure');
    const types = { server: () => ({ listen: (port) => log.push(port) }) };
    const server = { factory: 'server', start: { method: 'listen', args: [80] } };
    await configure(createResolver(), { services: { server } }, { types }).start();
    expect(log).to.deep.equal([80]);
    for (const more of [{ lifetime: 'scoped' }, { eager: false }]) {
      fails(
        () => configure(createResolver(), { services: { x: { ...server, ...more } } }, { types }),
        'ERR_CONFIG',
      );
    }
  });

  describe('with a timeout', () => {
    it('make start() reject with the pending service, its waiting dependents and the errors so far @full', async () => {
      const failure = new Error('real');
      const db = gate();
      const app = createResolver()
        .register('db')
        .asFunction(() => db.promise)
        .asSingleton()
        .onDispose(note('closed'));
      app
        .register('repo')
        .asFunction((resolver) => resolver.resolveAsync('db'), ['$resolver'])
        .asSingleton();
      box(app, 'server', 'repo').onStart(note('started'));
      app
        .register('cache')
        .asFunction(() => Promise.reject(failure))
        .eager();
      const { errors } = await rejects(settled(app.start({ timeout: 20 })), 'ERR_TIMEOUT', {
        path: ['db'],
        message: "waited 20 ms for 'db', and that holds up 'repo', 'server'",
      });
      expect(errors).to.deep.equal([failure]);
      db.open({});
      await app.disposeAsync();
      expect(log).to.deep.equal(['closed']);
    });

    it('make start() reject with the hook that hangs, and do not block disposeAsync() @full', async () => {
      const app = box(createResolver(), 'server').onStart(never).onDispose(note('closed'));
      await rejects(settled(app.start({ timeout: 20 })), 'ERR_TIMEOUT', { path: ['server'] });
      await settled(app.disposeAsync());
      expect(log).to.deep.equal(['closed']);
    });

    it('leave no timer behind @full', async () => {
      const timers = () =>
        process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length;
      await tick();
      const before = timers();
      await box(createResolver(), 'a').onStart(tick).start({ timeout: 60_000 });
      expect(timers()).to.equal(before);
    });
  });
});
