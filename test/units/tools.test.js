// Units of work in validate, the graph, fork, shutdown and configs.

import { expect } from 'chai';
import { configure } from '../../src/config/index.ts';
import { runInScope, unitOfWork } from '../../src/http/index.ts';
import { createResolver as createFull } from '../../src/index.ts';
import { graph, toMermaid, validate, warnings } from '../../src/inspect/index.ts';
import { shutdown } from '../../src/node/index.ts';
import { fork } from '../../src/testing/index.ts';
import { fails, gate, rejectionOf, rejects, settled, thrownBy, tick } from '../support/helpers.js';
import { Ledger, runnerOf, warningsOf, withLedger } from '../support/ledger.js';
import { RESOLVERS } from '../support/resolvers.js';

class Routes {
  constructor(run) {
    this.run = run;
  }
}
class Orders {
  constructor(tx, actor) {
    this.place = () => tx.add(actor);
  }
}
const AS_GUEST = { values: [['actor', 'guest']] };

function shop(app, ledger = new Ledger()) {
  withLedger(app, ledger).register('actor').fromScope();
  app.register('orders').as(Orders, ['tx', 'actor']).asScoped();
  return app
    .register('routes')
    .as(Routes, [unitOfWork('orders')])
    .asSingleton();
}

for (const [title, createResolver] of Object.entries(RESOLVERS)) {
  describe(`the tools with units of work, in ${title}`, () => {
    const problemsOf = (app) => validate(app).map(({ code, path }) => [code, ...path]);

    it('validate accepts a singleton with a unitOfWork() dependency, in a root or in a child', () => {
      const app = shop(createResolver());
      const child = app
        .create()
        .register('own')
        .as(Routes, [unitOfWork('tx')])
        .asSingleton();
      expect(problemsOf(child)).to.deep.equal([]);
      expect(warnings(child)).to.deep.equal([]);
      expect(child.resolve('own')).to.be.instanceOf(Routes);
    });

    it('validate reports each missing dependency of a unit of work and of a transaction', () => {
      const app = createResolver()
        .register('routes')
        .as(Routes, [unitOfWork('orders', 'tx', 'mail')]);
      app.register('tx').asTransaction((db, use) => db.transaction(use), ['db']);
      expect(problemsOf(app)).to.deep.equal([
        ['ERR_NOT_REGISTERED', 'routes', 'orders'],
        ['ERR_NOT_REGISTERED', 'routes', 'mail'],
        ['ERR_NOT_REGISTERED', 'tx', 'db'],
      ]);
    });

    it('validate and graph find no cycle through a unit of work', () => {
      const app = shop(createResolver()).replace('orders').as(Orders, ['tx', 'routes']).asScoped();
      expect(problemsOf(app)).to.deep.equal([]);
      expect(graph(app).edges.filter(({ cycle }) => cycle)).to.deep.equal([]);
    });

    it('validate reports an afterCommit hook on a service that is not scoped', () => {
      const app = createResolver().register('mail').asFunction(Object, []).afterCommit('send');
      expect(problemsOf(app)).to.deep.equal([['ERR_LIFETIME', 'mail']]);
    });

    it("graph marks the edges of a unit of work, and shows only a transaction's listed dependencies", () => {
      const drawn = graph(shop(createResolver()));
      expect(drawn.edges.map(({ from, to, unit }) => [from, to, unit])).to.have.deep.members([
        ['routes', 'orders', true],
        ['orders', 'tx', undefined],
        ['orders', 'actor', undefined],
        ['tx', 'db', undefined],
      ]);
      expect(toMermaid(drawn)).to.include('-.->|unit of work|');
    });

    it("a fork's units use its mocks, even a mock added after the calling service was built", async () => {
      const [real, fake] = [new Ledger(), new Ledger()];
      const copy = fork(shop(createResolver(), real));
      const { run } = copy.resolve('routes');
      copy.mock('db', fake);
      await run((orders) => orders.place(), AS_GUEST);
      expect(fake.rows).to.deep.equal(['guest']);
      expect(real.log).to.deep.equal([]);
    });

    it('a fork can mock the transaction, and still runs afterCommit hooks', async () => {
      const log = [];
      const app = shop(createResolver()).replace('orders').as(Orders, ['tx', 'actor']).asScoped();
      app.afterCommit(() => log.push('after'));
      const copy = fork(app).mock('tx', { add: (row) => log.push(row) });
      await copy.resolve('routes').run((orders) => orders.place(), AS_GUEST);
      expect(log).to.deep.equal(['guest', 'after']);
    });
  });

  describe(`the error for a singleton that depends on a scope's service, in ${title}`, () => {
    const NEEDS = {
      'a fromScope() name': 'actor',
      'a transaction': 'tx',
      'a scoped class': 'orders',
    };
    for (const [what, name] of Object.entries(NEEDS)) {
      it(`suggests unitOfWork() or asScoped() for the singleton, and both fixes work for ${what}`, async () => {
        const app = shop(createResolver()).register('audit').as(Routes, [name]).asSingleton();
        const { message } = thrownBy(() => app.create().resolve('audit'));
        expect(message)
          .to.include("Give 'audit' a unitOfWork()")
          .and.include('asScoped() in place');
        expect(validate(app)[0].message).to.include("Give 'audit' a unitOfWork()");
        expect(validate(app.replace('audit').as(Routes, [name]).asScoped())).to.deep.equal([]);
        app
          .replace('audit')
          .as(Routes, [unitOfWork(name)])
          .asSingleton();
        expect(await app.resolve('audit').run(Boolean, AS_GUEST)).to.equal(true);
      });
    }

    it('does not suggest asScoped() for an eager singleton, which cannot be scoped', () => {
      const app = shop(createResolver()).register('audit').as(Routes, ['actor']).eager();
      const { message } = fails(() => app.resolve('audit'), 'ERR_LIFETIME');
      expect(message).to.include('unitOfWork()').and.not.include('asScoped');
    });

    it("suggests unitOfWork() for a child's singleton too", () => {
      const child = shop(createResolver()).create();
      child.register('audit').as(Routes, ['tx']).asSingleton();
      child.register('greeter').as(Routes, ['actor']).asSingleton();
      const advised = validate(child).filter(({ message }) => message.includes('unitOfWork()'));
      expect(advised.map(({ path }) => path[0])).to.have.members(['audit', 'greeter']);
    });
  });
}

describe('units of work in the full resolver', () => {
  let ledger;
  let app;
  beforeEach(() => {
    ledger = new Ledger();
    app = withLedger(createFull(), ledger);
    app
      .register('pool')
      .instance({})
      .onDispose(() => ledger.log.push('pool closed'));
  });

  it('are awaited by shutdown(), along with the units that their afterCommit hooks start', async () => {
    const slow = gate();
    const run = runnerOf(app, 'tx');
    app.register('mail').asFunction(Object, ['tx']).asScoped();
    app.afterCommit(() => void run(tick));
    const running = runnerOf(app, 'mail')(() => slow.promise);
    const stopping = shutdown(app);
    await tick();
    slow.open();
    await settled(Promise.all([running, stopping]));
    expect(ledger.log).to.deep.equal(['begin', 'commit', 'begin', 'commit', 'pool closed']);
  });

  describe('that a worker starts one after the other', () => {
    let run;
    beforeEach(() => {
      run = runnerOf(app, 'tx');
    });
    const JOBS = {
      units: (work) => run(work),
      'jobs of runInScope()': (work) => runInScope(app, (job) => job.resolveAsync('tx').then(work)),
    };
    async function awaitPromises(count) {
      for (let left = count; left > 0; left--) await undefined;
    }
    const startWorker = (dispose) =>
      app
        .register('worker')
        .asFunction(() => ({ dispose }), ['db'])
        .asSingleton()
        .resolve('worker');

    // The gap decides at which step of the shutdown the next job starts.
    for (const gap of [0, 1, 2, 3, 4, 5, 20]) {
      for (const [kind, runJob] of Object.entries(JOBS)) {
        it(`are all stored if the worker's disposer awaits them, as ${kind} ${gap} microtasks apart`, async () => {
          async function drain() {
            for (const row of [1, 2, 3]) {
              await runJob((tx) => tick().then(() => tx.add(row)));
              await awaitPromises(gap);
            }
          }
          const drained = drain();
          startWorker(() => drained);
          await settled(Promise.all([drained, shutdown(app)]));
          expect(ledger.rows).to.deep.equal([1, 2, 3]);
          expect(ledger.log.at(-1)).to.equal('pool closed');
        });
      }
    }

    it("do not keep shutdown() from reaching the disposer that stops the worker's loop", async () => {
      let left = 1000;
      let isStopped = false;
      async function loop() {
        while (!isStopped && left-- > 0) await runInScope(app, tick).then(() => awaitPromises(5));
      }
      const looping = loop();
      startWorker(() => {
        isStopped = true;
        return looping;
      });
      await settled(shutdown(app));
      expect(left).to.be.above(990);
    });
  });

  it('are rolled back and reject if shutdown() times out', async () => {
    const slow = gate();
    const running = runnerOf(app, 'tx')(() => slow.promise);
    await rejectionOf(shutdown(app, { timeout: 20 }));
    slow.open();
    await rejects(running, 'ERR_LIFETIME', { message: 'A shutdown disposed the scope' });
    expect(ledger.log).to.deep.equal(['begin', 'rollback', 'pool closed']);
  });

  it('reject with an error saying that the data may be stored if shutdown() times out during COMMIT', async () => {
    const [committing, slow] = [gate(), gate()];
    ledger.commit = () => committing.open() ?? slow.promise;
    const rejection = rejects(
      runnerOf(app, 'tx')((tx) => tx.add('order')),
      'ERR_LIFETIME',
      {
        message: 'may have stored',
      },
    );
    await committing.promise;
    await warningsOf(() => rejectionOf(shutdown(app, { timeout: 20 })));
    slow.open();
    await settled(rejection);
    await tick();
    expect(ledger.rows).to.deep.equal(['order']);
  });

  it('may call shutdown(), which does not wait for its caller', async () => {
    const run = runnerOf(app);
    await settled(run(() => run(() => shutdown(app))));
    expect(ledger.log).to.deep.equal(['pool closed']);
  });

  it("make start() run their dependencies' start hooks before that of the service which runs them", async () => {
    const started = [];
    app
      .register('worker')
      .as(Routes, [unitOfWork('job')])
      .onStart(() => started.push('worker'));
    app.register('job').asFunction(Object, ['schema']).asScoped();
    app
      .register('schema')
      .asFunction(Object, [])
      .onStart(() => started.push('schema'));
    await app.start();
    expect(started).to.deep.equal(['schema', 'worker']);
  });

  it('work in $inject, in an array for invoke(), and with a decorated transaction', async () => {
    app.decorate('tx', (tx) => ({ add: (row) => tx.add(`${row}!`) }), []);
    const annotated = Object.assign((run) => run((tx) => tx.add('a')), {
      $inject: [unitOfWork('tx')],
    });
    await app.invoke(annotated);
    await app.invoke([unitOfWork('tx'), (run) => run((tx) => tx.add('b'))]);
    expect(ledger.rows).to.deep.equal(['a!', 'b!']);
    expect(app.dependenciesOf(annotated)).to.deep.equal(['tx']);
  });

  it('get their transaction through an interceptor', async () => {
    app.intercept((_, next) => next());
    await runnerOf(app, 'tx')((tx) => tx.add('row'));
    expect(ledger.rows).to.deep.equal(['row']);
  });

  it('run the afterCommit hook of a config, with its arguments', async () => {
    class Mail {
      send = (text) => ledger.log.push(text);
    }
    const afterCommit = { method: 'send', args: ['sent'] };
    const mail = { class: 'Mail', lifetime: 'scoped', afterCommit };
    configure(app, { services: { mail } }, { types: { Mail } });
    await runnerOf(app, 'mail', 'tx')(Boolean);
    expect(ledger.log).to.deep.equal(['begin', 'commit', 'sent']);

    const services = { other: { class: 'Mail', afterCommit: 'send' } };
    fails(() => configure(app, { services }, { types: { Mail } }), 'ERR_CONFIG', {
      message: ['afterCommit', 'only a scoped service is committed'],
    });
  });
});
