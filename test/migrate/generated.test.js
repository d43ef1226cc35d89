// The old container is the judge.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import fc from 'fast-check';
import { migrate } from '../../src/tools/migrate/index.ts';
import { wire } from '../../src/tools/wire/index.ts';
import { COMPILERS, compile } from '../support/compilers.js';
import { graphsOf } from '../support/graphs.js';
import { fuzz } from '../support/helpers.js';
import { passes } from '../support/tools.js';
import { applicationsOf, generate } from './generator.js';
import { oldProject } from './project.js';

for (const [library, version] of [
  ['tsyringe'],
  ['inversify', 6],
  ['inversify', 7],
  ['inversify', 8],
]) {
  describe(`applications that move from ${library} ${version ?? ''} @evaluates`, function () {
    this.timeout(300_000);

    function move(samples) {
      const generated = samples.map((sample) => generate(sample, library, version));
      const files = generated.flatMap(({ files }, at) =>
        Object.entries({ ...files, 'package.json': '{ "type": "module" }' }).map(([path, text]) => [
          `a${at}/${path}`,
          text,
        ]),
      );
      const root = oldProject(Object.fromEntries(files), version);
      generated.forEach(({ after }, at) => {
        const [out, container] = ['wiring.ts', 'container.ts'].map((name) =>
          join(root, `a${at}`, name),
        );
        const { questions } = migrate([container], out);
        const text = readFileSync(out, 'utf8');
        expect([questions, wire([out], { check: true }).notes], text).to.deep.equal([[], []]);
        const { quote, semicolons } = samples[at];
        expect([text.includes(quote === '"' ? "'" : '"'), text.includes(';')], text).to.deep.equal([
          false,
          semicolons,
        ]);
        writeFileSync(join(root, `a${at}/new.ts`), after);
      });
      expect(compile(COMPILERS['TypeScript 7'], root)).to.equal('');
      // tsyringe has one container for the whole process.
      const olds = samples.map((_, at) => `a${at}/old.js`);
      const before = version
        ? graphsOf(root, olds)
        : olds.flatMap((path) => graphsOf(root, [path]));
      expect(
        graphsOf(
          root,
          samples.map((_, at) => `a${at}/new.js`),
        ),
      ).to.deep.equal(before);
      passes(root, 'fluent-di', 'check', 'a0/wiring.js', '--strict');
      return { root, before };
    }

    it('get the same graph, without a question', () => {
      const { before } = move(fc.sample(applicationsOf(8, 24), { ...fuzz(8), unbiased: true }));
      expect(Math.min(...before.map(({ objects }) => objects))).to.be.above(8);
    });

    it('do so with 400 classes too @slow', () => {
      const { root, before } = move(
        fc.sample(applicationsOf(400, 400), { ...fuzz(1), numRuns: 1, unbiased: true }),
      );
      expect([before[0].objects > 600, compile(COMPILERS['TypeScript 5.9'], root)]).to.deep.equal([
        true,
        '',
      ]);
    });
  });
}
