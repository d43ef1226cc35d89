// Import cycles are the linter's job (noImportCycles); this checks the direction between folders.

import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect } from 'chai';

const LAYERS = [
  'protocol',
  'hidden-field',
  'names',
  'values',
  'version',
  'errors',
  'signature',
  'registration',
  'planning',
  'runtime',
  'resolver',
  'http',
  'index',
  'core',
];
const ENTRIES = {
  config: [],
  inspect: [],
  plugin: [],
  testing: [],
  node: ['config', 'http'],
  drawing: [],
  page: ['drawing'],
  cli: ['inspect', 'node', 'drawing'],
};
const PORTABLE = [...LAYERS.filter((layer) => layer !== 'http'), 'config', 'inspect', 'testing'];

const layerOf = (path) => path.split(/[./]/)[0];
const files = readdirSync('src', { recursive: true })
  .map((path) => path.replaceAll('\\', '/'))
  .filter((path) => path.endsWith('.ts'))
  .map((path) => ({ path, text: readFileSync(`src/${path}`, 'utf8') }));
const imports = files.flatMap(({ path, text }) =>
  [...text.matchAll(/ from '(.+)';$/gm)].map(([, target]) => ({ path, target })),
);

describe('the source', () => {
  it('imports only from the layers below, and entries only through the core', () => {
    const local = imports.filter(({ target }) => target.startsWith('.'));
    const wrong = local.filter(({ path, target }) => {
      const [from, to] = [path, posix.join(path, '..', target)].map(layerOf);
      const allowed =
        from in ENTRIES ? ['core', ...ENTRIES[from]] : LAYERS.slice(0, LAYERS.indexOf(from) + 1);
      return from !== to && !allowed.includes(to);
    });
    expect([wrong, local.length > 200]).to.deep.equal([[], true]);
  });

  it('keeps Node out of the portable entries', () => {
    expect(
      imports.filter(
        ({ path, target }) => target.startsWith('node:') && PORTABLE.includes(layerOf(path)),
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
