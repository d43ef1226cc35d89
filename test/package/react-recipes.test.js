import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { PACKAGES, PAGE, SAMPLES } from '../react/recipes.js';
import { COMPILERS, compile } from '../support/compilers.js';
import { projectWith } from '../support/files.js';
import { samplesOf } from '../support/manual.js';
import { passes } from '../support/tools.js';

const compilerOptions = {
  strict: true,
  noEmit: true,
  jsx: 'react-jsx',
  module: 'esnext',
  moduleResolution: 'bundler',
  target: 'es2022',
  types: ['node'],
  skipLibCheck: true,
};

describe(`the samples of ${PAGE}`, () => {
  const unnamed = samplesOf(readFileSync(PAGE, 'utf8')).filter(({ file }) => !(file in SAMPLES));
  let project;
  before(() => {
    const tsconfig = JSON.stringify({ compilerOptions });
    project = projectWith({ ...SAMPLES, 'tsconfig.json': tsconfig }, PACKAGES);
  });

  it('all have a file name, apart from one shell command', () =>
    expect(unnamed.map(({ language }) => language)).to.deep.equal(['sh']));

  for (const [title, compiler] of Object.entries(COMPILERS)) {
    it(`compile under ${title} @slow @evaluates`, () =>
      expect(compile(compiler, project)).to.equal(''));
  }

  it("pass their Testing Library tests, run by the page's shell command @slow @evaluates", () => {
    const [, ...command] = unnamed[0].code.trim().split(' ');
    passes(project, ...command);
  });
});
