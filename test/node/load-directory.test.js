import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect } from 'chai';
import { createResolver } from '../../src/index.ts';
import { exposeModules, loadDirectory, registerModule } from '../../src/node/index.ts';
import { folderWith, projectWith } from '../support/files.js';
import { Box, fails, rejects } from '../support/helpers.js';

const load = (files, options) => loadDirectory(createResolver(), folderWith(files), options);
const valuesOf = (app) => Object.fromEntries(app.names().map((name) => [name, app.resolve(name)]));

describe('loadDirectory', () => {
  it('loads each kind of module and export', async () => {
    const app = await load({
      'esm.mjs': 'export default class { kind = "class" }',
      'common.js': 'module.exports = function () { return "function" }',
      'compiled.cjs':
        'Object.defineProperty(exports, "__esModule", { value: true }); exports.other = 1; exports.default = () => "unwrapped"',
      'folder/index.js': 'module.exports = { port: 0 }',
      'typed.mts': 'const zero: number = 0; export default zero',
      'empty.mjs': 'export default {}',
    });
    expect(JSON.parse(JSON.stringify(valuesOf(app)))).to.deep.equal({
      common: 'function',
      compiled: 'unwrapped',
      empty: {},
      esm: { kind: 'class' },
      folder: { port: 0 },
      typed: 0,
    });
  });

  it('loads from paths with spaces, #, % and accents, under plain Node', () => {
    const folder = 'my #1 100% café';
    const project = projectWith({
      [`${folder}/a #%20 e\u0301.js`]: 'export default 1',
      'typed/only.ts': 'enum E { a } export default E',
      'main.js': `import { createResolver } from 'fluent-di'; import { loadDirectory } from 'fluent-di/node';
        console.log((await loadDirectory(createResolver(), '${folder}')).resolve('a #%20 é'));
        await loadDirectory(createResolver(), 'typed').catch((error) => console.log(error.code, error.message));`,
    });
    const { stdout } = spawnSync(process.execPath, ['main.js'], { cwd: project, encoding: 'utf8' });
    expect(stdout).to.match(/^1\nERR_LOAD .*only\.ts/);
  });

  it('skips declarations, maps, tests, dotfiles, other files and folders without an index', async () => {
    const skipped =
      'a.d.ts a.d.mts a.js.map a.test.js a.spec.mjs .hidden.js .git/index.js notes.md lib/util.js lib/index.d.ts __tests__/index.js node_modules/index.js';
    const files = Object.fromEntries(skipped.split(' ').map((name) => [name, 'throw 1']));
    expect(valuesOf(await load({ ...files, 'a.js': 'module.exports = 1' }))).to.deep.equal({
      a: 1,
    });
  });

  it('renames services with the name option, and ignores files by name, wildcard, pattern and function', async () => {
    const files = Object.fromEntries(
      ['kept', 'a', 'b', '_c', 'd1', 'e/index'].map((name) => [`${name}.js`, 'module.exports = 1']),
    );
    const app = await load(files, {
      name: (name) => `my.${name}`,
      ignore: ['a', 'b.js', '_*', /\d/g, (name) => name === 'e'],
    });
    expect(app.names()).to.deep.equal(['my.kept']);
  });

  it('applies the lifetime option unless a module sets its own lifetime', async () => {
    const module = (notes) =>
      `module.exports = Object.assign(() => ({}), ${JSON.stringify(notes)})`;
    const files = {
      'silent.js': module({}),
      'no.js': module({ '@singleton': false }),
      'eager.js': module({ '@eager': true }),
    };
    const app = await load(files, { lifetime: 'singleton' });
    await app.start();
    const states = ['silent', 'no', 'eager']
      .map((name) => app.getRegistration(name))
      .map(({ singleton, instance }) => [singleton, instance]);
    expect(states).to.deep.equal([
      [true, null],
      [false, null],
      [true, {}],
    ]);
  });

  const failures = {
    'named exports only': [{ 'bad.mjs': 'export const a = 1' }, 'no default export'],
    'compiled named exports only': [
      { 'bad.cjs': 'exports.__esModule = true; exports.a = 1' },
      'no default export',
    ],
    'a CommonJS file that exports nothing': [{ 'bad.cjs': '' }, 'no default export'],
    'a syntax error': [{ 'bad.cjs': 'let let' }, 'let'],
    'a thrown value': [{ 'bad.mjs': 'throw "text"' }, "it threw 'text'"],
    'two files with one name': [{ 'bad.js': '', 'bad/index.js': '' }, "is 'bad' too"],
    'a wrong @require': [
      { 'bad.js': 'module.exports = Object.assign(() => 1, { "@require": "a" })' },
      'an array of names',
    ],
    'a wrong @singleton': [
      { 'bad.js': 'module.exports = Object.assign(() => 1, { "@singleton": "yes" })' },
      'true or false',
    ],
    'an eager transient': [
      {
        'bad.js':
          'module.exports = Object.assign(() => 1, { "@singleton": false, "@eager": true })',
      },
      'Drop one',
    ],
  };
  for (const [title, [files, message]] of Object.entries(failures)) {
    it(`names the file and registers nothing for ${title}`, async () => {
      const app = createResolver();
      const folder = folderWith({ 'a.js': 'module.exports = 1', ...files });
      await rejects(loadDirectory(app, folder), 'ERR_LOAD', {
        message: [join(folder, 'bad'), message],
      });
      expect(app.names()).to.deep.equal([]);
    });
  }

  it('refuses a missing or empty directory, and bad options', async () => {
    await rejects(loadDirectory(createResolver(), join(folderWith(), 'no')), 'ERR_LOAD', {
      message: 'does not exist',
    });
    await rejects(load({ 'notes.md': '' }), 'ERR_LOAD', { message: 'no modules' });
    await rejects(load({ 'a.js': 'module.exports = 1' }, { name: () => '' }), 'ERR_LOAD', {
      message: 'a.js',
    });
    for (const options of [
      { lifetime: 'forever' },
      { ignore: 1 },
      { name: 'x' },
      { ignores: [] },
    ]) {
      await rejects(load({}, options), 'ERR_INVALID_ARGUMENT');
    }
  });
});

describe('registerModule', () => {
  it('tells ES5 classes from factories', () => {
    function WithMethod() {}
    WithMethod.prototype.run = () => {};
    function Derived() {}
    Object.setPrototypeOf(Derived.prototype, WithMethod.prototype);
    function Replaced() {}
    Replaced.prototype = { run() {} };
    for (const type of [Box, WithMethod, Derived, Replaced]) {
      expect(registerModule(createResolver(), 'x', type).resolve('x')).to.be.instanceOf(type);
    }
    const generated = registerModule(createResolver(), 'x', function* () {
      yield 1;
    }).resolve('x');
    expect([...generated]).to.deep.equal([1]);
  });

  it("registers a module namespace's default export, and refuses a duplicate name as register() does", async () => {
    const app = registerModule(
      createResolver(),
      'x',
      await import('data:text/javascript,export default 5; export const a = 1'),
    );
    expect(app.resolve('x')).to.equal(5);
    fails(() => registerModule(app, 'x', 1), 'ERR_INVALID_ARGUMENT', { message: 'replace()' });
    fails(() => registerModule(app, 'y', undefined), 'ERR_INVALID_ARGUMENT');
  });

  it('registers an __esModule object whose default export is the object itself', () => {
    const value = { __esModule: true };
    value.default = value;
    expect(registerModule(createResolver(), 'x', value).resolve('x')).to.equal(value);
  });
});

describe('exposeModules', () => {
  const require = createRequire(import.meta.url);

  it('can be undone in any order, and leaves other modules alone', () => {
    const [undoFirst, undoSecond] = ['first', '@second/'].map((prefix) =>
      exposeModules(createResolver().register('a/b').instance(prefix), prefix),
    );
    expect([require('first/a/b'), require('node:path').join]).to.deep.equal(['first', join]);
    fails(() => require('first/missing'), 'ERR_NOT_REGISTERED');
    expect(() => require('firstly/a/b')).to.throw('Cannot find module');
    undoFirst();
    expect(() => require('first/a/b')).to.throw('Cannot find module');
    expect(require('@second/a/b')).to.equal('@second/');
    undoSecond();
    expect(() => require('@second/a/b')).to.throw('Cannot find module');
  });

  it('refuses a prefix that would catch relative paths', () => {
    for (const prefix of ['', '.', '/x', 1])
      fails(() => exposeModules(createResolver(), prefix), 'ERR_INVALID_ARGUMENT');
  });
});
