import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { wire } from '../../src/tools/wire/index.ts';
import { projectWith } from '../support/files.js';
import { passes } from '../support/tools.js';

/** A stand-in for the dotenv package, which the tests do not install. */
const DOTENV = {
  'node_modules/dotenv/package.json':
    '{ "exports": { ".": "./index.js", "./config": "./config.js" } }',
  'node_modules/dotenv/index.js': "exports.config = () => (process.env.DB_URL = 'real');",
  'node_modules/dotenv/config.js': "require('./index.js').config();",
};

/** Compiles the project with `tsc`, which keeps the order of statements in CommonJS, and runs its `main`. */
function outputOf(folder) {
  passes(folder, 'tsc');
  const { stdout, stderr } = spawnSync(process.execPath, ['dist/main.js'], {
    cwd: folder,
    encoding: 'utf8',
  });
  return (stdout + stderr).trim();
}

/** Runs a program, wires the files in `on`, and runs it again. `type` is for its `package.json`. */
export function runAroundWire(files, { type = 'module', on, ...options } = {}) {
  const compilerOptions = { module: 'nodenext', outDir: 'dist', allowJs: true, noCheck: true };
  const folder = projectWith({
    'package.json': JSON.stringify({ type }),
    'tsconfig.json': JSON.stringify({ compilerOptions }),
    ...DOTENV,
    ...files,
  });
  const names = on ?? Object.keys(files).filter((name) => name.startsWith('app.'));
  const paths = names.map((name) => join(folder, name));
  const before = outputOf(folder);
  const { notes } = wire(paths, options);
  return {
    before,
    after: outputOf(folder),
    text: readFileSync(paths[0], 'utf8'),
    asked: notes.flatMap(({ kind, text }) => (kind === 'question' ? text : [])).join('\n'),
    changedAgain: wire(paths, options).changed,
  };
}
