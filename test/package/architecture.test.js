// Import cycles are the linter's job (noImportCycles); this checks the direction between folders.

import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect } from 'chai';

const LAYERS = [
  'protocol',
  'writable',
  'hidden-field',
  'names',
  'values',
  'version',
  'exception',
  'errors',
  'rules',
  'pairs',
  'signature',
  'registration',
  'planning',
  'runtime',
  'resolver',
  'lite',
  'http',
  'react',
  'index',
  'core',
];
const ENTRIES = {
  config: [],
  inspect: [],
  testing: [],
  node: ['config', 'http', 'inspect'],
  // The folders of tools/.
  source: [],
  analysis: ['source', 'inspect', 'http'],
  wire: ['source', 'analysis'],
  eslint: ['source', 'analysis'],
  migrate: ['source', 'analysis'],
  plugin: ['source'],
  drawing: [],
  page: ['drawing'],
  cli: ['source', 'wire', 'migrate', 'inspect', 'node', 'drawing'],
};
const PORTABLE = [...LAYERS.filter((layer) => layer !== 'http'), 'config', 'inspect', 'testing'];

const layerOf = (path) => path.replace(/^tools\//, '').split(/[./]/)[0];
const files = readdirSync('src', { recursive: true })
  .map((path) => path.replaceAll('\\', '/'))
  .filter((path) => path.endsWith('.ts'))
  .map((path) => ({ path, text: readFileSync(`src/${path}`, 'utf8') }));
const imports = files.flatMap(({ path, text }) =>
  [...text.matchAll(/(^import type .*)? from '(.+)';$/gm)].map(([, isType, target]) => ({
    path,
    target,
    isType,
  })),
);

describe('the source', () => {
  it('imports only from the layers below, and entries only through the core', () => {
    const local = imports.filter(({ target, isType }) => target.startsWith('.') && !isType);
    const wrong = local.filter(({ path, target }) => {
      const [from, to] = [path, posix.join(path, '..', target)].map(layerOf);
      const allowed =
        from in ENTRIES ? ['core', ...ENTRIES[from]] : LAYERS.slice(0, LAYERS.indexOf(from) + 1);
      return from !== to && !allowed.includes(to);
    });
    expect([wrong, local.length > 200]).to.deep.equal([[], true]);
  });

  it('imports the compiler only through compiler/cache.ts', () => {
    const entering = imports.filter(
      ({ path, target }) => target.includes('compiler/') && !path.includes('compiler/'),
    );
    expect([...new Set(entering.map(({ target }) => posix.basename(target)))]).to.deep.equal([
      'cache.js',
    ]);
  });

  it('creates every field of the runtime in the constructor, so that objects keep one shape', () => {
    const runtime = files.filter(({ path }) => path.startsWith('runtime/'));
    expect(runtime.filter(({ text }) => /\bdeclare /.test(text))).to.deep.equal([]);
  });

  it('imports no node: module in the portable entries', () => {
    expect(
      imports.filter(
        ({ path, target, isType }) =>
          target.startsWith('node:') && !isType && PORTABLE.includes(layerOf(path)),
      ),
    ).to.deep.equal([]);
  });

  it('exports no value that nothing else uses', () => {
    const modules = files.filter(({ path }) => !path.endsWith('index.ts'));
    const unused = modules.flatMap(({ path, text }) =>
      [...text.matchAll(/^export (?:async )?(?:function\*?|const|class|let) (\w+)/gm)]
        .filter(
          ([, name]) =>
            !files.some(
              (other) => other.path !== path && new RegExp(`\\b${name}\\b`).test(other.text),
            ),
        )
        .map(([, name]) => `${path}: ${name}`),
    );
    expect(unused).to.deep.equal([]);
  });
});
