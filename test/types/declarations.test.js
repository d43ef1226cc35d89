// When a user's project emits declarations, the compiler must be able to name the type of
// everything that the package returns.

import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { COMPILERS, compile } from '../support/compilers.js';
import { projectWith } from '../support/files.js';
import { passes } from '../support/tools.js';

const SHARED = [
  ...['register(Db)', 'register(Db, [value("x")])', "register('a')", 'register(ID)', 'replace(Db)'],
  ...["register('a').as(Db)", "register('a').asFunction(() => 1)", "register('a').instance(1)"],
  ...[
    'register(ID).fromScope()',
    "register(Db).register('a').asAlias(Db)",
    'create()',
    'use(() => {})',
  ],
  ...['asSingleton()', 'asScoped()', 'eager()', "tag('t')", "onInit('open')", "onDispose('open')"]
    .concat("afterCommit('open')", 'asTransaction((use) => use(new Db()), [])')
    .concat("onCommit('open')", 'withConstructor()', 'withConstructor().param()')
    .concat(
      "withConstructor().param().val('x')",
      'withProperties()',
      "withProperties().prop('url')",
    )
    .concat("withProperties().prop('url').ref(ID)")
    .map((steps) => `register(Db).${steps}`),
];
const FULL_ONLY = [
  ...[
    "onStart('open')",
    "onPause('open')",
    "withProperties().func('open')",
    'decorate(Db, (db) => db, [])',
  ]
    .concat("withProperties().func('open').param()", "withProperties().func('open').param().val(1)")
    .concat('unregister(Db)', 'autowired()', "merge('settings', { a: 1 })", 'services')
    .map((steps) => `register(Db).${steps}`),
];
const STARTS = {
  full: [...SHARED, ...FULL_ONLY],
  exhaustive: ['register(Db)', 'register(Db).withConstructor().param()'],
  small: SHARED,
  di: ['register(Db)', 'register(Db).withConstructor().param()'],
  'fork(full)': ['register(Db)', 'mock(Db, {})'],
};
const RESULTS = [
  ...Object.entries(STARTS).flatMap(([start, chains]) => [
    start,
    ...chains.map((chain) => `${start}.${chain}`),
  ]),
  ...['fork(small)', 'fork(di)', 'createResolver<{ a: 1 }>().register("a")', 'register(Db)'],
  ...[
    '[lazy(Db), optional(ID), tagged(Db), value(1)]',
    'configure(full, {})',
    'full.getRegistration(Db)',
  ],
  ...['graph', 'profile', 'validate', 'warnings'].map((name) => `inspect.${name}(full)`),
  ...['requestScope', 'koaScope', 'honoScope', 'fastifyScope'].map((name) => `http.${name}(full)`),
  ...['http.unitOfWork(Db, ID)', 'http.scopeOf({}).register(ID)', 'http.scopeOf({}).create()'],
  ...['http.fetchScope(full, () => new Response())', 'http.currentScope()', 'http.scopeOf({})'],
  ...[
    'node.stopSignal(full)',
    'node.shutdown(full)',
    "node.loadConfig(full, 'x')",
    'plugin.vite()',
  ],
  ...[
    '{ ...http, ...node, ...inspect, ...plugin, ...react, configure, fork }',
    'react.useService(Db)',
  ],
];

const SOURCE = `import di, { createResolver, lazy, optional, register, tagged, token, value } from 'fluent-di';
import { configure } from 'fluent-di/config';
import { createResolver as createSmall } from 'fluent-di/lite';
import { fork } from 'fluent-di/testing';
${['http', 'node', 'inspect', 'plugin', 'react'].map((name) => `import * as ${name} from 'fluent-di/${name}';`).join('\n')}
export class Db { constructor(public url = '') {} open(_times = 1) {} }
export const ID = token<string>('id');
const [full, exhaustive, small] = [createResolver(), createResolver({ exhaustive: true }), createSmall()] as const;
${RESULTS.map((result, index) => `export const result${index} = ${result};`).join('\n')}`;

for (const [title, compiler] of Object.entries(COMPILERS)) {
  describe(`under ${title}, with the tsconfig.json that tsc --init writes @slow @evaluates`, () => {
    it('a project can export the end of any chain, and the results of every entry', () => {
      const project = projectWith({ 'main.ts': SOURCE }, ['@types/react']);
      // Copy the package, as a real installation does. Through a symlink the compiler could name
      // any internal file by its path, which would hide a missing export.
      const copy = join(project, 'node_modules/fluent-di');
      rmSync(copy);
      for (const path of ['package.json', 'dist'])
        cpSync(path, join(copy, path), { recursive: true });
      passes(project, 'tsc', '--init');
      expect(compile(compiler, project)).to.equal('');
      const declared = readFileSync(join(project, 'main.d.ts'), 'utf8');
      expect(declared)
        .to.include(`result${RESULTS.length - 1}:`)
        .and.not.include('node_modules');
    });
  });
}
