// React throws away a render that it has not committed, and tries again. That must not build without end.

import { expect } from 'chai';
import {
  createElement as h,
  lazy,
  Suspense,
  startTransition,
  use,
  useDeferredValue,
  useLayoutEffect,
  useMemo,
  useRef,
  useState,
} from 'react';
import { flushSync } from 'react-dom';
import { ResolverProvider, Scope, useService } from '../../src/react/index.ts';
import { gate, until } from '../support/helpers.js';
import { Boundary, onEachStage, Slow, sleep, Uses, Waits } from './stage.js';

const feed = h(Uses, { name: 'feed' });
const room = (id, ...children) =>
  h(Scope, { values: [['id', id]], fallback: 'loading' }, ...children);

/** Registers `feed`, which takes a moment to load. */
function withFeed(stage) {
  const load = () => stage.load('feed', sleep(5));
  stage.app.register('feed').asFunction(load).asScoped();
}

/** A lazy component that arrives after a build could have been repeated many times. */
const chunk = () => h(lazy(() => sleep(150).then(() => ({ default: () => '!' }))));

async function navigate(stage, ...children) {
  const show = (...page) => stage.render(h(Suspense, { fallback: 'outer' }, ...page));
  show('home');
  await stage.shows('home');
  startTransition(() => show(...children));
}

/** Renders a component again and again, which restarts any transition. */
function Clock() {
  const [, setTime] = useState(0);
  useLayoutEffect(() => {
    const timer = setInterval(() => setTime(performance.now()), 10);
    return () => clearInterval(timer);
  }, []);
  return null;
}

/** Scopes whose inputs are different in each render. */
const UNSTABLE = {
  'an inline setup': () => h(Scope, { setup: () => {}, fallback: 'loading' }, feed),
  'an inline object': () => room({}, feed),
  'a random value': () => room(Math.random(), feed),
};

onEachStage('a new Scope in a render that is thrown away', (it) => {
  for (const [sibling, make] of Object.entries({
    'a lazy chunk': chunk,
    'a sibling that calls use()': () => h(Waits, { promise: sleep(150).then(() => '!') }),
  })) {
    it(`builds at most twice while a transition waits for ${sibling}`, async (stage) => {
      stage.mostBuilds = 2;
      withFeed(stage);
      await navigate(stage, room(1, feed), make());
      await stage.shows('[feed]!');
    });
  }

  it('builds at most twice behind the fallback of an outer boundary', async (stage) => {
    stage.mostBuilds = 2;
    withFeed(stage);
    flushSync(() => stage.render(null));
    stage.render(h(Suspense, { fallback: 'outer' }, room(1, feed), chunk()));
    await stage.shows('[feed]!');
  });

  it('builds at most twice when a boundary inside it catches the wait', async (stage) => {
    stage.mostBuilds = 2;
    withFeed(stage);
    await navigate(stage, room(1, h(Uses), h(Suspense, null, feed)), chunk());
    await stage.shows('[chat 1][feed]!');
  });

  it('builds at most twice under useDeferredValue', async (stage) => {
    stage.mostBuilds = 2;
    withFeed(stage);
    const next = chunk();
    const Page = ({ id }) => (useDeferredValue(id) ? h('div', null, room(1, feed), next) : 'home');
    flushSync(() => stage.render(h(Suspense, null, h(Page, { id: 0 }))));
    stage.render(h(Suspense, null, h(Page, { id: 1 })));
    await stage.shows('[feed]!');
  });

  it('builds at most twice inside another new Scope', async (stage) => {
    stage.mostBuilds = 2;
    withFeed(stage);
    await navigate(stage, room(1, h(Uses), room(2, room(3, feed))), chunk());
    await stage.shows('[chat 1][feed]!');
  });

  it('builds at most twice while the Scope around it is loading', async (stage) => {
    stage.mostBuilds = 2;
    withFeed(stage);
    const load = () => stage.load('slow', sleep(150));
    stage.app.register('slow').asFunction(load).asScoped();
    stage.render(room(1, room(2, feed), h(Uses, { name: 'slow' })));
    await stage.shows('[feed][slow]');
  });

  it('builds at most twice for a component that waits for a promise of its service', async (stage) => {
    stage.mostBuilds = 2;
    const open = () => Object.assign(stage.make('store'), { loaded: sleep(5).then(() => 'data') });
    stage.app.register('store').asFunction(open).asScoped();
    const Data = () => use(useService('store').loaded);
    await navigate(stage, room(1, h(Data)), chunk());
    await stage.shows('data!');
  });

  it('builds at most five times if such a component has a boundary of its own', async (stage) => {
    stage.mostBuilds = 5;
    const open = () => Object.assign(stage.make('store'), { loaded: sleep(5).then(() => 'data') });
    stage.app.register('store').asFunction(open).asScoped();
    const Data = () => use(useService('store').loaded);
    await navigate(stage, room(1, h(Suspense, null, h(Data))), chunk());
    await stage.shows('data!');
  });

  for (const [name, label, mostBuilds] of [
    ['feed', 'feed', 2],
    ['chat', 'chat 1', 5],
  ]) {
    it(`limits the builds of ${name} while other updates restart the transition`, async (stage) => {
      stage.mostBuilds = mostBuilds;
      withFeed(stage);
      const show = (...page) =>
        stage.render([h(Clock, { key: 0 }), h(Suspense, { key: 1 }, ...page)]);
      flushSync(() => show('home'));
      startTransition(() => show(room(1, h(Uses, { name })), chunk()));
      await stage.shows(`[${label}]!`);
    });
  }

  for (const [input, Page] of Object.entries(UNSTABLE)) {
    it(`builds twice with ${input}`, async (stage) => {
      stage.mostBuilds = 2;
      withFeed(stage);
      await navigate(stage, h(Page), chunk());
      await stage.shows('[feed]!');
    });
  }

  it('shows the error of a failing service, after two builds', async (stage) => {
    stage.mostBuilds = 2;
    const refuse = () => sleep(5).then(() => Promise.reject(new Error('down')));
    const load = () => stage.load('feed', refuse());
    stage.app.register('feed').asFunction(load).asScoped();
    await navigate(stage, room(1, h(Boundary, null, feed)), chunk());
    await stage.shows('failed: down!');
  });

  it('mounts children that never wait together with their parent', async (stage) => {
    stage.mostBuilds = 5;
    withFeed(stage);
    const found = [];
    function Form() {
      const input = useRef(null);
      useLayoutEffect(() => void found.push(input.current?.tagName), []);
      return room(2, h('input', { ref: input }), h(Uses));
    }
    await navigate(stage, room(1, feed), h(Form), chunk());
    await stage.shows('[feed][chat 2]!');
    expect([...new Set(found)]).to.deep.equal(['INPUT']);
  });
});

onEachStage('sibling Scopes with equal values', (it) => {
  /** Gives a component that notes each service that it is ever given, and which component had it first. */
  function readerOn(stage) {
    withFeed(stage);
    const owners = new Map();
    return function Reader({ owner }) {
      const service = useService('feed');
      if (!owners.has(service)) owners.set(service, owner);
      if (owners.get(service) !== owner) stage.faults.push(`${owner} shares a service`);
      return feed;
    };
  }

  for (const [how, between] of Object.entries({ 'one turn': null, 'many turns': h(Slow) })) {
    it(`get one service each, in a list that is rendered in ${how}`, async (stage) => {
      stage.mostBuilds = 12;
      const Reader = readerOn(stage);
      const items = [1, 2, 3, 4, 5, 6].map((owner) =>
        h('li', { key: owner }, room(1, h(Reader, { owner })), between),
      );
      await navigate(stage, items, chunk());
      await stage.shows(`${'[feed]'.repeat(6)}!`);
      expect(stage.built.filter(({ users }) => users > 0)).to.have.length(6);
    });
  }

  it('get one service each, if one mounts while the other is held up', async (stage) => {
    stage.mostBuilds = 3;
    const Reader = readerOn(stage);
    const sibling = gate();
    const held = h(Suspense, null, room(1, h(Reader, { owner: 'held' })), h(Waits, sibling));
    flushSync(() => stage.render(h('div', null, null)));
    stage.render(h('div', null, held));
    await until(() => stage.built.length);
    stage.render(h('div', null, held, room(1, h(Reader, { owner: 'later' }))));
    await stage.shows('[feed]');
    sibling.open('!');
    await stage.shows('[feed]![feed]');
  });

  it('never take a scope from another React root', async (stage) => {
    stage.mostBuilds = 3;
    const Reader = readerOn(stage);
    const sibling = gate();
    stage.render([room(1, h(Reader, { owner: 1 })), h(Waits, sibling)].map(keyed));
    await until(() => stage.built.length);
    const element = document.createElement('div');
    const other = stage.client.createRoot(element, stage.options);
    other.render(stage.tree(room(1, h(Reader, { owner: 2 }))));
    await until(() => element.textContent === '[feed]');
    expect(stage.built.map(({ users }) => users > 0)).to.deep.equal([false, true]);
    sibling.open('!');
    await stage.shows('[feed]!');
    other.unmount();
  });
});

onEachStage('a Scope whose key changes before React has committed it', (it) => {
  /** Registers `feed`, which belongs to whoever is signed in when its build begins. */
  function withSession(stage) {
    const session = { user: 'first' };
    const load = () => stage.load(`feed of ${session.user}`, sleep(5));
    stage.app.register('feed').asFunction(load).asScoped();
    return session;
  }

  for (const [place, pageFor] of Object.entries({
    'on the Scope': (key) => h(Scope, { key }, feed),
    'on its parent': (key) => h('div', { key }, h(Scope, null, feed)),
    'beside values that stay the same': (key) => h(Scope, { key, values: [['id', 1]] }, feed),
  })) {
    it(`gets new services, with the key ${place}`, async (stage) => {
      const session = withSession(stage);
      await navigate(stage, pageFor('first'), h(Waits, gate()));
      await until(() => stage.built.length);
      session.user = 'second';
      startTransition(() => stage.render(h(Suspense, { fallback: 'outer' }, pageFor('second'))));
      await stage.shows('[feed of second]');
    });
  }
});

const keyed = (child, key) => h('div', { key }, child);

onEachStage('a mounted Scope in a transition', (it) => {
  for (const [input, Page] of Object.entries(UNSTABLE)) {
    it(`ends the transition though it has ${input}`, async (stage) => {
      stage.mostBuilds = 5;
      withFeed(stage);
      stage.render(h('div', null, h(Page), 1));
      await stage.shows('[feed]1');
      startTransition(() => stage.render(h('div', null, h(Page), 2)));
      await until(() => stage.text === '[feed]2' || stage.begun.length > 20);
      expect(stage.text).to.equal('[feed]2');
    });
  }

  it('keeps its children on screen while the user goes from one object to the next', async (stage) => {
    const rooms = [0, 1, 2, 3].map((number) => ({ number, ...gate() }));
    const load = ({ number, promise }) => stage.load(`feed ${number}`, promise);
    stage.app.register('feed').asFunction(load, ['id']).asScoped();
    rooms[0].open();
    stage.render(room(rooms[0], feed));
    await stage.shows('[feed 0]');
    for (const next of rooms.slice(1)) {
      startTransition(() => stage.render(room(next, feed)));
      await until(() => stage.buildsOf(`feed ${next.number}`));
      // The build of the last room ends after the user has moved on.
      rooms[next.number - 1].open();
      await sleep(30);
      expect(stage.text).to.equal('[feed 0]');
    }
    rooms[3].open();
    await stage.shows('[feed 3]');
  });
});

onEachStage('a provider in a render that is thrown away', (it) => {
  const MAKERS = {
    'useState(createApp)': (createApp) => useState(createApp)[0],
    'useMemo(createApp)': (createApp) => useMemo(createApp, []),
    'resolver={createApp()}': (createApp) => createApp(),
  };

  for (const [form, useApp] of Object.entries(MAKERS)) {
    function App({ stage, children }) {
      const resolver = useApp(() => stage.app.create({ attached: true }));
      return h(ResolverProvider, { resolver }, children);
    }
    const loads = async (stage, text) => {
      await until(() => stage.text === text || stage.begun.length > 20);
      expect(stage.text).to.equal(text);
    };

    it(`loads an async service with ${form} and no boundary`, async (stage) => {
      stage.mostBuilds = 3;
      withFeed(stage);
      stage.renderBare(h(stage.wrapper, null, h(App, { stage }, feed)));
      await loads(stage, '[feed]');
    });

    it(`loads with ${form} under a boundary, and under a provider that has waited`, async (stage) => {
      stage.mostBuilds = 5;
      withFeed(stage);
      const load = () => stage.load('config', sleep(5));
      stage.app.register('config').asFunction(load).asSingleton();
      const page = h('div', null, h(Uses, { name: 'config' }), h(App, { stage }, feed));
      stage.renderBare(h(Suspense, { fallback: 'outer' }, stage.tree(page)));
      await loads(stage, '[config][feed]');
    });

    it(`loads a Scope with ${form}, in a transition that waits for a chunk`, async (stage) => {
      stage.mostBuilds = 3;
      withFeed(stage);
      await navigate(stage, h(App, { stage }, room(1, feed)), chunk());
      await loads(stage, '[feed]!');
    });
  }

  it('loads again when a mounted component passes another createApp() in a transition', async (stage) => {
    stage.mostBuilds = 6;
    withFeed(stage);
    const App = ({ page }) =>
      h(ResolverProvider, { resolver: stage.app.create({ attached: true }) }, page);
    flushSync(() => stage.renderBare(h(stage.wrapper, null, h(App, { page: 'home' }))));
    startTransition(() => stage.renderBare(h(stage.wrapper, null, h(App, { page: feed }))));
    await until(() => stage.text === '[feed]' || stage.begun.length > 20);
    expect(stage.text).to.equal('[feed]');
  });

  it("keeps its children's state for another resolver, after a dropped transition", async (stage) => {
    const loading = gate();
    const load = () => stage.load('feed', loading.promise);
    stage.app.register('feed').asFunction(load).asScoped();
    const [dropped, next] = [1, 2].map(() => stage.app.create({ attached: true }));
    const show = (resolver, page) => stage.render(h('div', null, h('input'), page), { resolver });
    flushSync(() => show(stage.app, 'home'));
    const input = stage.element.querySelector('input');
    startTransition(() => show(dropped, feed));
    await until(() => stage.begun.length);
    startTransition(() => show(stage.app, 'back'));
    await stage.shows('back');
    loading.open();
    await until(() => stage.built.length);
    show(next, 'next');
    await stage.shows('next');
    expect(stage.element.querySelector('input')).to.equal(input);
  });

  it("builds a transient once, and shows the outer boundary's fallback", async (stage) => {
    const load = () => stage.load('feed', sleep(5));
    stage.app
      .register('feed')
      .asFunction(load)
      .onDispose((service) => service.dispose());
    stage.renderBare(h(Suspense, { fallback: 'outer' }, stage.tree(feed), chunk()));
    await stage.shows('outer');
    await stage.shows('[feed]!');
  });

  it("builds a Scope's service twice", async (stage) => {
    stage.mostBuilds = 2;
    withFeed(stage);
    await navigate(stage, stage.tree(room(1, feed)), chunk());
    await stage.shows('[feed]!');
  });
});
