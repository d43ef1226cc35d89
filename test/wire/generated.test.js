import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import fc from 'fast-check';
import { wire } from '../../src/tools/wire/index.ts';
import { COMPILERS, compile } from '../support/compilers.js';
import { projectWith } from '../support/files.js';
import { fuzz } from '../support/helpers.js';
import { passes, TOOLS } from '../support/tools.js';
import { applications, generate } from './generator.js';
import { STRICT_OPTIONS } from './project.js';

/** Prints the arguments that each service of each application received. */
const SHOW = `import { validate, warnings } from 'fluent-di/inspect';
  const called = async (it) => it.length ? 'unit ' + await it((...all) => all.map(({ id }) => id)) : 'lazy ' + it().id;
  const label = (it) => typeof it === 'function' ? called(it) : Array.isArray(it) ? it[0].plugin && 'plugins' : it?.id ?? it ?? 'absent';
  const all = [];
  for (const folder of process.argv.slice(2)) {
    const loaded = await import('./' + folder + '/app.ts');
    const { app } = loaded.default ?? loaded;
    const built = app.names().map((name) => app.resolve(name)).filter(({ got }) => got);
    const labels = await Promise.all(built.map(async ({ id, got }) => [id, (await Promise.all(got.map(label))).map(String)]));
    all.push([[...validate(app), ...warnings(app)], Object.fromEntries(labels)]);
  }
  console.log(JSON.stringify(all));`;

/** A user who deletes a list also deletes the imports of the helpers that only it called. */
function withoutIdleHelpers(text) {
  const unlessIdle = (match, helper) => (text.includes(`${helper}(`) ? match : '');
  return text
    .replace(/, (lazy|optional|tagged|value)\b/g, unlessIdle)
    .replace(/import \{ (unitOfWork) \}.*\r?\n/, unlessIdle);
}

describe('generated applications @slow @evaluates', function () {
  this.timeout(300_000);
  const samples = fc.sample(applications, fuzz(30));
  const folders = samples.map((_, index) => `a${index}`);
  let root;
  before(() => {
    const paths = Object.fromEntries(folders.map((folder) => [`@${folder}/*`, [`./${folder}/*`]]));
    const compilerOptions = { ...STRICT_OPTIONS, paths };
    const files = samples.map((sample, index) => generate(sample, folders[index]).files);
    root = projectWith(
      Object.assign(
        { 'tsconfig.json': JSON.stringify({ compilerOptions }), 'show.js': SHOW },
        ...files,
      ),
      ['tsx'],
    );
  });

  for (const afterChange of [false, true]) {
    it(
      afterChange
        ? 'are repaired after their constructors change'
        : 'get lists that compile and build the graph that was meant',
      () => {
        const generated = samples.map((sample, index) =>
          generate(sample, folders[index], afterChange),
        );
        generated.forEach(({ files }, index) => {
          for (const [path, text] of Object.entries(files)) writeFileSync(join(root, path), text);
          const path = join(root, folders[index], 'app.ts');
          // If wire cannot tell which parameter an old item is for, delete that list, as a user
          // might.
          const lines = readFileSync(path, 'utf8').split('\n');
          for (const { text } of wire([path], { add: true, check: true }).notes) {
            const at = /:(\d+): .* it is unclear/.exec(text)?.[1] - 1;
            if (afterChange && at) lines[at] = lines[at].replace(/, \[.*\]/, '');
          }
          writeFileSync(path, withoutIdleHelpers(lines.join('\n')));
          const questions = wire([path], { add: true }).notes.filter(
            ({ kind }) => kind === 'question',
          );
          const text = readFileSync(path, 'utf8');
          expect([questions, wire([path], { add: true }).notes], text).to.deep.equal([[], []]);
          const { quote, semicolons, newline } = samples[index];
          const habits = [
            text.includes(quote === '"' ? "'" : '"'),
            text.includes(';'),
            [...new Set(text.match(/\r?\n/g))],
          ];
          expect(habits, text).to.deep.equal([false, semicolons, [newline]]);
        });
        for (const compiler of Object.values(COMPILERS))
          expect(compile(compiler, root)).to.equal('');
        for (const folder of folders.slice(0, 3))
          passes(root, 'fluent-di', 'check', `${folder}/app.ts`, '--strict');

        const shown = JSON.parse(
          execFileSync(process.execPath, [TOOLS.tsx, 'show.js', ...folders], { cwd: root }),
        );
        shown.forEach(([problems, got], index) => {
          const { meant, listed } = generated[index];
          // An optional argument may stay absent if the program worked without it.
          const label = (service) => (text, at) => {
            const mayStayOut =
              afterChange || meant[service].every((each) => each.startsWith('optional'));
            const isOut = (id) => !got[id] || (mayStayOut && got[service][at] === 'absent');
            // A `unitOfWork(…)` that still fits keeps any extra names at its end.
            const unit = got[service][at];
            if (afterChange && text.startsWith('unit') && unit?.startsWith(`${text},`)) return unit;
            return text
              .replace(/^plain /, '')
              .replace(/^optional (\d+)/, (_, id) => (isOut(id) ? 'absent' : id));
          };
          expect(problems).to.deep.equal([]);
          expect(Object.keys(got).map(Number)).to.include.members(listed);
          expect(got, folders[index]).to.deep.equal(
            Object.fromEntries(Object.keys(got).map((id) => [id, meant[id].map(label(id))])),
          );
        });
      },
    );
  }
});
