import { expect } from 'chai';
import * as server from 'fluent-di/react';
import { createElement as h, Suspense, useState } from 'react';
import { flushSync } from 'react-dom';
import * as client from '../../src/react/index.ts';
import { gate, until } from '../support/helpers.js';
import { onEachStage, sleep, stream, Uses, Waits } from './stage.js';

// A server and a browser each have their own copy of the binding, and React warns if they share a context.
function page(binding, id) {
  const feed = h(Uses, { name: 'feed', binding });
  return h('main', null, h(binding.Scope, { values: [['id', id]], fallback: 'loading' }, feed));
}

onEachStage('a Scope on a server', (it) => {
  it("streams two requests at once, and ends each scope with its request's resolver", async (stage) => {
    const gates = { a: gate(), b: gate() };
    const load = (id, chat) => gates[id].promise.then(() => stage.make(`feed ${id}`, chat));
    stage.app.register('feed').asFunction(load, ['id', 'chat']).asScoped();
    const [a, b] = ['a', 'b'].map((id) => {
      const resolver = stage.app.create();
      return {
        resolver,
        html: stream(stage.tree(page(server, id), { resolver, abandonAfter: 1 }, server)),
      };
    });
    await stage.hasOpen('db', 'chat a', 'chat b');
    await new Promise((done) => setTimeout(done, 20));
    gates.b.open();
    expect(await b.html)
      .to.include('loading')
      .and.include('[feed b]');
    await b.resolver.disposeAsync();
    expect(stage.open()).to.deep.equal(['db', 'chat a']);
    gates.a.open();
    expect(await a.html).to.include('[feed a]');
    await a.resolver.disposeAsync();
    expect(stage.closed).to.deep.equal(['feed b', 'chat b', 'feed a', 'chat a']);
  });

  it('hydrates what the server has rendered, and keeps its elements', async (stage) => {
    stage.mostBuilds = 2;
    let loading = { promise: Promise.resolve() };
    const load = (id) => loading.promise.then(() => stage.make(`feed ${id}`));
    stage.app.register('feed').asFunction(load, ['id']).asScoped();
    const resolver = stage.app.create();
    stage.element.innerHTML = await stream(
      stage.tree(page(server, 1), { resolver }, server),
      'onAllReady',
    );
    await resolver.disposeAsync();
    const served = stage.element.querySelector('p');

    loading = gate();
    const tree = stage.tree(page(client, 1), { abandonAfter: 200 });
    stage.root = stage.client.hydrateRoot(stage.element, tree, stage.options);
    await new Promise((done) => setTimeout(done, 300));
    expect(stage.text).to.equal('[feed 1]');
    loading.open();
    await until(() => stage.built[1]?.users === 2);
    expect([stage.built.length, stage.built[1].users]).to.deep.equal([2, 2]);
    expect(stage.element.querySelector('p')).to.equal(served);
  });

  it('gives each request its own scope, also with one resolver and equal values', async (stage) => {
    stage.mostBuilds = 4;
    const load = () => stage.load('feed', sleep(20)).then((feed) => numbered(stage, feed));
    stage.app.register('feed').asFunction(load).asScoped();
    const pages = [];
    for (let request = 0; request < 4; request++) {
      pages.push(stream(stage.tree(page(server, 1), {}, server), 'onAllReady'));
      await sleep(8);
    }
    const feeds = (await Promise.all(pages)).map((html) => html.match(/feed \d/)[0]);
    expect(feeds).to.deep.equal(['feed 1', 'feed 2', 'feed 3', 'feed 4']);
  });

  it('renders one request after another, each with a resolver that a component makes', async (stage) => {
    stage.mostBuilds = 4;
    withFeed(stage, () => sleep(1));
    for (let request = 0; request < 4; request++)
      expect(await stream(h(OwnResolver, { stage, binding: server }))).to.include('[feed]');
  });
});

const numbered = (stage, service) =>
  Object.assign(service, { label: `feed ${stage.built.length}` });

function withFeed(stage, wait) {
  stage.app
    .register('feed')
    .asFunction(() => stage.load('feed', wait()))
    .asScoped();
}

function OwnResolver({ stage, binding }) {
  const [resolver] = useState(() => stage.app.create({ attached: true }));
  const feed = h(Uses, { name: 'feed', binding });
  return h('main', null, h(binding.ResolverProvider, { resolver }, feed));
}

async function serve(stage, children) {
  const resolver = stage.app.create();
  stage.element.innerHTML = await stream(stage.tree(children, { resolver }, server), 'onAllReady');
  await resolver.disposeAsync();
  return stage.element.querySelector('p');
}

const isHydrated = (stage) => stage.built.at(-1).users === 2;

onEachStage('hydration', (it) => {
  const feed = h(Uses, { name: 'feed' });
  const same = page(client, 1);
  for (const [change, treeOf] of Object.entries({
    'an inline onError': (stage) => stage.tree(same, { onError: () => {} }),
    'another abandonAfter': (stage, n) =>
      stage.tree(same, { onError: undefined, abandonAfter: 5000 + n }),
    'equal values for the Scope': (stage) =>
      stage.tree(
        h('main', null, h(client.Scope, { values: [['id', 1]], fallback: 'loading' }, feed)),
        { onError: undefined },
      ),
  })) {
    it(`keeps the server's HTML through a render with ${change}`, async (stage) => {
      stage.mostBuilds = 2;
      let loading = { promise: undefined };
      withFeed(stage, () => loading.promise);
      const served = await serve(stage, page(server, 1));
      loading = gate();
      stage.root = stage.client.hydrateRoot(stage.element, treeOf(stage, 0), stage.options);
      await until(() => stage.buildsOf('feed') === 2);
      flushSync(() => stage.root.render(treeOf(stage, 1)));
      await sleep(20);
      expect(stage.text).to.equal('[feed]');
      loading.open();
      await until(() => isHydrated(stage));
      expect(stage.element.querySelector('p')).to.equal(served);
    });
  }

  it('builds once in the client while a sibling of the Scope is loading', async (stage) => {
    stage.mostBuilds = 2;
    withFeed(stage, () => sleep(5));
    const beside = (binding, promise) =>
      h(Suspense, null, page(binding, 1), h('b', null, h(Waits, { promise })));
    const served = await serve(stage, beside(server, Promise.resolve('!')));
    const tree = stage.tree(
      beside(
        client,
        sleep(100).then(() => '!'),
      ),
    );
    stage.root = stage.client.hydrateRoot(stage.element, tree, stage.options);
    await until(() => isHydrated(stage));
    expect(stage.element.querySelector('p')).to.equal(served);
  });

  it('names the fix for a resolver that is made in each try, and loads all the same', async (stage) => {
    // One of them is on the server.
    stage.mostBuilds = 6;
    withFeed(stage, () => sleep(5));
    stage.element.innerHTML = await stream(h(OwnResolver, { stage, binding: server }));
    const causes = [];
    const onRecoverableError = (error) => causes.push(error.cause.message);
    const tree = h(stage.wrapper, null, h(OwnResolver, { stage, binding: client }));
    stage.root = stage.client.hydrateRoot(stage.element, tree, { onRecoverableError });
    await until(() => isHydrated(stage) || stage.begun.length > 20);
    expect(causes).to.deep.equal([
      'ResolverProvider() gets a new resolver in each try to hydrate. Make it outside the component.',
    ]);
    expect(isHydrated(stage)).to.equal(true);
  });
});
