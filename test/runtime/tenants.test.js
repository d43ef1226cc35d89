import { expect } from 'chai';
import fc from 'fast-check';
import { state } from '../../src/runtime/state.ts';
import { fuzz } from '../support/helpers.js';
import { programs, runProgram } from '../support/tenants.js';

describe('random programs of tenants, requests and forks', () => {
  const { hotAfter } = state;
  after(() => Object.assign(state, { hotAfter }));

  it('dispose each object once, by its owner and after its dependents, and share nothing, compiled or not', async () => {
    let total = 0;
    const property = fc.asyncProperty(programs, fc.boolean(), async (program, codegen) => {
      state.hotAfter = Infinity;
      const cold = await runProgram(program, codegen);
      state.hotAfter = 0;
      const hot = await runProgram(program, codegen);
      expect([cold.problems, hot.problems]).to.deep.equal([[], []]);
      if (!cold.gaveUp) expect(hot.log).to.deep.equal(cold.log);
      total += cold.opened;
    });
    await fc.assert(property, fuzz(600));
    expect(total).to.be.above(2000);
  });
});
