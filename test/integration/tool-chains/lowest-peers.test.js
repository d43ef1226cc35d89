import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect } from 'chai';

const PRELOAD = fileURLToPath(new URL('lowest-peers.cjs', import.meta.url));

/**
 * Runs Node with the preload in NODE_OPTIONS, so that the commands which the tests start inherit
 * it.
 */
const node = (...args) =>
  spawnSync(process.execPath, args, {
    env: { ...process.env, NODE_OPTIONS: `--require ${JSON.stringify(PRELOAD)}` },
    encoding: 'utf8',
    timeout: 540_000,
  });

const manifestIn = (folder) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));

function versionOf(name) {
  const entry = node('--print', `require.resolve('${name}')`).stdout.trim();
  return manifestIn(dirname(entry).replace(/[\\/]src-js$/, '')).version;
}

describe('with the lowest versions in the peer ranges', function () {
  this.timeout(600_000);

  for (const name of ['oxc-parser', 'oxc-resolver']) {
    it(`the range of ${name} starts at the version that is tested`, () =>
      expect(manifestIn('.').peerDependencies[name]).to.equal(`>=${versionOf(name)}`));
  }

  for (const command of ['wire', 'migrate']) {
    it(`${command} passes its tests`, () => {
      const { status, stdout, stderr } = node(
        'node_modules/mocha/bin/mocha.js',
        ...['--no-config', '--import=tsx/esm', '--timeout=60000', '--reporter=dot', '--fail-zero'],
        ...['--invert', '--fgrep=@slow', `test/${command}/*.test.js`],
      );
      expect(status, stdout + stderr).to.equal(0);
    });
  }
});
