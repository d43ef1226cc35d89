import { expect } from 'chai';
import fc from 'fast-check';
import { fuzz } from '../support/helpers.js';
import { programs, runProgram } from '../support/unruly.js';

const COLD = { hotAfter: Infinity, codegen: false };

describe('random programs with concurrent calls, shared objects and errors', () => {
  it('release every acquired object exactly once, and never hang', async () => {
    let total = 0;
    const property = fc.asyncProperty(
      programs,
      fc.constantFrom(0, Infinity),
      async (program, hotAfter) => {
        const { problems, acquired } = await runProgram(program, { hotAfter, codegen: false });
        expect(problems).to.deep.equal([]);
        total += acquired;
      },
    );
    await fc.assert(property, fuzz(1000));
    expect(total).to.be.above(2000);
  });

  for (const [path, codegen] of Object.entries({ closures: false, 'generated code': true })) {
    it(`log the same events in the same order on ${path} as in the interpreter`, async () => {
      const property = fc.asyncProperty(
        programs,
        fc.constantFrom(0, 0, 2),
        async (program, hotAfter) => {
          const hot = await runProgram(program, { hotAfter, codegen });
          expect(hot.log).to.deep.equal((await runProgram(program, COLD)).log);
        },
      );
      await fc.assert(property, fuzz(500));
    });
  }
});
