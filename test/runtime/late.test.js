// Whatever ends late is closed then, before what it needs.

import { expect } from 'chai';
import { shutdown } from '../../src/node/index.ts';
import { box, gate, rejects, settled, tick } from '../support/helpers.js';
import { createResolver } from '../support/subject.js';

describe('work that outlasts a timeout or fails in the background', () => {
  let log;
  beforeEach(() => {
    log = [];
  });
  const note = (text) => () => void log.push(text);
  const slowly = (text) => () => tick().then(note(text));
  async function turns() {
    for (let count = 0; count < 5; count++) await tick();
  }

  it('a start hook that finishes after shutdown has its service paused and disposed @full', async () => {
    const listening = gate();
    const app = box(createResolver(), 'server').onStart(() =>
      listening.promise.then(note('listens')),
    );
    await rejects(
      app.onPause(slowly('stopped')).onDispose(note('closed')).start({ timeout: 5 }),
      'ERR_TIMEOUT',
    );
    await settled(shutdown(app));
    log.length = 0;
    listening.open();
    await turns();
    expect(log).to.deep.equal(['listens', 'stopped', 'closed']);
  });

  for (const [where, lifetime] of [
    ['one resolver', 'asSingleton'],
    ['a scope and its root', 'asScoped'],
  ]) {
    for (const outcome of ['open', 'fail']) {
      it(`a late service is disposed before the late pool that it uses, in ${where} (${outcome}) @full`, async () => {
        const [pool, repo] = [gate(), gate()];
        const app = createResolver()
          .register('pool')
          .asFunction(() => pool.promise)
          .asSingleton()
          .onDispose(note('pool'));
        app
          .register('repo')
          .asFunction(() => ({}), ['pool'])
          [lifetime]()
          .onInit(() => repo.promise)
          .onDispose(slowly('repo'));
        const child = app.create();
        child.resolveAsync('repo').catch(() => {});
        for (const each of [child, app]) await each.disposeAsync({ timeout: 5 }).catch(() => {});
        pool.open({});
        await turns();
        repo[outcome]();
        await turns();
        expect(log).to.deep.equal(['repo', 'pool']);
      });
    }
  }

  it('shutdown() with a timeout does not wait again for a build that start() gave up on @full', async () => {
    const app = createResolver()
      .register('db')
      .asFunction(() => gate().promise)
      .eager();
    await rejects(app.start({ timeout: 5 }), 'ERR_TIMEOUT');
    await settled(shutdown(app, { timeout: 60_000 }));
    expect(app.names()).to.deep.equal([]);
  });

  it('disposeAsync() reports at most 100 earlier errors of dispose hooks', async () => {
    const fail = () => Promise.reject(new Error('down'));
    const app = createResolver()
      .register('db')
      .asFunction(() => ({}))
      .asSingleton()
      .onInit(fail)
      .onDispose(fail);
    for (let count = 0; count < 1000; count++)
      await app
        .create()
        .resolveAsync('db')
        .then(expect.fail, () => {});
    const { errors } = await rejects(app.disposeAsync(), 'ERR_DISPOSE', { message: 'down' });
    expect(errors).to.have.length(100);
  });
});
