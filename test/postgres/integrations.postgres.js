// Runs the samples of docs/how-to/integrations.md with the real libraries, on one PostgreSQL.

import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { COMPILERS, compile } from '../support/compilers.js';
import { samplesOf } from '../support/manual.js';
import { withDatabase } from './integrations/database.js';
import { describeHandlers } from './integrations/handlers.js';
import { describeNext, NEXT_FILES } from './integrations/next.js';
import { FILES, generatePrisma, PAGE, projectOf, tested } from './integrations/page.js';
import { describeServices } from './integrations/services.js';
import { describeTransactions } from './integrations/transactions.js';

describe(PAGE, function () {
  this.timeout(30_000);

  describe('its recipes', () => {
    withDatabase();
    describeTransactions();
    describeHandlers();
    describeNext();
    describeServices();
  });

  it('has a test for every code sample', () => {
    const samples = samplesOf(readFileSync(PAGE, 'utf8'));
    expect(samples.map(({ file }) => file)).to.have.members([...tested]);
  });

  describe('its TypeScript', function () {
    this.timeout(120_000);
    const isForNode = ([name]) => name === 'wiring.ts' || !(name in NEXT_FILES);
    let forNode;
    before(() => {
      forNode = projectOf(Object.fromEntries(Object.entries(FILES).filter(isForNode)));
      generatePrisma(forNode);
    });
    for (const [title, compiler] of Object.entries(COMPILERS)) {
      it(`compiles for Node under ${title}`, () => expect(compile(compiler, forNode)).to.equal(''));
      it(`compiles for Next.js under ${title}`, () =>
        expect(compile(compiler, projectOf(NEXT_FILES))).to.equal(''));
    }
  });
});
