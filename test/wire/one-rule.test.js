import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import fc from 'fast-check';
import { wire } from '../../src/tools/wire/index.ts';
import { COMPILERS, compile } from '../support/compilers.js';
import { projectWith } from '../support/files.js';
import { graphsOf } from '../support/graphs.js';
import { fuzz } from '../support/helpers.js';
import { workingProgram, workingPrograms } from './working.js';

describe('a program that works @evaluates', function () {
  this.timeout(300_000);
  const programs = fc.sample(workingPrograms, { ...fuzz(30), unbiased: true }).map(workingProgram);

  for (const add of [false, true]) {
    it(`compiles, loads and builds the same graph after wire${add ? ' --add' : ''}`, () => {
      const compilerOptions = {
        strict: true,
        module: 'nodenext',
        target: 'es2022',
        types: [],
        skipLibCheck: true,
        paths: { '@acme/core': ['./core/src/index.ts'] },
      };
      const files = programs.flatMap((program, at) =>
        Object.entries({ ...program, 'package.json': '{ "type": "module" }' }).map(
          ([path, text]) => [`p${at}/${path}`, text],
        ),
      );
      const root = projectWith({
        ...Object.fromEntries(files),
        'tsconfig.json': JSON.stringify({ compilerOptions }),
        'core/package.json':
          '{ "name": "@acme/core", "type": "module", "exports": "./src/index.js" }',
        'core/src/index.ts': "export * from './cache.js';",
        'core/src/cache.ts': 'export class Cache { cached = 1; }',
      });
      mkdirSync(join(root, 'node_modules/@acme'));
      symlinkSync(join(root, 'core'), join(root, 'node_modules/@acme/core'), 'junction');
      function graphs() {
        expect(compile(COMPILERS['TypeScript 7'], root)).to.equal('');
        return graphsOf(
          root,
          programs.map((_, at) => `p${at}/main.js`),
        );
      }

      const sources = programs.map((program, at) =>
        Object.keys(program).map((path) => join(root, `p${at}`, path)),
      );
      const results = () => sources.map((paths) => wire(paths, { add }));
      const before = graphs();
      const changed = results().filter((result) => result.changed).length;
      expect(graphs()).to.deep.equal(before);
      expect(changed).to.be.above(programs.length / 3);
      const texts = sources.map((paths) =>
        paths.filter((path) => !path.includes('.test.')).map((path) => readFileSync(path, 'utf8')),
      );
      expect(texts.join()).not.to.match(/Stub|core\/src/);
      expect(results().filter((result) => result.changed)).to.deep.equal([]);
    });
  }
});

const one = fc.constantFrom;
const parameter = fc.record({
  type: fc.nat(11),
  form: one('class', 'class', 'class', 'class', 'interface', 'interface', 'lazy', 'number'),
  isByHand: one(false, false, true),
});
const breakages = fc.record({
  parameters: fc.array(parameter, { minLength: 2, maxLength: 6 }),
  added: parameter,
  change: one('add', 'add', 'remove', 'retype', 'swap'),
  at: fc.nat(),
  other: fc.nat(),
});

const WORLD = [...Array(12).keys()]
  .map(
    (n) =>
      `interface I${n} { m${n}(): void } class S${n} implements I${n} { m${n}() {} } class Fake${n} { m${n}() {} }\napp.register(S${n}).register(Fake${n});`,
  )
  .join('\n');

const typeOf = ({ type, form }) =>
  ({ class: `S${type}`, interface: `I${type}`, lazy: `() => S${type}`, number: 'number' })[form];
const shapeOf = ({ type, form }) => (form === 'number' ? form : `${type} ${form === 'lazy'}`);
function itemOf({ type, form, isByHand }) {
  const name = `${isByHand ? 'Fake' : 'S'}${type}`;
  return { lazy: `lazy(${name})`, number: `value(${type})` }[form] ?? name;
}

function broken({ parameters, added, change, at, other }) {
  const [a, b] = [at % parameters.length, other % parameters.length];
  const fresh = { ...added, isByHand: false, form: added.form.replace('number', 'class') };
  if (change === 'swap') return parameters.with(a, parameters[b]).with(b, parameters[a]);
  if (change === 'add') return parameters.toSpliced(at % (parameters.length + 1), 0, fresh);
  return change === 'remove' ? parameters.toSpliced(a, 1) : parameters.with(a, fresh);
}

describe('a list whose constructor has changed', () => {
  it('is repaired correctly in most cases, and asked about in the rest', function () {
    // Skip changes after which the old list still fits, because wire rightly leaves such a list
    // alone.
    const cases = fc
      .sample(breakages, { ...fuzz(400), unbiased: true })
      .map((each) => [each.parameters, broken(each)])
      .filter(([before, after]) => before.map(shapeOf).join() !== after.map(shapeOf).join());
    const lines = cases.map(([before, after], at) => {
      const declared = after.map((each, index) => `p${index}: ${typeOf(each)}`);
      return `class C${at} { constructor(${declared}) {} } app.register(C${at}, [${before.map(itemOf).join(', ')}]);`;
    });
    const head =
      "import { createResolver, lazy, value } from 'fluent-di';\nconst app = createResolver();";
    const path = join(projectWith({ 'app.ts': [head, WORLD, ...lines].join('\n') }), 'app.ts');
    const asked = wire([path])
      .notes.filter(({ kind }) => kind === 'question')
      .map(({ text }) => / (C\d+):/.exec(text)[1]);
    const lists = [...readFileSync(path, 'utf8').matchAll(/register\(C\d+, \[(.*)\]/g)].map(
      ([, list]) => list,
    );

    const meant = cases.map(([before, after], at) =>
      (asked.includes(`C${at}`) ? before : after).map(itemOf).join(', '),
    );
    const wrong = lines.filter((_, at) => lists[at] !== meant[at]);
    expect(wrong).to.deep.equal([]);
    const share = 1 - new Set(asked).size / cases.length;
    this.test.title += `: ${Math.round(100 * share)}% of ${cases.length}`;
    expect(share).to.be.above(0.85);
  });
});
