// With FLUENT_DI_PATH set, every name is compiled on first use, so that the ordinary behaviour
// tests exercise that back end instead of the interpreter.

import { defaults } from '../../src/resolver/options.ts';
import { state } from '../../src/runtime/state.ts';
import { isSmall, lacking, watchSmall } from './subject.js';

const path = process.env.FLUENT_DI_PATH;
if (isSmall) watchSmall();
else if (path) {
  state.hotAfter = 0;
  defaults.codegen = path === 'generated';
}

const unhandled = [];
process.on('unhandledRejection', (reason) => unhandled.push(reason));

/**
 * The small resolver has to pass every test without `@full` in its title. A test with that tag is skipped,
 * once it has shown that it really uses a feature which the small resolver lacks.
 */
function checkFullTag(test) {
  const run = test.fn;
  const isTagged = test.title.includes('@full');
  test.fn = async function () {
    lacking.clear();
    try {
      await run.call(this);
    } catch (error) {
      if (!lacking.size) throw error;
    }
    if (isTagged && lacking.size) this.skip();
    if (isTagged) throw new Error('The small resolver passes this test. Remove its @full.');
    if (lacking.size)
      throw new Error(
        `The small resolver has no ${[...lacking].join(', ')}. Do without that, or add @full to the title.`,
      );
  };
}

export const mochaHooks = {
  beforeEach() {
    if (isSmall) checkFullTag(this.currentTest);
  },
  async afterEach() {
    await new Promise(setImmediate);
    if (lacking.size) unhandled.length = 0;
    if (unhandled.length) throw new AggregateError(unhandled.splice(0), 'Unhandled rejection');
  },
};
