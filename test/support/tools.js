import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { expect } from 'chai';
import { installed } from './files.js';

/** What `npx` would run. */
export const TOOLS = {
  'fluent-di': resolve('dist/cli.cjs'),
  eslint: resolve('node_modules/eslint/bin/eslint.js'),
  oxlint: resolve(installed('oxlint'), 'bin/oxlint'),
  jest: resolve(installed('jest'), 'bin/jest.js'),
  'jest 28': resolve(installed('jest-28'), 'bin/jest.js'),
  tsc: resolve('node_modules/typescript/bin/tsc'),
  tsx: resolve('node_modules/tsx/dist/cli.mjs'),
  vitest: resolve(installed('vitest'), 'vitest.mjs'),
};

/** Runs one of the tools in a project, and expects it to succeed. */
export function passes(cwd, tool, ...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [TOOLS[tool], ...args], {
    cwd,
    encoding: 'utf8',
    timeout: 100_000,
  });
  expect(status, stdout + stderr).to.equal(0);
}
