import { execFileSync, spawnSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { folderWith } from '../../support/files.js';
import { brokenLinksIn, filesOf, PAGES, samplesOf } from '../../support/manual.js';

const EXAMPLE = readFileSync('examples/garage.js', 'utf8');
const OUTPUT = `By chain: a 1976 car with 42 hp
By argument names: a garage in Vilnius with a 1976 car with 42 hp
Into an object: the same engine? true
Into a function: a 1976 car with 42 hp
`;

// The environment of a user's own shell, without the variables that `npm test` sets.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([key]) => !/^npm_(package|lifecycle|config_local)|^NODE_V8/.test(key),
  ),
);
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

function installed(source, files) {
  const project = folderWith({ 'package.json': '{}', 'garage.mjs': EXAMPLE, ...files });
  run(project, 'npm', 'install', '--prefer-offline', source);
  return project;
}

describe('the packed package', function () {
  this.timeout(600_000);
  let tarball;
  let project;
  before(() => {
    const folder = folderWith();
    run('.', 'npm', 'pack', '--ignore-scripts', '--pack-destination', folder);
    tarball = join(folder, readdirSync(folder)[0]);
    project = installed(tarball, {
      'garage.cjs': EXAMPLE.replace(/^import (.*) from (.*);/, 'const $1 = require($2);'),
      'wiring.mjs': "import di from 'fluent-di'; export default di.register('a').asAlias('b');",
      'both.mjs': `
        import assert from 'node:assert';
        import { createRequire } from 'node:module';
        import di, { DependencyResolverException } from 'fluent-di';
        const require = createRequire(import.meta.url);
        assert.equal(require('fluent-di'), di);
        for (const entry of ['config', 'node', 'inspect', 'plugin', 'http', 'testing']) {
          assert.deepEqual({ ...(await import('fluent-di/' + entry)) }, { ...require('fluent-di/' + entry) });
        }
        assert.equal(require('fluent-di/http').currentScope, (await import('fluent-di/node')).currentScope);
        assert.throws(() => require('fluent-di/config').configure(di, 1), DependencyResolverException);
        assert.throws(() => require('fluent-di/plugin').vite(), /npm install --save-dev unplugin magic-string oxc-parser/);
        console.log(require('fluent-di/schema.json').title);`,
    });
  });

  it('installs no other package', () => {
    expect(
      readdirSync(join(project, 'node_modules')).filter((name) => name[0] !== '.'),
    ).to.deep.equal(['fluent-di']);
  });

  it('has a manual whose links all work', () => {
    const pages = PAGES.map((page) => join(project, 'node_modules/fluent-di', page));
    expect(pages.flatMap(brokenLinksIn)).to.deep.equal([]);
  });

  it('runs the main example through import and require', () => {
    for (const file of ['garage.mjs', 'garage.cjs'])
      expect(run(project, 'node', file)).to.equal(OUTPUT);
  });

  it('gives import and require the same objects, in the main, config, node, inspect, plugin, http and testing entries', () => {
    expect(run(project, 'node', 'both.mjs')).to.equal('fluent-di config\n');
  });

  function expectLiteAndWire(folder) {
    const wiring = `import { createResolver } from 'fluent-di/lite';
      class Db { constructor(url) { console.log(url); } }
      createResolver().register('url').instance('memory:').register(Db).resolve(Db);`;
    writeFileSync(join(folder, 'lite.mjs'), wiring);
    const command = join(folder, 'node_modules/.bin/fluent-di');
    expect(`${spawnSync(command, ['wire', 'lite.mjs'], { cwd: folder, env }).stderr}`).to.include(
      'npm install --save-dev oxc-parser oxc-resolver',
    );
    run(folder, 'npm', 'install', '--prefer-offline', '--save-dev', 'oxc-parser', 'oxc-resolver');
    run(folder, command, 'wire', 'lite.mjs');
    expect(run(folder, 'node', 'lite.mjs')).to.equal('memory:\n');
  }

  /** The first steps of the manual's pages on servers and on React, with the packages that they name. */
  function expectServerAndPage(folder) {
    const [server] = samplesOf(readFileSync('docs/guide/units-of-work.md', 'utf8'));
    const files = { ...filesOf('docs/how-to/react.md'), 'server.mts': server.code };
    files['index.html'] =
      '<div id="root"></div><script type="module" src="/src/main.tsx"></script>';
    for (const [path, code] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), code);
    }
    const packages = ['hono', '@electric-sql/pglite', 'tsx', 'react', 'react-dom', 'vite'];
    run(folder, 'npm', 'install', '--prefer-offline', ...packages);
    expect(run(folder, 'npx', 'tsx', 'server.mts')).to.equal(
      "Your tea is on its way\n[ { item: 'tea' } ]\n",
    );
    expect(run(folder, 'npx', 'vite', 'build')).to.include('built in');
  }

  it("runs the manual's first server sample, and builds its first React page", () =>
    expectServerAndPage(installed(tarball)));

  it('runs wire on a fluent-di/lite file, once the peer dependencies that wire asks for are installed', () =>
    expectLiteAndWire(installed(tarball)));

  it('is under 0.8 MB', () => expect(statSync(tarball).size).to.be.below(800_000));

  it('has a working command', () => {
    const command = join(project, 'node_modules/.bin/fluent-di');
    expect(spawnSync(command, ['check', 'wiring.mjs'], { cwd: project }).status).to.equal(1);
    expect(run(project, command, 'graph', 'wiring.mjs', '--format', 'svg')).to.include('>missing<');
  });

  it('includes the licences of the packages that it bundles', () => {
    const notices = readFileSync(
      join(project, 'node_modules/fluent-di/dist/THIRD-PARTY-NOTICES.txt'),
      'utf8',
    );
    for (const name of ['jsonc-parser', 'tinyglobby', 'picomatch', '@dagrejs/dagre'])
      expect(notices).to.include(name);
  });

  it('passes publint and arethetypeswrong', () => {
    expect(
      run('.', resolve('test/integration/node_modules/.bin/publint'), 'run', tarball, '--strict'),
    ).to.include('All good');
    expect(run('.', resolve('test/integration/node_modules/.bin/attw'), tarball)).to.include(
      'No problems found',
    );
  });

  it('installs from a git URL, building itself', () => {
    const repository = folderWith();
    const files = run(
      '.',
      'git',
      'ls-files',
      '-z',
      '--cached',
      '--others',
      '--exclude-standard',
    ).split('\0');
    for (const file of files.filter(existsSync)) cpSync(file, join(repository, file));
    run(repository, 'git', 'init');
    run(repository, 'git', 'add', '.');
    run(
      repository,
      'git',
      '-c',
      'user.name=test',
      '-c',
      'user.email=test@example.invalid',
      '-c',
      'commit.gpgsign=false',
      'commit',
      '-m',
      'Test',
    );
    const folder = installed(`git+${pathToFileURL(repository)}`);
    expect(run(folder, 'node', 'garage.mjs')).to.equal(OUTPUT);
    expectLiteAndWire(folder);
    expectServerAndPage(folder);
  });
});
