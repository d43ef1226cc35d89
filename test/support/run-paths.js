// Runs the behaviour tests again on each compiled path, and all tests where `new Function` is forbidden.

import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';

const mocha = createRequire(import.meta.url).resolve('mocha/bin/mocha.js');
const behaviour =
  'test/{signature,registration,planning,runtime,resolver,scenarios,config,inspect}/*.test.js';
const runs = [
  ['closures', 'closures', [], [behaviour]],
  ['generated code', 'generated', [], [behaviour]],
  [
    'code generation forbidden',
    'generated',
    ['--disallow-code-generation-from-strings'],
    ['--invert', '--fgrep', '@evaluates', '--ignore', 'test/integration/**', 'test/**/*.test.js'],
  ],
];

for (const [title, path, nodeFlags, mochaFlags] of runs) {
  console.log(`\n${title}`);
  const { status } = spawnSync(
    process.execPath,
    [
      ...['--import=tsx/esm', '--expose-gc', ...nodeFlags, mocha, '--no-config', '--fail-zero'],
      ...['--require', 'test/support/setup.js', '--reporter', 'dot', '--timeout', '120000'],
      ...mochaFlags,
    ],
    { stdio: 'inherit', env: { ...process.env, FLUENT_DI_PATH: path } },
  );
  if (status !== 0) process.exit(status ?? 1);
}
