import { spawnSync } from 'node:child_process';
import { expect } from 'chai';
import { projectWith } from '../support/files.js';
import { passes, TOOLS } from '../support/tools.js';

const check = (cwd, file) =>
  spawnSync(process.execPath, [TOOLS['fluent-di'], 'check', file], { cwd, encoding: 'utf8' });

const wiring = (imports) => `${imports}
  import { createResolver } from 'fluent-di';
  export default createResolver().register(Db);`;

describe('check, in a TypeScript project', () => {
  it('resolves import aliases with the paths of a referenced tsconfig, as Vite sets them up', () => {
    const json = JSON.stringify;
    const references = ['node', 'app'].map((name) => ({ path: `./tsconfig.${name}.json` }));
    const files = {
      'tsconfig.json': json({ files: [], references }),
      'tsconfig.node.json': json({ include: ['vite.config.ts'] }),
      'tsconfig.app.json': json({
        compilerOptions: { paths: { '@/*': ['./src/*'] } },
        include: ['src/**/*.ts'],
      }),
      'src/db.ts': 'export class Db {}',
      'src/wiring.ts': wiring("import { Db } from '@/db';"),
    };
    const { status, stdout, stderr } = check(projectWith(files, ['tsx']), 'src/wiring.ts');
    expect([status, stdout, stderr]).to.deep.equal([0, 'No problems in 1 service.\n', '']);
  });

  const beyondNode = {
    'a decorator': 'const note = () => {}; @note class Db {}',
    'an unmarked type import': "import { Db, Options } from './db/index.ts';",
    'a folder import': "import { Db } from './db';",
  };
  for (const [title, imports] of Object.entries(beyondNode)) {
    it(`advises tsx for ${title}, and loads it with tsx`, () => {
      const files = {
        'db/index.ts': 'export class Db {} export interface Options {}',
        'wiring.ts': wiring(imports),
      };
      const { status, stderr } = check(projectWith(files), 'wiring.ts');
      expect([status, stderr.includes('npm install --save-dev tsx')]).to.deep.equal([2, true]);
      expect(check(projectWith(files, ['tsx']), 'wiring.ts').status).to.equal(0);
    });
  }
});

describe('check, in a project with emitDecoratorMetadata', () => {
  const ADVICE = 'tsx emits no metadata';
  const compilerOptions = {
    module: 'nodenext',
    target: 'es2022',
    outDir: 'dist',
    types: [],
    skipLibCheck: true,
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
  };
  const project = (text, options = compilerOptions) =>
    projectWith(
      { 'tsconfig.json': JSON.stringify({ compilerOptions: options }), 'wiring.ts': text },
      ['tsx', 'tsyringe', 'reflect-metadata'],
    );

  const head = `import 'reflect-metadata';
    import { container, injectable } from 'tsyringe';
    import { createResolver } from 'fluent-di';
    class Db {}
    @injectable() class Users { constructor(readonly db: Db) {} }`;
  const resolver = 'createResolver().register(Users).instance(container.resolve(Users))';
  const exports = { 'the module': resolver, 'its exported function': `() => ${resolver}` };
  for (const [title, exported] of Object.entries(exports)) {
    it(`advises tsc if ${title} needs the metadata, and checks the built file`, () => {
      const folder = project(`${head} export default ${exported};`);
      const { status, stderr } = check(folder, 'wiring.ts');
      expect(status).to.equal(2);
      expect(stderr).to.include('TypeInfo not known').and.include(ADVICE);
      passes(folder, 'tsc');
      expect(check(folder, 'dist/wiring.js').stdout).to.equal('No problems in 1 service.\n');
    });
  }

  it('does not mention decorator metadata when a module is missing', () => {
    const { stderr } = check(project("import './missing.js';"), 'wiring.ts');
    expect(stderr).to.include('missing.js').and.not.include(ADVICE);
  });

  it('does not mention decorator metadata when the tsconfig does not set emitDecoratorMetadata', () => {
    const { stderr } = check(project("throw new Error('no settings');", {}), 'wiring.ts');
    expect(stderr).to.include('no settings').and.not.include(ADVICE);
  });
});
