import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { folderWith, projectWith } from '../support/files.js';
import { TOOLS } from '../support/tools.js';

const SOURCE =
  "import di from 'fluent-di';\nclass Db {}\nclass Users { constructor(db: Db) {} }\ndi.register(Db).register(Users);\nthrow new Error('run');\n";

function run(files, line, command = TOOLS['fluent-di']) {
  const cwd = projectWith({ 'src/app.ts': SOURCE, ...files });
  const env = { ...process.env, NODE_PATH: '' };
  const { status, stdout, stderr } = spawnSync(process.execPath, [command, ...line.split(' ')], {
    cwd,
    env,
    encoding: 'utf8',
  });
  return {
    status,
    output: stdout + stderr,
    changed: readFileSync(join(cwd, 'src/app.ts'), 'utf8') !== SOURCE,
  };
}

describe('fluent-di wire', () => {
  for (const target of ['src/app.ts', 'src', '**/*.ts', 'src src/app.ts']) {
    it(`writes the lists of ${target}, and runs nothing`, () => {
      const output = 'src/app.ts:4: Users: [Db]\n\nIt wrote 1 list in 1 file.\n';
      expect(run({ 'src/node_modules/x.ts': '(' }, `wire ${target}`)).to.deep.equal({
        status: 0,
        output,
        changed: true,
      });
    });
  }

  it('only says what would change with --check', () => {
    const output = 'src/app.ts:4: Users: [Db]\n\nIt would write 1 list in 1 file.\n';
    expect(run({}, 'wire src --check')).to.deep.equal({ status: 1, output, changed: false });
  });

  it('writes the other lists when one has a question, and escapes control characters in it', () => {
    const { status, output, changed } = run(
      {
        'src/b.ts':
          "export default (app) => app.register(class B { constructor(x: '\u001b[2J') {} });",
      },
      'wire src',
    );
    expect([status, changed]).to.deep.equal([1, true]);
    expect(output)
      .to.include("src/b.ts:1: B: nothing fits the parameter `x: '\\u001b[2J'`")
      .and.include('1 question left for you.');
  });

  it('succeeds although a file that it does not need has a syntax error', () => {
    const files = {
      'src/b.ts':
        "import di from 'fluent-di'; import { x } from '../broken.js'; import { A } from '../all.js'; di.register(A); x();",
      'broken.ts': '(',
      'all.ts': "export * from './a.js'; export * from './broken.js';",
      'a.ts': 'export class A {}',
    };
    expect(run(files, 'wire src').status).to.equal(0);
  });

  for (const [line, files, text] of [
    ['wire', {}, 'Name the files'],
    ['wire src --singletons', {}, '--add'],
    ['wire src --strict', {}, '--strict belongs to check'],
    ['check src/app.ts --add', {}, '--add belongs to wire'],
    ['wire src nowhere', {}, "No source file matches 'nowhere'"],
    ['wire src package.json', {}, 'is not JavaScript or TypeScript'],
    ['wire src', { 'src/b.ts': '\nclass {' }, 'src/b.ts:2 does not parse'],
    ['wire src', { 'src/b.ts': Buffer.from('// caf\xe9', 'latin1') }, 'src/b.ts is not UTF-8'],
    ['wire src', { 'src/b.ts': Buffer.from('// a', 'utf16le') }, 'src/b.ts is not UTF-8'],
  ]) {
    it(`exits with 2 and writes nothing for: ${line} (${text})`, () => {
      const { status, output, changed } = run(files, line);
      expect([status, changed]).to.deep.equal([2, false]);
      expect(output).to.include(text);
    });
  }

  it('prints the install command if its peer dependencies are missing', () => {
    const alone = folderWith();
    cpSync('dist', alone, { recursive: true });
    expect(run({}, 'wire src', join(alone, 'cli.cjs')).output).to.include(
      'npm install --save-dev oxc-parser oxc-resolver',
    );
  });

  it('finds nothing to change in the example API', () => {
    const { status, stdout } = spawnSync(
      process.execPath,
      [TOOLS['fluent-di'], 'wire', 'examples/api', '--check'],
      { encoding: 'utf8' },
    );
    expect([status, stdout]).to.deep.equal([0, 'Nothing to change in 15 registrations.\n']);
  });
});
