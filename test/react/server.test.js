import { PassThrough } from 'node:stream';
import { text } from 'node:stream/consumers';
import { expect } from 'chai';
import * as server from 'fluent-di/react';
import { createElement as h } from 'react';
import { renderToPipeableStream } from 'react-dom/server';
import * as client from '../../src/react/index.ts';
import { gate, until } from '../support/helpers.js';
import { onEachStage, Uses } from './stage.js';

// A server and a browser each have their own copy of the binding, and React warns if they share a context.
function page(binding, id) {
  const feed = h(Uses, { name: 'feed', binding });
  return h('main', null, h(binding.Scope, { values: [['id', id]], fallback: 'loading' }, feed));
}

function stream(tree, when = 'onShellReady') {
  const out = new PassThrough();
  const { pipe } = renderToPipeableStream(tree, { [when]: () => pipe(out) });
  return text(out);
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
});
