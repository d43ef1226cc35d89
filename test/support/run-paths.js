// Runs the tests of behaviour again on each other path that a program can take.

import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);
const mocha = require.resolve('mocha/bin/mocha.js');
const nodeFlags = require('../../.mocharc.json')['node-option'].map((option) => `--${option}`);
const behaviour =
  'test/{signature,registration,planning,runtime,resolver,scenarios,config,inspect,units}/*.test.js';
// Mocha only warns of a name that matches no file, so these are resolved here.
const lifecycles = ['async', 'disposal', 'late', 'ownership', 'sharing', 'start', 'turns'].map(
  (name) => require.resolve(`../runtime/${name}.test.js`),
);

const runs = [
  { title: 'closures', env: { FLUENT_DI_PATH: 'closures' }, args: [behaviour] },
  { title: 'generated code', env: { FLUENT_DI_PATH: 'generated' }, args: [behaviour] },
  {
    title: 'code generation forbidden',
    env: { FLUENT_DI_PATH: 'generated' },
    flags: ['--disallow-code-generation-from-strings'],
    args: ['--invert', '--fgrep', '@evaluates', behaviour],
  },
  {
    title: 'the small resolver',
    env: { FLUENT_DI_PATH: 'small' },
    args: [...lifecycles, 'test/memory/*.test.js'],
  },
  {
    title: "React's production build",
    env: { NODE_ENV: 'production' },
    args: ['test/react/*.test.js'],
  },
];

for (const { title, env, flags = [], args } of runs) {
  console.log(`\n${title}`);
  const { status } = spawnSync(
    process.execPath,
    [
      ...[...nodeFlags, ...flags, mocha, '--no-config', '--fail-zero'],
      ...['--require', 'test/support/setup.js', '--reporter', 'dot', '--timeout', '120000'],
      ...args,
    ],
    { stdio: 'inherit', env: { ...process.env, ...env } },
  );
  if (status !== 0) process.exit(status ?? 1);
}
