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

/** A test counts as skipped if it has used what the small resolver lacks. */
function skipIfLacking(test) {
  const run = test.fn;
  test.fn = async function () {
    lacking.clear();
    try {
      await run.call(this);
    } catch (error) {
      if (!lacking.size) throw error;
    }
    if (lacking.size) this.skip();
  };
}

export const mochaHooks = {
  beforeEach() {
    if (isSmall) skipIfLacking(this.currentTest);
  },
  async afterEach() {
    await new Promise(setImmediate);
    if (lacking.size) unhandled.length = 0;
    if (unhandled.length) throw new AggregateError(unhandled.splice(0), 'Unhandled rejection');
  },
};
