// Follows the README of the React example, command by command, in a fresh copy of the repository.

import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { folderWith } from '../../support/files.js';
import { brokenLinksIn, samplesOf } from '../../support/manual.js';
import { launch } from './browser.js';

const README = 'examples/react/README.md';

// The environment of a user's own shell: without the variables that npm, Vite and c8 have set, and
// without this clone's node_modules/.bin on the PATH.
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([key]) => !/^npm_(package|lifecycle|config_local)|^NODE_(V8|ENV)/.test(key),
    ),
  ),
  PATH: process.env.PATH.split(':')
    .filter((folder) => !folder.endsWith('node_modules/.bin'))
    .join(':'),
  NO_COLOR: '1',
  npm_config_audit: 'false',
  npm_config_prefer_offline: 'true',
  npm_config_update_notifier: 'false',
};

/** What a clone would hold if the working tree were committed. */
function freshClone() {
  const clone = join(folderWith(), 'fluent-di');
  const git = (cwd, ...args) => execFileSync('git', args, { cwd, encoding: 'utf8', stdio: 'pipe' });
  const files = git('.', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const file of files.split('\0').filter(existsSync)) {
    // Git ignores a node_modules folder but not a symlink of that name, so skip it here.
    if (!file.endsWith('node_modules')) cpSync(file, join(clone, file));
  }
  const author = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid'];
  git(clone, 'init');
  git(clone, 'add', '.');
  git(clone, ...author, '-c', 'commit.gpgsign=false', 'commit', '-m', 'Test');
  return clone;
}

/** The commands below one of the README's headings. */
function commandsUnder(heading) {
  const sections = readFileSync(README, 'utf8').split(/^## /m);
  return samplesOf(sections.find((text) => text.startsWith(`${heading}\n`)))[0].code;
}

function run(cwd, commands) {
  const options = { cwd, env, encoding: 'utf8', timeout: 500_000 };
  const { status, stdout, stderr } = spawnSync('sh', ['-ec', commands], options);
  return { status, output: stdout + stderr };
}

function succeeds(cwd, commands) {
  const { status, output } = run(cwd, commands);
  expect(status, output).to.equal(0);
  return output;
}

/** Runs commands that end with a development server, and expects that to serve a working page. */
async function expectRooms(cwd, commands) {
  // In a process group of its own, so that npm and Vite end with the shell.
  const shell = spawn('sh', ['-ec', commands], { cwd, env, detached: true });
  const exit = once(shell, 'close');
  const stop = () => shell.exitCode === null && process.kill(-shell.pid);
  const deadline = setTimeout(stop, 500_000);
  let output = '';
  let browser;
  try {
    const url = await new Promise((done, fail) => {
      for (const stream of [shell.stdout, shell.stderr]) {
        stream.on('data', (text) => {
          output += text;
          const address = /http:\/\/localhost:\d+\//.exec(output);
          if (address) done(address[0]);
        });
      }
      exit.then(() => fail(new Error(`No server was started:\n${output}`)), fail);
    });
    browser = await launch();
    const page = await browser.newPage();
    await page.goto(url);
    await page.getByText('The build is green.').waitFor();
  } finally {
    clearTimeout(deadline);
    stop();
    await Promise.all([exit, browser?.close()]);
  }
}

describe("the React example's README", function () {
  this.timeout(600_000);

  it('has no broken link', () => expect(brokenLinksIn(README)).to.deep.equal([]));

  it('has no commands besides those that these tests run', () => {
    const all = samplesOf(readFileSync(README, 'utf8')).map(({ code }) => code);
    expect(all).to.deep.equal(['Run it', 'Check it', 'Copy it'].map(commandsUnder));
  });

  it('gets an error that advises npm ci if the example is installed before the repository', () => {
    const { status, output } = run(freshClone(), 'cd examples/react && npm install');
    expect(status).to.equal(1);
    expect(output).to.include('Run `npm ci` in the root of the repository');
    expect(output).not.to.include('ERR_MODULE_NOT_FOUND');
  });

  describe('followed in order, in a fresh clone', () => {
    let clone;
    before(() => {
      clone = freshClone();
    });

    it('starts the example', () => expectRooms(clone, commandsUnder('Run it')));

    it('tests, type-checks and builds the example', () => {
      succeeds(join(clone, 'examples/react'), commandsUnder('Check it'));
    });

    it('leaves nothing for git to commit', () =>
      expect(succeeds(clone, 'git status --porcelain')).to.equal(''));

    it('leaves nothing that would be packed with the library', () => {
      const [{ files }] = JSON.parse(succeeds(clone, 'npm pack --dry-run --json --silent'));
      const tracked = succeeds(clone, 'git ls-files examples').split('\n');
      const examples = files.map(({ path }) => path).filter((path) => path.startsWith('examples/'));
      expect(examples.filter((path) => !tracked.includes(path)).slice(0, 5)).to.deep.equal([]);
    });

    it('starts a copy outside the repository', () => expectRooms(clone, commandsUnder('Copy it')));

    it('tests, type-checks and builds the copy outside the repository', () => {
      succeeds(join(clone, '../rooms'), commandsUnder('Check it'));
    });
  });
});
