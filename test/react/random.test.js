import { expect } from 'chai';
import fc from 'fast-check';
import { Activity, createElement as h, Suspense, startTransition } from 'react';
import { flushSync } from 'react-dom';
import { Scope } from '../../src/react/index.ts';
import { fuzz, tick, until } from '../support/helpers.js';
import { onEachStage, Uses } from './stage.js';

const { node } = fc.letrec((tie) => ({
  node: fc.oneof(
    { maxDepth: 4 },
    fc.record({ kind: fc.constantFrom('chat', 'feed') }),
    fc.record({
      kind: fc.constantFrom('scope', 'scope', 'scope', 'visible', 'hidden', 'suspense'),
      id: fc.nat(1),
      children: fc.array(tie('node'), { minLength: 1, maxLength: 2 }),
    }),
  ),
}));

const steps = fc.record({
  // Few trees, so that a step often changes a little of what is mounted.
  tree: fc.nat(2),
  id: fc.nat(1),
  flips: fc.boolean(),
  how: fc.constantFrom('sync', 'default', 'transition'),
  turns: fc.nat(6),
});

function elementOf({ kind, id, children }, step) {
  if (!children) return h(Uses, { name: kind });
  const inner = children.map((child) => elementOf(child, step));
  if (kind === 'scope') return h(Scope, { values: [['id', id * step.id]] }, ...inner);
  if (kind === 'suspense') return h(Suspense, null, ...inner);
  return h(Activity, { mode: (kind === 'hidden') === step.flips ? 'visible' : 'hidden' }, ...inner);
}

const scopesIn = ({ kind, children = [] }) =>
  children.reduce((sum, child) => sum + scopesIn(child), kind === 'scope' ? 1 : 0);

const UPDATES = { sync: flushSync, default: (render) => render(), transition: startTransition };

onEachStage('random mounts, updates and hides', (it) => {
  it('dispose all that they build, once, and never under a component', async (stage) => {
    const load = (chat) => tick().then(() => stage.make('feed', chat));
    stage.app.register('feed').asFunction(load, ['chat']).asScoped();
    const props = { abandonAfter: 1000 };
    const programs = fc.tuple(
      fc.array(node, { minLength: 3, maxLength: 3 }),
      fc.array(steps, { minLength: 8, maxLength: 12 }),
    );
    stage.mostBuilds = 0;
    for (const [trees, program] of fc.sample(programs, fuzz(40))) {
      for (const step of program) {
        const tree = h(Scope, { values: [['id', step.id]] }, elementOf(trees[step.tree], step));
        // On the whole, no more than one build for each Scope in each step.
        stage.mostBuilds += 1 + scopesIn(trees[step.tree]);
        UPDATES[step.how](() => stage.render(tree, props));
        for (let turn = 0; turn < step.turns; turn++) await tick();
      }
    }
    stage.render(null, props);
    // Not by the disposal of the root, which would hide a scope that was forgotten.
    await until(() => stage.open().length === 1);
    expect([stage.open(), stage.built.length > 200]).to.deep.equal([['db'], true]);
  });
});
