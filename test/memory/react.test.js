import { expect } from 'chai';
import { createElement as h, Suspense } from 'react';
import { flushSync } from 'react-dom';
import { Scope, useService } from '../../src/react/index.ts';
import { onEachStage, sleep, Waits } from '../react/stage.js';
import { gate, tick, until } from '../support/helpers.js';

const Reads = () => useService('big') && 'read';
const room = (id) => h(Scope, { values: [['id', id]] }, h(Reads));

/** Registers `big`, and gives a weak reference to each one that is built. */
function watch(stage, deliver) {
  const references = [];
  function build() {
    const service = {};
    references.push(new WeakRef(service));
    return deliver(service);
  }
  stage.app.register('big').asFunction(build).asScoped();
  return references;
}

/** React itself keeps the last render or two. */
async function expectCollected(references) {
  const kept = () => {
    globalThis.gc();
    return references.filter((each) => each.deref()).length;
  };
  for (let tries = 0; tries < 20 && kept() > 2; tries++) await sleep(50);
  expect(kept()).to.be.at.most(2);
}

onEachStage('a mounted provider keeps no service', (it) => {
  it('of a Scope that has unmounted', async (stage) => {
    const references = watch(stage, (service) => service);
    for (let id = 0; id < 200; id++) {
      flushSync(() => stage.render(room(id)));
      flushSync(() => stage.render(null));
      await tick();
    }
    expect(references).to.have.length(200);
    await expectCollected(references);
  });

  it('of a Scope whose render was thrown away', async (stage) => {
    const references = watch(stage, async (service) => service);
    const show = (...page) => stage.render(h(Suspense, null, ...page), { abandonAfter: 5 });
    for (let id = 0; id < 20; id++) {
      flushSync(() => show(room(id), h(Waits, gate())));
      await until(() => references.length > id);
      flushSync(() => show(null));
      await sleep(15);
    }
    expect(references.length).to.be.within(20, 40);
    await expectCollected(references);
  });
});
