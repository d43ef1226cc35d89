import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expect } from 'chai';
import { transformSync } from 'esbuild';
import { COMPILERS, compile } from '../support/compilers.js';
import { projectWith } from '../support/files.js';

const PAGES = [
  'README.md',
  ...readdirSync('docs')
    .filter((file) => file.endsWith('.md'))
    .map((file) => `docs/${file}`),
];
const COMMAND = resolve('dist/cli.cjs');
const node = (cwd, ...args) =>
  execFileSync(process.execPath, args, { cwd, encoding: 'utf8', timeout: 50_000 });

function samplesOf(text) {
  return [...text.matchAll(/^```(\w*)\n(.*?)^```/gms)].map(([, language, code], index) => ({
    language,
    code,
    file: /^\/\/ (\S+\.\w+)\n/.exec(code)?.[1] ?? `sample${index + 1}.${language}`,
  }));
}

const anchorsOf = (page) =>
  [...readFileSync(page, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w ]/g, '')
      .replaceAll(' ', '-'),
  );

for (const page of PAGES) {
  describe(page, () => {
    const text = readFileSync(page, 'utf8');
    const samples = samplesOf(text);
    const typed = samples.filter(({ language }) => language === 'ts');
    let project;
    before(() => {
      const compilerOptions = {
        strict: true,
        noEmit: true,
        module: 'nodenext',
        target: 'es2022',
        types: [],
      };
      const files = [
        ...samples.map(({ file, code }) => [file, code]),
        ...typed.map(({ file, code }) => [
          `${file}.js`,
          transformSync(code, { loader: 'ts' }).code,
        ]),
        ['tsconfig.json', JSON.stringify({ compilerOptions })],
      ];
      project = projectWith(Object.fromEntries(files), ['esbuild', 'fastify']);
    });

    for (const { language, code, file } of samples.filter((each) =>
      /^(c?js|ts)$/.test(each.language),
    )) {
      it(`${file} prints what it says`, () => {
        const expected = [...code.matchAll(/\/\/ => (.*)/g)].map(([, line]) => line);
        expect(node(project, language === 'ts' ? `${file}.js` : file).trimEnd()).to.equal(
          expected.join('\n'),
        );
      });
    }

    for (const [title, compiler] of typed.length ? Object.entries(COMPILERS) : []) {
      it(`compiles under ${title}`, () => expect(compile(compiler, project)).to.equal(''));
    }

    for (const [, line] of text.matchAll(/^npx fluent-di (.*)/gm)) {
      it(`runs: fluent-di ${line}`, () =>
        expect(() => node(project, COMMAND, ...line.split(' '))).to.not.throw());
    }

    it('has no sample of a kind that no test runs', () => {
      // The browser tests run the README's page, and the samples above load the JSON.
      const kinds = ['js', 'cjs', 'ts', 'sh', 'jsonc', ...(page === 'README.md' ? ['html'] : [])];
      expect(kinds).to.include.members([...new Set(samples.map(({ language }) => language))]);
    });

    it('has no broken link', () => {
      const broken = [...text.matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)].filter(
        ([, path, anchor]) => {
          const target = path ? join(dirname(page), path) : page;
          return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
        },
      );
      expect(broken.map(([link]) => link)).to.deep.equal([]);
    });
  });
}

describe("the README's picture", () => {
  it('is what the command draws for the example', () => {
    const drawn = node(
      '.',
      '--import=tsx',
      COMMAND,
      'graph',
      'examples/api/wiring.ts',
      '--format',
      'svg',
    );
    const advice =
      'redraw it: node dist/cli.cjs graph examples/api/wiring.ts --out docs/example-graph.svg';
    expect(readFileSync('docs/example-graph.svg', 'utf8'), advice).to.equal(drawn);
  });
});
