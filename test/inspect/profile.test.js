import { expect } from 'chai';
import { createResolver } from '../../src/index.ts';
import { profile } from '../../src/inspect/index.ts';
import { measure } from '../../src/inspect/profile.ts';
import { toBars } from '../../src/tools/cli/bars.ts';
import { timelineOf } from '../../src/tools/cli/picture.ts';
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

  async function run(start = profile) {
    const result = start(app);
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

  it("counts a slow dependency's time as its own, and puts the longer parallel branch on the critical path", async () => {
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

  it('counts the wait for a dependency that is already being built and is resolved through $resolver', async () => {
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

  it('measures synchronous factories, decorators and start hooks', async () => {
    app.register('a').asFunction(work(50)).register('b').asFunction(work(1)).decorate('b', work(2));
    app
      .register('top')
      .asFunction(work(4), ['a', 'b'])
      .onStart(() => sleep(8));
    const result = await run();
    expect(timesOf(result)).to.deep.equal({ top: [0, 12, 53], a: [0, 50, 0], b: [50, 3, 0] });
    expect([result.total, result.criticalPath]).to.deep.equal([65, ['a', 'b', 'top']]);
  });

  it('rejects with the error of start(), whose profile property has the times up to the failure', async () => {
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

  it('measures a compiled service, and ignores the services of an unrelated resolver', async () => {
    const other = createResolver().register('foreign').asFunction(work(1));
    app.register('leaf').asFunction(() => work(2)(other.resolve('foreign')));
    for (let round = 0; round < 100; round++) app.resolve('leaf');
    slow('top', 1, 'leaf').eager();
    expect(timesOf(await run())).to.deep.equal({ top: [0, 1, 3], leaf: [0, 3, 0] });
  });

  const eager = (name, make, ...needs) => app.register(name).asFunction(make, needs).eager();
  const ownOf = ({ services }, wanted) => services.find(({ name }) => name === wanted).own;

  describe('beside code that blocks the thread', () => {
    const blockers = {
      'a sync factory': () => eager('cpu', work(400)),
      'an async factory, before its first await': () => eager('cpu', async () => work(400)()),
      'a factory whose dependency is async': () => {
        slow('config', 1);
        eager('cpu', work(400), 'config');
      },
      'the init hook of an async factory': () => slow('cpu', 1).eager().onInit(work(400)),
    };
    for (const [title, addBlocker] of Object.entries(blockers)) {
      it(`does not charge a short wait for ${title}`, async () => {
        slow('quick', 5).eager();
        addBlocker();
        const result = await run();
        expect(ownOf(result, 'quick')).to.be.at.most(5);
        expect(ownOf(result, 'cpu')).to.be.at.least(400);
        expect(result.criticalPath).to.include('cpu');
      });

      it(`charges in full a wait that outlasts ${title}`, async () => {
        slow('db', 500).eager();
        addBlocker();
        const result = await run();
        expect(ownOf(result, 'db')).to.equal(500);
        expect(result.criticalPath).to.deep.equal(['db']);
      });
    }

    it('puts each of several blockers on the critical path, in the order in which they ran', async () => {
      slow('quick', 5).eager();
      eager('first', work(200));
      eager('second', work(200));
      expect((await run()).criticalPath).to.deep.equal(['first', 'second', 'quick']);
    });

    it('does not charge a sync factory for code that blocks after an await', async () => {
      eager('quick', async () => ({}));
      eager('users', work(0), 'quick');
      eager('cpu', () => Promise.resolve().then(work(400)));
      const result = await run();
      expect(ownOf(result, 'users')).to.equal(0);
      expect(ownOf(result, 'cpu')).to.equal(400);
    });

    it('does not charge a service for another that got their shared dependency first', async () => {
      slow('config', 10);
      eager('cpu', work(400), 'config');
      slow('users', 100, 'config').eager();
      const result = await run();
      expect(timesOf(result).users).to.deep.equal([0, 100, 410]);
      expect(result.criticalPath).to.deep.equal(['config', 'cpu', 'users']);
    });

    it('charges an intercepted factory for its own wait', async () => {
      app.intercept((_, next) => next());
      slow('db', 100);
      slow('users', 30, 'db').eager();
      expect(timesOf(await run())).to.deep.equal({ users: [0, 30, 100], db: [0, 100, 0] });
    });
  });

  describe('when a dependency fails', () => {
    beforeEach(() => app.register('db').asFunction(() => Promise.reject(new Error('refused'))));
    const usersBar = async () =>
      timelineOf(await run(measure)).bars.find(({ label }) => label === 'users');
    const lookUp = (resolver) => sleep(10).then(() => resolver.resolveAsync('db'));
    const askers = {
      'its factory looks up': () => eager('users', lookUp, '$resolver'),
      'its init hook looks up': () =>
        eager('users', work(0)).onInit((_, resolver) => lookUp(resolver)),
      'is its property': () => eager('users', work(10)).withProperties().prop('db').ref('db'),
    };
    for (const [title, addUsers] of Object.entries(askers)) {
      it(`shows the time of a service that ran before the failure of one that ${title}`, async () => {
        addUsers();
        expect(await usersBar()).to.include({ own: 10, isSkipped: false, failure: undefined });
      });
    }

    it('says that an intercepted factory never ran, if its argument failed', async () => {
      app.intercept((_, next) => next());
      eager('users', work(10), 'db');
      expect(await usersBar()).to.include({ own: 0, isSkipped: true });
    });
  });

  describe('lists dependencies first on the critical path', () => {
    it('when a start hook fails before that of a dependent', async () => {
      slow('db', 50).onStart(() => sleep(20));
      eager('mq', work(0), 'db').onStart(() => sleep(9).then(() => Promise.reject(new Error())));
      eager('http', work(1), 'mq').onStart(() => sleep(30));
      expect((await rejectionOf(run())).profile.criticalPath).to.deep.equal(['db', 'mq', 'http']);
    });

    it('when a dependent has no start hook, and finds its dependency built', async () => {
      eager('mq', work(0)).onStart(() => sleep(100));
      slow('http', 50, 'mq').eager();
      expect((await run()).criticalPath).to.deep.equal(['mq', 'http']);
    });

    it('when the service between the two is not on the path', async () => {
      eager('mq', work(0)).onStart(() => sleep(100));
      eager('jobs', work(0), 'mq');
      slow('http', 50, 'jobs').onStart(() => sleep(10));
      expect((await run()).criticalPath).to.deep.equal(['mq', 'http']);
    });
  });

  describe('with hooks', () => {
    const quick = (name, ...needs) => app.register(name).asFunction(work(0), needs).eager();
    /** Each row's bar, in which a character is a fortieth of the total. */
    async function drawn() {
      const rows = toBars(timelineOf(await run(measure))).split('\n');
      return Object.fromEntries(
        rows.slice(1, -3).map((row) => [row.slice(2, 9).trim(), row.slice(31)]),
      );
    }
    const bar = (...parts) => parts.map((count, n) => '·█'[n % 2].repeat(count)).join('');

    it("draws a dependent's start hook after that of its dependency", async () => {
      quick('db').onStart(() => sleep(500));
      quick('web', 'db').onStart(() => sleep(300));
      expect(await drawn()).to.deep.equal({ db: bar(0, 25), web: bar(25, 15) });
    });

    it('draws sync start hooks of unrelated services in turn', async () => {
      quick('a').onStart(work(100));
      quick('b').onStart(work(300));
      expect(await drawn()).to.deep.equal({ a: bar(0, 10), b: bar(10, 30) });
    });

    it("draws a service's build and start hook as separate bars when a slower build comes between", async () => {
      slow('db', 100).onStart(() => sleep(100));
      slow('cache', 300).eager();
      expect((await drawn()).db).to.equal(bar(0, 10, 20, 10));
    });

    it('draws a factory before the wait for a property, and the init hook after', async () => {
      slow('db', 200);
      slow('web', 100).eager().onInit(work(100)).withProperties().prop('db').ref('db');
      expect((await drawn()).web).to.equal(bar(0, 10, 20, 10));
    });

    it('draws a failing start hook at the time when it ran', async () => {
      quick('db').onStart(() => sleep(300));
      quick('web').onStart(() => sleep(100).then(() => Promise.reject(new Error('in use'))));
      expect((await drawn()).web).to.equal(`${bar(30, 10)} failed`);
    });

    it("counts the time until a start hook's turn as waited", async () => {
      quick('db').onStart(() => sleep(500));
      quick('web', 'db').onStart(() => sleep(200));
      expect(timesOf(await run())).to.deep.equal({ db: [0, 500, 0], web: [0, 200, 500] });
    });

    it('orders a service on the critical path by its build or its start hook, whichever took longer', async () => {
      slow('cache', 100);
      quick('db').onStart(() => sleep(500));
      slow('web', 5, 'db', 'cache').onStart(() => sleep(200));
      expect((await run()).criticalPath).to.deep.equal(['cache', 'db', 'web']);
    });

    it('counts no time for a start hook that another registration of the same object runs', async () => {
      const server = { listen: () => sleep(100) };
      for (const name of ['a', 'b']) app.register(name).instance(server).onStart('listen');
      quick('c').onStart(() => sleep(300));
      expect(timesOf(await run()).b[1]).to.equal(0);
    });

    it('lists each registration of a repeated name on the critical path', async () => {
      app = createResolver({ strict: false });
      quick('job').onStart(() => sleep(100));
      quick('job').onStart(() => sleep(100));
      expect((await run()).criticalPath).to.deep.equal(['job', 'job']);
    });
  });
});
