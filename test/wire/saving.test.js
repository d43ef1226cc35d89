import { spawnSync } from 'node:child_process';
import {
  chmodSync,
  linkSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { projectWith } from '../support/files.js';
import { TOOLS } from '../support/tools.js';

const source = (padding) =>
  `import di from 'fluent-di';\nclass Db {}\nclass Users { constructor(db: Db) {} }\ndi.register(Db).register(Users);\n//${'.'.repeat(padding)}\n`;
const FILES = { 'src/a.ts': source(0), 'src/b.ts': source(20_000) };
const textsIn = (folder) =>
  Object.keys(FILES).map((path) => readFileSync(join(folder, path), 'utf8'));

/** Runs `fluent-di wire src` in a shell, after the shell command `before`. */
const wireIn = (cwd, before = ':', ...nodeOptions) =>
  spawnSync(
    'sh',
    [
      '-c',
      `${before}; exec "$@"`,
      'sh',
      process.execPath,
      ...nodeOptions,
      TOOLS['fluent-di'],
      'wire',
      'src',
    ],
    {
      cwd,
      encoding: 'utf8',
      env: { ...process.env, NODE_V8_COVERAGE: '' },
    },
  );

describe('the files that wire writes', () => {
  it('keep their file mode, symbolic links and hard links', () => {
    const folder = projectWith(FILES);
    const [a, b] = Object.keys(FILES).map((path) => join(folder, path));
    chmodSync(a, 0o750);
    symlinkSync(a, join(folder, 'src/link.ts'));
    linkSync(b, join(folder, 'twin.txt'));
    expect(wireIn(folder).status).to.equal(0);
    expect([
      statSync(a).mode & 0o777,
      lstatSync(join(folder, 'src/link.ts')).isSymbolicLink(),
    ]).to.deep.equal([0o750, true]);
    for (const text of [...textsIn(folder), readFileSync(join(folder, 'twin.txt'), 'utf8')])
      expect(text).to.include('[Db]');
  });

  for (const linked of [[], ['src/b.ts'], ['src/a.ts', 'src/b.ts']]) {
    it(`all stay unchanged if there is no room to write one, with ${linked.length} hard links`, () => {
      const folder = projectWith(FILES);
      for (const [index, path] of linked.entries())
        linkSync(join(folder, path), join(folder, `${index}.txt`));
      const { status, stderr } = wireIn(folder, 'ulimit -f 8');
      expect(stderr).to.match(/src\/b\.ts cannot be written: .*EFBIG.*\nNothing was written/);
      expect([status, textsIn(folder), readdirSync(join(folder, 'src'))]).to.deep.equal([
        2,
        Object.values(FILES),
        ['a.ts', 'b.ts'],
      ]);
    });
  }

  for (const signal of ['SIGINT', 'SIGTERM']) {
    it(`are all written even if ${signal} arrives between two of them`, () => {
      const interrupt = `const fs = require('node:fs'); const { renameSync } = fs;
        fs.renameSync = (...args) => { renameSync(...args); process.kill(process.pid, '${signal}'); };`;
      const folder = projectWith({ ...FILES, 'interrupt.cjs': interrupt });
      wireIn(folder, ':', '--require=./interrupt.cjs');
      expect([
        textsIn(folder).map((text) => text.includes('[Db]')),
        readdirSync(join(folder, 'src')),
      ]).to.deep.equal([
        [true, true],
        ['a.ts', 'b.ts'],
      ]);
    });
  }
});
