import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect } from 'chai';
import { wantsColour } from '../../src/tools/cli/report.ts';
import { projectWith } from '../support/files.js';

const PRELUDE = `import di, { createResolver } from '${import.meta.resolve('../../src/index.ts')}';
  const make = () => createResolver({ autowired: true }).register('db').instance(1).register('repo').asFunction((db) => { throw 1; });`;
const FROM_SOURCE = [
  `--import=${import.meta.resolve('tsx/esm')}`,
  resolve('src/tools/cli/index.ts'),
];
const BUILT = [resolve('dist/cli.cjs')];

describe('the fluent-di command @slow', () => {
  let cwd;
  before(() => {
    const modules = {
      'fine.js': 'console.log("noise"); setInterval(() => {}, 1000); export default make();',
      'broken.js': `export default async () => make().register('a\\u001b[2J\\u009b').asFunction((dbb) => 0);`,
      'named.js':
        'export const first = make(), second = () => make().create().register("x").instance(1);',
      'several.js': 'export const a = make(), b = make();',
      'object.js': 'export default { app: make() };',
      'tangle.js': `export default make().register('a').asAlias('a').register('城').as(Set).withConstructor().param(0).refLazy('a');`,
      'doubtful.js': 'export default make().register(class Db { constructor(url) {} }, []);',
      'module.js': 'export default di;',
      'number.js': 'export default 5;',
      'foreign.js': 'export default { resolve() {}, withConstructor() {} };',
      'throws.js': 'throw new Error("no \\u001b[2J database");',
      'late.js': 'setTimeout(() => { throw new Error("later"); }); await new Promise(() => {});',
      'hangs.js': 'await new Promise(() => {});',
      'nothing.js': '',
      'imports.js': "import './throws.js';",
      'slow.js': `export default make()
        .register('pool').asFunction(() => new Promise((done) => setTimeout(done, 50, {}))).asSingleton()
        .onDispose(() => console.log('closed'))
        .register('server\\u001b').asFunction((pool) => ({})).asSingleton().eager();`,
      'failing.js': `export default make()
        .register('pool').as(Set).asSingleton().onDispose(() => console.log('closed'))
        .register('server').asFunction((pool) => { throw new Error('port in use'); }).asSingleton().eager();`,
      'captive.js': `export default make().register('user').as(Set).asScoped()
        .register('cache').asFunction((user) => 0).asSingleton();`,
      'shared.js':
        'const app = make(); for (let n = 0; n < 600; n++) app.register("n" + n).asFunction((db) => 0); export default app;',
      'huge.js':
        'const app = make(); for (let n = 0; n < 20000; n++) app.register("n" + n).instance(n); export default app;',
    };
    cwd = projectWith({
      ...Object.fromEntries(
        Object.entries(modules).map(([file, code]) => [file, `${PRELUDE}\n${code}`]),
      ),
      'compiled.cjs': `Object.defineProperty(exports, '__esModule', { value: true });
        exports.app = require('fluent-di').createResolver().register('a').instance(1);`,
      'common.cjs':
        "module.exports = Object.assign({}, { app: require('fluent-di').createResolver() });",
    });
  });

  function run(line, env, command = FROM_SOURCE) {
    const options = {
      cwd,
      encoding: 'utf8',
      timeout: 30_000,
      env: { ...process.env, NO_COLOR: undefined, FORCE_COLOR: undefined, ...env },
    };
    const { status, stdout, stderr } = spawnSync(
      process.execPath,
      [...command, ...line.split(' ').filter(Boolean)],
      options,
    );
    return { status, stdout, stderr };
  }

  it('has --help and --version', () => {
    expect(run('--help').stdout).to.include('fluent-di check <file>');
    expect(run('--version').stdout.trim()).to.equal(
      JSON.parse(readFileSync('package.json', 'utf8')).version,
    );
  });

  it("exits despite an open timer, and sends the module's own output to stderr", () => {
    expect(run('check fine.js')).to.deep.equal({
      status: 0,
      stdout: 'No problems in 2 services.\n',
      stderr: 'noise\n',
    });
  });

  it('check prints each problem with its code and path, and exits with 1', () => {
    const { status, stdout } = run('check broken.js');
    expect([status, ...stdout.split('\n')]).to.deep.equal([
      1,
      'ERR_NOT_REGISTERED',
      "  Cannot resolve a\\u001b[2J\\u009b -> dbb: 'dbb' is not registered. Did you mean 'db'?",
      '',
      '1 problem in 3 services.',
      '',
    ]);
  });

  it('check prints warnings, and fails for them only with --strict', () => {
    const { status, stdout } = run('check doubtful.js');
    expect([
      status,
      run('check doubtful.js --strict').status,
      run('check fine.js --strict').status,
    ]).to.deep.equal([0, 1, 0]);
    expect(stdout).to.match(/^WARN_UNFILLED\n.*'url'.*\n\nNo problems and 1 warning in 3 services/);
  });

  it('graph --root accepts the name of a registered class', () => {
    expect(run('graph doubtful.js --root Db').stdout).to.equal('Db (transient)\n');
  });

  it('uses colour only in a terminal or with FORCE_COLOR, and never with NO_COLOR', () => {
    expect(run('check broken.js', { FORCE_COLOR: '1' }).stdout).to.include('\u001b[31m');
    const cases = [
      [true, {}],
      [false, {}],
      [true, { NO_COLOR: '1' }],
      [true, { TERM: 'dumb' }],
      [true, { FORCE_COLOR: '0' }],
    ];
    expect(cases.map((each) => wantsColour(...each))).to.deep.equal([
      true,
      false,
      false,
      false,
      false,
    ]);
  });

  it('finds the resolver among the exports', () => {
    const lines = ['named.js', 'named.js --export second', 'module.js', 'object.js'];
    const counts = lines.map((line) => /\d+/.exec(run(`check ${line}`).stdout)[0]);
    expect(counts).to.deep.equal(['2', '3', '0', '2']);
    expect(run('check common.cjs', {}, BUILT).status).to.equal(0);
  });

  it('graph writes a tree, JSON, Mermaid, DOT or SVG, to standard output or to a file', () => {
    expect(run('graph fine.js').stdout).to.equal('repo (transient)\n└─ db (value)\n');
    expect(JSON.parse(run('graph fine.js --root db --format json').stdout).order).to.deep.equal([
      'db',
    ]);
    const { stdout } = run('graph broken.js --format json');
    expect([stdout.includes('\u009b'), JSON.parse(stdout).order[2]]).to.deep.equal([
      false,
      'a\u001b[2J\u009b',
    ]);
    expect(run('graph fine.js --format mermaid').stdout).to.match(/^flowchart/);
    expect(run('graph fine.js --format dot').stdout).to.match(/^digraph/);
    expect(run('graph tangle.js --format svg').stdout)
      .to.include('url(#fault)')
      .and.include('>lazy<');
    expect(run('graph module.js --format svg').stdout).to.include('width="32"');
    expect(run('graph broken.js --out g.svg')).to.deep.equal({ status: 0, stdout: '', stderr: '' });
    expect(readFileSync(join(cwd, 'g.svg'), 'utf8'))
      .to.match(/^<svg/)
      .and.include('>missing<');
  });

  it('uses the only export of a CommonJS file that tsc has compiled', () => {
    expect(run('check compiled.cjs', {}, BUILT).stdout).to.equal('No problems in 1 service.\n');
  });

  describe('given a TypeScript file', () => {
    const files = {
      'wiring.ts': `import { createResolver } from 'fluent-di';
        import { Db } from './db.js';
        export default createResolver().register('url').instance('').register(Db, ['url']);`,
      'db.ts': 'export class Db { constructor(private readonly url: string) {} }',
    };
    const checkWith = (packages) =>
      spawnSync(process.execPath, [...BUILT, 'check', 'wiring.ts'], {
        cwd: projectWith(files, packages),
        encoding: 'utf8',
      });

    it("loads the file with the project's own tsx", () => {
      expect(checkWith(['tsx'])).to.include({ status: 0, stdout: 'No problems in 2 services.\n' });
    });

    it('says how to install tsx if the project lacks it', () => {
      const { status, stderr } = checkWith([]);
      expect(status).to.equal(2);
      expect(stderr).to.include('npm install --save-dev tsx');
    });
  });

  it('graph marks the box and the arrow of a lifetime error in the SVG', () => {
    const { stdout } = run('graph captive.js --format svg');
    expect(stdout.match(/class="box \w+ faulty".*/g).join())
      .to.include('>cache<')
      .and.include('>ERR_LIFETIME<');
    expect(stdout.match(/class="line fault"/g)).to.have.length(1);
  });

  it("graph names a widely used dependency in each dependent's box, instead of drawing arrows to it", () => {
    const { stdout } = run('graph shared.js --format svg');
    expect(stdout.match(/>\+ db</g)).to.have.length(601);
    expect(stdout).to.include('named in 601').and.not.include('class="line');
  });

  it("graph warns when the diagram exceeds Mermaid's size limits", () => {
    const { status, stdout, stderr } = run('graph shared.js --format mermaid');
    expect([status, stdout.startsWith('flowchart')]).to.deep.equal([0, true]);
    expect(stderr).to.include('more than 500 edges').and.include('--format html');
  });

  it('graph writes an HTML page that loads no external resource', () => {
    expect(run('graph broken.js --out g.html').status).to.equal(0);
    const page = readFileSync(join(cwd, 'g.html'), 'utf8');
    expect(page)
      .to.include('ERR_NOT_REGISTERED')
      .and.not.match(/<script[^>]* src=|href="http/);
    expect(run('graph broken.js --format html').stdout).to.equal(page);
  });

  it('profile prints the start-up as bars, and then disposes the resolver', () => {
    const { status, stdout, stderr } = run('profile slow.js --out p.html');
    expect([status, stderr]).to.deep.equal([0, 'closed\n']);
    expect(stdout)
      .to.match(/^\* pool .*█$/m)
      .and.include('Critical path (*): pool -> server\\u001b\n');
    expect(readFileSync(join(cwd, 'p.html'), 'utf8')).to.include('"criticalPath":["pool"');
  });

  it('profile prints the times of a failed start(), disposes the resolver, and exits with 1', () => {
    const { status, stdout, stderr } = run('profile failing.js');
    expect(status).to.equal(1);
    expect(stdout).to.include('pool -> server');
    expect(stderr).to.match(/^closed\nfluent-di: start\(\) failed in server: .*port in use/s);
  });

  it('graph writes all of a long output to a pipe, and prints no error if the pipe closes early', () => {
    expect(run('graph huge.js').stdout.split('\n')).to.have.length(20_003);
    const { stdout, stderr } = spawnSync(
      'sh',
      ['-c', '"$0" "$@" graph huge.js | head -n 1', process.execPath, ...FROM_SOURCE],
      { cwd, encoding: 'utf8' },
    );
    expect([stdout, stderr]).to.deep.equal(['repo (transient)\n', '']);
  });

  const mistakes = {
    '': 'Name a command',
    'chek fine.js': "Did you mean 'check'?",
    check: 'Name one file',
    'check a b': 'Name one file',
    'check fine.js --nope': "'--nope'",
    'check fine.js --root db': '--root belongs to graph',
    'graph fine.js --format png': 'Use one of: tree, json',
    'graph fine.js --root rep': "Did you mean 'repo'?",
    'graph fine.js --out fine.js': 'overwrite',
    'graph fine.js --out no/folder.svg': 'no/folder.svg',
    'graph huge.js --format svg': '--root',
    'profile fine.js --out p.svg': 'name an .html file',
    'profile fine.js --strict': '--strict belongs to check',
    'check missing.js': 'does not exist',
    'check several.js': 'Use --export with one of: a, b',
    'check named.js --export frist': "Did you mean 'first'?",
    'check nothing.js': 'Export a resolver',
    'check number.js': 'it gives 5',
    'check foreign.js': 'another copy',
    'check throws.js': 'no \\u001b[2J database',
    'check imports.js': 'database (throws.js:3)',
    'check late.js': 'later',
    'check hangs.js': 'never happens',
  };
  for (const [line, message] of Object.entries(mistakes)) {
    it(`exits with 2 for: fluent-di ${line}`, () => {
      const { status, stdout, stderr } = run(line);
      expect([status, stdout]).to.deep.equal([2, '']);
      expect(stderr).to.include(message);
    });
  }
});
