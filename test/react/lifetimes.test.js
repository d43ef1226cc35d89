import { expect } from 'chai';
import { Activity, createElement as h, Suspense, startTransition, useState } from 'react';
import { flushSync } from 'react-dom';
import { Scope, useService } from '../../src/react/index.ts';
import { gate, tick, until } from '../support/helpers.js';
import { Boundary, onEachStage, Uses, Waits } from './stage.js';

const room = (id, ...children) =>
  h(Scope, { values: [['id', id]], fallback: h('i', null, 'loading') }, ...children);
const chat = h(Uses);
const feed = h(Uses, { name: 'feed' });

/** Registers an async `feed`, and gives the gate of each build as it begins. */
function withFeed(stage) {
  const gates = [];
  function load(id, chat, signal) {
    const loading = gate();
    gates.push(loading);
    signal.addEventListener('abort', () => loading.fail(signal.reason));
    return stage.load(`feed ${id}`, loading.promise, chat);
  }
  stage.app.register('feed').asFunction(load, ['id', 'chat', '$signal']).asScoped();
  return async (index) => {
    await until(() => gates[index]);
    return gates[index];
  };
}

onEachStage('a Scope', (it) => {
  it('builds once, keeps its child for equal values, and disposes it on unmount', async (stage) => {
    stage.render(room(1, chat));
    await stage.shows('[chat 1]');
    stage.render(room(1, chat, chat));
    await stage.shows('[chat 1][chat 1]');
    stage.render(null);
    await stage.hasOpen('db');
    expect(stage.labels()).to.deep.equal(['db', 'chat 1']);
  });

  it('gives a new child, and new state, for other values, another setup or another parent', async (stage) => {
    stage.mostBuilds = 3;
    let mounts = 0;
    const states = new Set();
    function Counts() {
      const [state] = useState(() => ++mounts);
      states.add(useService('chat'));
      return h('b', { title: state });
    }
    const setups = [() => {}, () => {}];
    const other = stage.app.create({ attached: true });
    const titles = new Set();
    for (const [id, setup, resolver] of [
      [1, setups[0], stage.app],
      [2, setups[0], stage.app],
      [2, setups[1], stage.app],
      [2, setups[1], other],
    ]) {
      const tree = h(Scope, { values: [['id', id]], setup }, h(Counts), chat);
      flushSync(() => stage.render(tree, { resolver }));
      titles.add(stage.element.querySelector('b').title);
      await stage.hasOpen('db', `chat ${id}`);
    }
    expect([states.size, titles.size]).to.deep.equal([4, 4]);
  });

  it('keeps siblings apart, also with equal values', async (stage) => {
    stage.mostBuilds = 2;
    stage.render(h('div', null, room(1, chat), room(1, chat)));
    await stage.hasOpen('db', 'chat 1', 'chat 1');
    stage.render(h('div', null, room(1, chat)));
    await stage.hasOpen('db', 'chat 1');
    expect(stage.built[1].isClosed).to.equal(false);
  });

  it("shares an outer scope's singleton, and closes the inner scope first", async (stage) => {
    stage.mostBuilds = 2;
    const outer = (scope) =>
      scope
        .register('room')
        .asFunction(() => stage.make('room'))
        .asSingleton();
    stage.app
      .register('thread')
      .asFunction((shared) => stage.make('thread', shared), ['room'])
      .asScoped()
      .onDispose((thread) => tick().then(thread.dispose));
    const inner = h(Scope, null, h(Uses, { name: 'thread' }));
    stage.render(h(Scope, { setup: outer }, h(Uses, { name: 'room' }), inner, inner));
    await stage.shows('[room][thread][thread]');
    stage.render(null);
    await stage.hasOpen();
    expect(stage.closed).to.deep.equal(['thread', 'thread', 'room']);
  });

  it('gives the same transient to each render, and a service with a then method as it is', async (stage) => {
    stage.mostBuilds = 2;
    const then = () => stage.faults.push('then() was called');
    class Query {
      constructor() {
        Object.assign(this, { ...stage.make('query'), then });
        stage.built.pop();
      }
    }
    const opened = withFeed(stage);
    stage.app.register('query').as(Query, ['feed']).register('now').as(Query, []);
    const seen = new Set();
    function Reads() {
      seen.add(useService('now')).add(useService('query'));
      return 'read';
    }
    stage.render(room(1, h(Reads)));
    (await opened(0)).open();
    await stage.shows('read');
    flushSync(() => stage.render(room(1, h(Reads))));
    expect([...seen].map((each) => each instanceof Query)).to.deep.equal([true, true]);
  });

  it('leaves its values to their owner, and registers nothing on the resolver', async (stage) => {
    const given = stage.make('given');
    stage.render(h(Scope, { values: [['given', given]] }, h(Uses, { name: 'given' })));
    await stage.shows('[given]');
    expect(stage.app.contains('given')).to.equal(false);
    stage.root.unmount();
    await stage.app.disposeAsync();
    expect(stage.open()).to.deep.equal(['given']);
    given.dispose();
  });

  for (const [where, tree] of Object.entries({
    'by itself': room(1, feed),
    'with a boundary inside': room(1, h(Suspense, { fallback: 'loading' }, feed)),
    'with a boundary above': h(Suspense, { fallback: 'outer' }, room(1, feed)),
  })) {
    it(`waits for an async service ${where}, and builds it once`, async (stage) => {
      const opened = withFeed(stage);
      stage.render(tree, { abandonAfter: 50 });
      await stage.shows('loading');
      await new Promise((done) => setTimeout(done, 80));
      (await opened(0)).open();
      await stage.shows('[feed 1]');
      expect(stage.labels()).to.deep.equal(['db', 'chat 1', 'feed 1']);
    });
  }

  it('aborts what is loading when it is left, and reports nothing', async (stage) => {
    const opened = withFeed(stage);
    stage.render(room(1, feed));
    await stage.shows('loading');
    stage.render('gone');
    const reason = await (await opened(0)).promise.catch((error) => error);
    await stage.hasOpen('db');
    expect([reason.name, stage.reported, stage.caught]).to.deep.equal(['AbortError', [], []]);
  });

  it('keeps the last child for as long as its components hide behind the fallback', async (stage) => {
    const opened = withFeed(stage);
    stage.render(room(1, feed));
    (await opened(0)).open();
    await stage.shows('[feed 1]');
    stage.render(room(2, feed));
    await stage.shows('loading');
    expect(stage.open()).to.include('feed 1');
    (await opened(1)).open();
    await stage.hasOpen('db', 'chat 2', 'feed 2');
  });

  it('disposes what a render built that a sibling held up, and then shows live services', async (stage) => {
    stage.mostBuilds = 3;
    const sibling = gate();
    const tree = h(Suspense, { fallback: 'outer' }, room(1, chat), h(Waits, sibling));
    stage.render(tree, { abandonAfter: 400 });
    await until(() => stage.built.length > 1);
    await stage.hasOpen('db');
    sibling.open('!');
    await stage.shows('[chat 1]!');
    await stage.hasOpen('db', 'chat 1');
  });

  it('shows the old children during a transition, and builds the next ones once', async (stage) => {
    const opened = withFeed(stage);
    stage.render(room(1, feed));
    (await opened(0)).open();
    await stage.shows('[feed 1]');
    startTransition(() => stage.render(room(2, feed)));
    const loading = await opened(1);
    await tick();
    expect(stage.text).to.equal('[feed 1]');
    loading.open();
    await stage.shows('[feed 2]');
    await stage.hasOpen('db', 'chat 2', 'feed 2');
    expect(stage.built).to.have.length(5);
  });

  it('disposes the child of a transition that is dropped', async (stage) => {
    const never = h(Waits, gate());
    const props = { abandonAfter: 50 };
    stage.render(room(1, chat), props);
    await stage.shows('[chat 1]');
    startTransition(() => stage.render(room(2, chat, never), props));
    await until(() => stage.labels().includes('chat 2'));
    startTransition(() => stage.render(room(1, chat, '!'), props));
    await stage.shows('[chat 1]!');
    await stage.hasOpen('db', 'chat 1');
    expect(stage.labels()).to.deep.equal(['db', 'chat 1', 'chat 2']);
  });

  it('ends a transition whose service takes longer than abandonAfter', async (stage) => {
    stage.mostBuilds = 5;
    const load = (id) =>
      new Promise((done) => setTimeout(() => done(stage.make(`feed ${id}`)), 90));
    stage.app.register('feed').asFunction(load, ['id']).asScoped();
    stage.render(room(1, chat), { abandonAfter: 20 });
    await stage.shows('[chat 1]');
    startTransition(() => stage.render(room(2, feed), { abandonAfter: 20 }));
    await stage.shows('[feed 2]');
    await stage.hasOpen('db', 'feed 2');
    expect(stage.closed).to.include('feed 2');
  });

  it('gives live services to a render that is itself slower than abandonAfter', async (stage) => {
    stage.mostBuilds = 5;
    function Slow() {
      for (const end = performance.now() + 6; performance.now() < end; );
      return null;
    }
    const slow = Array.from({ length: 10 }, () => h(Slow));
    const props = { abandonAfter: 10 };
    stage.render('first', props);
    await stage.shows('first');
    startTransition(() => stage.render(room(1, chat, ...slow, room(2, chat), chat), props));
    await stage.shows('[chat 1][chat 2][chat 1]');
    await stage.hasOpen('db', 'chat 1', 'chat 2');
    expect(stage.closed).to.include('chat 1');
    startTransition(() => stage.render(room(3, chat, ...slow, chat), props));
    await stage.shows('[chat 3][chat 3]');
    await stage.hasOpen('db', 'chat 3');
    expect(stage.closed).to.include('chat 3');
  });

  it('lives on while an <Activity> hides it, and ends when that is removed', async (stage) => {
    const show = (mode) =>
      stage.render(h(Activity, { mode }, room(1, chat)), { abandonAfter: 200 });
    show('hidden');
    await until(() => stage.element.textContent);
    await new Promise((done) => setTimeout(done, 250));
    for (const mode of ['visible', 'hidden', 'visible', 'hidden']) {
      show(mode);
      await stage.shows(mode === 'hidden' ? '' : '[chat 1]');
    }
    expect(stage.open()).to.deep.equal(['db', 'chat 1']);
    stage.render(null);
    await stage.hasOpen('db');
    expect(stage.built).to.have.length(2);
  });

  for (const kind of ['sync', 'async']) {
    it(`throws a failed ${kind} build to the boundary once, and builds again on a retry`, async (stage) => {
      let tries = 0;
      function connect() {
        if (++tries < 3) throw new Error(`down ${tries}`);
        return stage.make('feed');
      }
      const provider = kind === 'sync' ? connect : () => tick().then(connect);
      stage.app.register('feed').asFunction(provider).asScoped();
      flushSync(() => stage.render(room(1)));
      stage.render(room(1, h(Boundary, null, feed)));
      for (const text of ['failed: down 1', 'failed: down 2']) {
        await stage.shows(text);
        flushSync(() => stage.element.querySelector('button').click());
      }
      await stage.shows('[feed]');
      expect([tries, stage.caught.length]).to.deep.equal([3, 2]);
    });
  }

  it('stops building a service that fails under several boundaries of a slow render', async (stage) => {
    let tries = 0;
    const connect = () => tick().then(() => Promise.reject(new Error(`down${++tries && ''}`)));
    stage.app.register('feed').asFunction(connect).asScoped();
    function Slow() {
      for (const end = performance.now() + 8; performance.now() < end; );
      return null;
    }
    const guarded = h(Boundary, null, feed);
    stage.render(room(1, guarded, guarded, h(Slow), h(Slow), h(Slow)));
    await stage.shows('failed: downfailed: down');
    expect(tries).to.be.within(1, 4);
  });

  it('is disposed when a boundary above it takes its place', async (stage) => {
    stage.mostBuilds = 2;
    const opened = withFeed(stage);
    stage.render(h(Boundary, null, room(1, feed)));
    (await opened(0)).fail(new Error('down'));
    await stage.shows('failed: down');
    await stage.hasOpen('db');
    stage.element.querySelector('button').click();
    (await opened(1)).open();
    await stage.shows('[feed 1]');
  });

  it('gives a failed disposal to onError, or else to reportError', async (stage) => {
    stage.app.register('bad').asFunction(Object, []).asScoped();
    stage.app.onDispose(() => Promise.reject(new Error('stuck')));
    const Bad = () => useService('bad') && 'bad';
    const uncaught = [];
    globalThis.reportError = (error) => uncaught.push(error);
    try {
      for (const props of [{}, { onError: undefined }]) {
        flushSync(() => stage.render(room(1, h(Bad)), props));
        flushSync(() => stage.render(null, props));
      }
      await until(() => uncaught.length);
    } finally {
      delete globalThis.reportError;
    }
    const messages = (errors) => errors.map(({ errors: [cause] }) => cause.message);
    expect([stage.reported, uncaught].map(messages)).to.deep.equal([['stuck'], ['stuck']]);
  });

  it('says what is wrong: no provider, a disposed resolver, or bad props', async (stage) => {
    const db = h(() => useService('db').label);
    const trees = [
      [db, 'useService() has no resolver. Put <ResolverProvider'],
      [room(1), 'Scope() has no resolver'],
      [stage.tree(db, { resolver: {} }), 'ResolverProvider() expects a resolver'],
      [stage.tree(db, { abandonAfter: '1s' }), 'expects milliseconds as abandonAfter'],
      [stage.tree(h(Scope, { values: ['id', 1] })), 'expects a list of pairs'],
      [stage.tree(h(Scope, { values: [['id', undefined]] })), "Scope() for 'id' expects"],
      [stage.tree(h(Scope, { setup: async () => {} })), 'cannot wait for setup'],
    ];
    for (const [key, [tree, message]] of trees.entries()) {
      flushSync(() => stage.renderBare(h(Boundary, { key }, tree)));
      expect(stage.text).to.include(message);
    }
    const Db = () => useService('db').label;
    const show = (key) =>
      flushSync(() => stage.renderBare(h(Boundary, { key }, stage.tree(h(Db)))));
    show('mounted');
    await stage.app.disposeAsync();
    for (const key of ['mounted', 'new']) {
      show(key);
      expect(stage.text).to.match(/^failed: .*was disposed/);
    }
  });
});
