import { expect } from 'chai';
import { compile } from '../../support/compilers.js';

describe('the built declarations under TypeScript 5.3, the oldest that the manual names', () => {
  it('pass the type tests in test/types', () => {
    expect(compile('typescript-5.3', 'test/types')).to.equal('');
  });
});
