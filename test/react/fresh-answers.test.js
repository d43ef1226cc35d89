// What the binding remembers of a service must not outlast the tree or the render that asked for it.

import { expect } from 'chai';
import { createElement as h, Suspense, startTransition } from 'react';
import { flushSync } from 'react-dom';
import { Scope } from '../../src/react/index.ts';
import { fork } from '../../src/testing/index.ts';
import { gate, until } from '../support/helpers.js';
import { Boundary, onEachStage, Slow, sleep, Uses, Waits } from './stage.js';

const api = h(Uses, { name: 'api' });
const fake = { label: 'fake', use() {} };

function remount(stage, change, children, props) {
  stage.root.unmount();
  stage.root = undefined;
  change();
  stage.render(children, props);
}

onEachStage('a new tree on the same resolver', (it) => {
  const register = (stage, make = () => stage.make('real')) =>
    stage.app.register('api').asFunction(make);

  it('gets what replace() has registered', async (stage) => {
    register(stage).asSingleton();
    stage.render(api);
    await stage.shows('[real]');
    remount(stage, () => stage.app.replace('api').instance(fake), api);
    await stage.shows('[fake]');
  });

  it('gets each mock of a fork in turn', async (stage) => {
    register(stage).asSingleton();
    const resolver = fork(stage.app);
    stage.render(api, { resolver });
    await stage.shows('[real]');
    remount(stage, () => resolver.mock('api', fake), api, { resolver });
    await stage.shows('[fake]');
    remount(stage, () => resolver.mock('api', { ...fake, label: 'next' }), api, { resolver });
    await stage.shows('[next]');
    stage.root.unmount();
    await resolver.disposeAsync();
  });

  it('gets a transient of its own', async (stage) => {
    stage.mostBuilds = 2;
    register(stage).onDispose((service) => service.dispose());
    stage.render(api);
    await stage.shows('[real]');
    remount(stage, () => {}, api);
    await stage.shows('[real]');
    expect(stage.buildsOf('real')).to.equal(2);
  });

  it('gets the replacement of a service that a tree read, which never committed', async (stage) => {
    register(stage).asSingleton();
    stage.render(h('div', null, api, h(Waits, gate())));
    await until(() => stage.built.length);
    remount(stage, () => stage.app.replace('api').instance(fake), api);
    await stage.shows('[fake]');
  });

  it('gets the replacement of a service that is still loading', async (stage) => {
    const loading = gate();
    register(stage, () => stage.load('real', loading.promise)).asSingleton();
    stage.render(api);
    await until(() => stage.begun.length);
    remount(stage, () => stage.app.replace('api').instance(fake), api);
    await stage.shows('[fake]');
    loading.open();
  });
});

onEachStage('a build that fails after the user has left', (it) => {
  const waiting = h(Boundary, null, h(Suspense, { fallback: 'loading' }, api));

  function withApi(stage, lifetime) {
    const gates = [gate(), gate(), gate()];
    const load = () => stage.load('api', gates[stage.begun.length].promise);
    stage.app.register('api').asFunction(load)[lifetime]();
    return gates;
  }

  for (const [where, lifetime, wrap] of [
    ['at the provider', 'asSingleton', (page) => page],
    ['in a Scope that stays', 'asScoped', (page) => h(Scope, null, page)],
  ]) {
    it(`is begun again on each return, ${where}`, async (stage) => {
      stage.mostBuilds = 3;
      const gates = withApi(stage, lifetime);
      for (const loading of gates.slice(0, 2)) {
        stage.render(wrap(waiting));
        await stage.shows('loading');
        flushSync(() => stage.render(wrap('away')));
        loading.fail(new Error('down'));
        await sleep(50);
      }
      gates[2].open();
      stage.render(wrap(waiting));
      await stage.shows('[api]');
    });
  }

  it('is begun again after a transition that was dropped', async (stage) => {
    stage.mostBuilds = 2;
    const gates = withApi(stage, 'asSingleton');
    flushSync(() => stage.render(h(Boundary, null, 'home')));
    startTransition(() => stage.render(h(Boundary, null, api)));
    await until(() => stage.begun.length);
    startTransition(() => stage.render(h(Boundary, null, 'away')));
    await stage.shows('away');
    gates[0].fail(new Error('down'));
    gates[1].open();
    await sleep(50);
    stage.render(h(Boundary, null, api));
    await stage.shows('[api]');
  });

  it('is begun again under a provider that never committed', async (stage) => {
    stage.mostBuilds = 2;
    const gates = withApi(stage, 'asSingleton');
    stage.render(h(Boundary, null, api));
    await until(() => stage.begun.length);
    flushSync(() => stage.renderBare('away'));
    gates[0].fail(new Error('down'));
    gates[1].open();
    await sleep(100);
    stage.render(h(Boundary, null, api));
    await stage.shows('[api]');
  });

  it('is shown to a user who has stayed, however slow the page is', async (stage) => {
    const gates = withApi(stage, 'asSingleton');
    const slow = Array.from({ length: 8 }, () => h(Slow));
    stage.render(h(Boundary, null, h(Suspense, { fallback: 'loading' }, ...slow, api)));
    await stage.shows('loading');
    gates[0].fail(new Error('down'));
    await stage.shows('failed: down');
  });
});
