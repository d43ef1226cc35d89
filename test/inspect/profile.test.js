import { expect } from 'chai';
import { createResolver } from '../../src/index.ts';
import { profile } from '../../src/inspect/index.ts';
import { rejectionOf, tick } from '../support/helpers.js';

describe('profile, on a fake clock', () => {
  let now;
  let timers;
  let app;
  beforeEach(() => {
    [now, timers, app] = [1000, [], createResolver()];
    performance.now = () => now;
  });
  afterEach(() => delete performance.now);

  const sleep = (time) => new Promise((wake) => timers.push([now + time, wake]));
  const work = (time) => () => {
    now += time;
    return {};
  };
  const slow = (name, time, ...needs) =>
    app
      .register(name)
      .asFunction(() => sleep(time), needs)
      .asSingleton();

  async function run(resolver = app) {
    const result = profile(resolver);
    result.catch(() => {});
    for (await tick(); timers.length; await tick()) {
      const [[time, wake]] = timers.sort(([a], [b]) => a - b).splice(0, 1);
      now = Math.max(now, time);
      wake({});
    }
    return result;
  }
  const timesOf = ({ services }) =>
    Object.fromEntries(
      services.map(({ name, start, own, waited }) => [name, [start, own, waited]]),
    );

  it('charges a slow database to itself, and follows the longer of parallel branches', async () => {
    slow('server', 5, 'users', 'cache').eager();
    slow('users', 10, 'alias').register('alias').asAlias('db');
    slow('db', 100);
    slow('cache', 60, 'config');
    slow('jobs', 1, 'db').eager().register('config').instance({});
    const result = await run();
    expect(timesOf(result)).to.deep.equal({
      server: [0, 5, 110],
      users: [0, 10, 100],
      db: [0, 100, 0],
      cache: [0, 60, 0],
      jobs: [0, 1, 100],
    });
    expect([result.total, result.criticalPath]).to.deep.equal([115, ['db', 'users', 'server']]);
  });

  it('follows a wait for a build that another began, and one made through $resolver', async () => {
    slow('db', 100).eager();
    const asking = async (resolver) => [
      await sleep(30),
      await resolver.resolveAsync('db'),
      await sleep(20),
    ];
    app.register('repo').asFunction(asking, ['$resolver']).eager();
    const result = await run();
    expect([timesOf(result).repo, result.criticalPath]).to.deep.equal([
      [0, 50, 70],
      ['db', 'repo'],
    ]);
  });

  it('counts sync work that runs in turn, decorators and start hooks', async () => {
    app.register('a').asFunction(work(50)).register('b').asFunction(work(1)).decorate('b', work(2));
    app
      .register('top')
      .asFunction(work(4), ['a', 'b'])
      .onStart(() => sleep(8));
    const result = await run();
    expect(timesOf(result)).to.deep.equal({ top: [0, 12, 53], a: [0, 50, 0], b: [50, 3, 0] });
    expect([result.total, result.criticalPath]).to.deep.equal([65, ['a', 'b', 'top']]);
  });

  it('rejects as start() does, with the times up to the failure', async () => {
    const failure = new Error('refused');
    app
      .register('db')
      .asFunction(() => sleep(40).then(() => Promise.reject(failure)))
      .asSingleton();
    slow('repo', 10, 'db').eager();
    slow('cache', 20).eager();
    expect(await rejectionOf(run())).to.equal(failure);
    expect(timesOf(failure.profile)).to.deep.equal({
      repo: [0, 0, 40],
      db: [0, 40, 0],
      cache: [0, 20, 0],
    });
    expect([failure.profile.criticalPath, Object.keys(failure)]).to.deep.equal([
      ['db', 'repo'],
      [],
    ]);
  });

  it('sees a hot service, and nothing of another resolver', async () => {
    const other = createResolver().register('foreign').asFunction(work(1));
    app.register('leaf').asFunction(() => work(2)(other.resolve('foreign')));
    for (let round = 0; round < 100; round++) app.resolve('leaf');
    slow('top', 1, 'leaf').eager();
    expect(timesOf(await run())).to.deep.equal({ top: [0, 1, 3], leaf: [0, 3, 0] });
  });
});
