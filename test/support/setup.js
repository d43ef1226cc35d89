// With FLUENT_DI_PATH set, every name is compiled on first use, so that the ordinary behaviour
// tests exercise that back end instead of the interpreter.

import { defaults } from '../../src/resolver/options.ts';
import { state } from '../../src/runtime/state.ts';

const path = process.env.FLUENT_DI_PATH;
if (path) {
  state.hotAfter = 0;
  defaults.codegen = path === 'generated';
}

const unhandled = [];
process.on('unhandledRejection', (reason) => unhandled.push(reason));

export const mochaHooks = {
  async afterEach() {
    await new Promise(setImmediate);
    if (unhandled.length) throw new AggregateError(unhandled.splice(0), 'Unhandled rejection');
  },
};
