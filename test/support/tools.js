import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { expect } from 'chai';

/** What `npx` would run. */
export const TOOLS = {
  'fluent-di': resolve('dist/cli.cjs'),
  jest: resolve('node_modules/jest/bin/jest.js'),
  tsc: resolve('node_modules/typescript/bin/tsc'),
  tsx: resolve('node_modules/tsx/dist/cli.mjs'),
  vitest: resolve('node_modules/vitest/vitest.mjs'),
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
