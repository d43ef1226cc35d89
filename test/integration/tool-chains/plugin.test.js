import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { transformSync as babel } from '@babel/core';
import { svelte } from '@sveltejs/vite-plugin-svelte';
import vue from '@vitejs/plugin-vue';
import { expect } from 'chai';
import * as esbuild from 'esbuild';
import { rollup } from 'rollup';
import * as vite from 'vite';
import webpack from 'webpack';
import * as plugin from '../../../dist/plugin.node.js';
import { installed, projectWith } from '../../support/files.js';
import { passes } from '../../support/tools.js';

const require = createRequire(import.meta.url);
const node = (cwd, ...args) =>
  spawnSync(process.execPath, args, { cwd, encoding: 'utf8', timeout: 100_000 });
const minified = (code) => esbuild.transformSync(code, { minify: true }).code;
function outputOf(code) {
  const { stdout, stderr } = node(projectWith({ 'out.js': code }, ['vue', 'svelte']), 'out.js');
  return stdout.trim() || stderr;
}

const compilerOptions = {
  strict: true,
  target: 'es2022',
  module: 'esnext',
  moduleResolution: 'bundler',
  types: [],
  skipLibCheck: true,
};
const TYPED = {
  'tsconfig.json': JSON.stringify({ compilerOptions }),
  'main.ts': `import { createResolver, value } from 'fluent-di';
    class Greeter { constructor(readonly greeting: string) {} }
    export const make = (db: string) => db;
    make.$inject = ['greeting'];
    function shout(greeter: Greeter) { return greeter.greeting.toUpperCase(); }
    const app = createResolver({ autowired: true }).register('greeting').instance('hello').register('greeter').as(Greeter)
      .register('size').asFunction((text) => text.length, [value('four')])
      .decorate('size', (inner, greeting: string) => inner + greeting.length);
    app.inject((size: number) => console.log(app.invoke(make), app.invoke(shout), size));`,
};
const PRINTED = 'hello HELLO 9';
const INJECT = `createResolver().register('greeting').instance('hello').inject((greeting) => console.log(greeting));`;
const IMPORT = "import { createResolver } from 'fluent-di';";
const TEXT = 'export function f(a) {}';

/**
 * Loads a copy of @rollup/plugin-typescript beside TypeScript 5.9. That plugin needs the compiler
 * API, which TypeScript 7 does not have.
 */
function rollupTypescript(root) {
  const modules = join(root, 'node_modules');
  const name = '@rollup/plugin-typescript';
  cpSync(installed(name), join(modules, name), { recursive: true });
  for (const each of ['typescript-5.9', 'tslib', 'resolve', '@rollup/pluginutils']) {
    symlinkSync(installed(each), join(modules, each.replace('-5.9', '')), 'junction');
  }
  return createRequire(join(root, 'main.js'))(name);
}

async function withWebpack(context, entry, rules) {
  const config = {
    mode: 'production',
    context,
    output: { path: join(context, 'dist') },
    entry,
    module: { rules },
    plugins: [plugin.webpack()],
  };
  const stats = await new Promise((done, fail) =>
    webpack(config, (error, result) => (error ? fail(error) : done(result))),
  );
  expect(stats.toString('errors-only')).to.equal('');
  return outputOf(readFileSync(join(context, 'dist/main.js'), 'utf8'));
}

const withEsbuild = (files, options) =>
  esbuild.build({
    absWorkingDir: projectWith(files),
    entryPoints: ['main.js'],
    bundle: true,
    minify: true,
    write: false,
    logLevel: 'silent',
    plugins: [plugin.esbuild()],
    ...options,
  });

describe('the plugin beside other tools @evaluates', function () {
  this.timeout(120_000);

  for (const order of ['before', 'after']) {
    it(`builds and autowires ${order} @rollup/plugin-typescript`, async () => {
      const root = projectWith(TYPED);
      const plugins = [
        plugin.rollup(),
        rollupTypescript(root)({ tsconfig: join(root, 'tsconfig.json'), filterRoot: root }),
      ];
      const bundle = await rollup({
        input: join(root, 'main.ts'),
        external: ['fluent-di'],
        plugins: order === 'before' ? plugins : plugins.reverse(),
      });
      const [{ code }] = (await bundle.generate({})).output;
      expect(
        outputOf(
          minified(`{${code.replace(/^(import|export) .*/gm, '')}}`).replace(
            /^/,
            "import { createResolver, value } from 'fluent-di';",
          ),
        ),
      ).to.equal(PRINTED);
    });
  }

  it('outputs TypeScript that ts-loader accepts', async () => {
    const rule = {
      test: /\.ts$/,
      loader: require.resolve('ts-loader'),
      options: { silent: true, compiler: require.resolve('typescript-5.9') },
    };
    expect(await withWebpack(projectWith(TYPED), './main.ts', [rule])).to.equal(PRINTED);
  });

  it('outputs a component that React Compiler still recognises', async () => {
    const source = 'export const Title = ({ text }) => <h1>{text}</h1>;';
    const { code } = await plugin.rollup().transform.handler.call({}, source, '/title.jsx');
    const options = {
      filename: 'title.jsx',
      parserOpts: { plugins: ['jsx'] },
      plugins: [require.resolve('babel-plugin-react-compiler')],
    };
    expect(babel(code, options).code)
      .to.include('react/compiler-runtime')
      .and.include('__fluentDiParams');
  });

  const pages = {
    'a .vue file': [
      vue,
      { 'App.vue': `<script setup>\n${IMPORT}\n${INJECT}\n</script><template><p/></template>` },
    ],
    'a .vue file in TypeScript': [
      vue,
      {
        'App.vue': `<script setup lang="ts" generic="T extends Array<string>">\n${IMPORT}\n${INJECT.replace('(greeting)', '(greeting: string)')}\n</script><template><p/></template>`,
      },
    ],
    'a .svelte file': [
      svelte,
      {
        'App.svelte': `<script>\n${IMPORT}\nexport let onclick = (event) => {};\n${INJECT}\n</script><p {onclick}></p>`,
      },
    ],
  };
  for (const [title, [framework, files]] of Object.entries(pages)) {
    it(`records parameter names in ${title} under Vite`, async () => {
      const [file] = Object.keys(files);
      const render =
        framework === vue
          ? "import { createSSRApp } from 'vue'; import { renderToString } from 'vue/server-renderer'; renderToString(createSSRApp(App));"
          : "import { render } from 'svelte/server'; render(App, { props: { onclick: null } }).body;";
      const root = projectWith({ ...files, 'main.js': `import App from './${file}'; ${render}` }, [
        'vue',
        'svelte',
      ]);
      const build = { ssr: 'main.js', minify: true, write: false };
      const { output } = await vite.build({
        root,
        configFile: false,
        logLevel: 'error',
        plugins: [framework(), plugin.vite()],
        build,
      });
      expect(outputOf(output[0].code)).to.equal('hello');
    });
  }

  it('records parameter names in an inline script and, with worker.plugins, in a worker under Vite', async () => {
    const root = projectWith({
      'index.html': `<script type="module">${IMPORT}${INJECT} globalThis.Worker && new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });</script>`,
      'worker.js': IMPORT + INJECT,
    });
    const options = {
      plugins: [plugin.vite()],
      worker: { plugins: () => [plugin.vite()] },
      build: { modulePreload: false },
    };
    await vite.build({ root, configFile: false, logLevel: 'error', ...options });
    const assets = join(root, 'dist/assets');
    expect(
      readdirSync(assets).map((file) => outputOf(readFileSync(join(assets, file), 'utf8'))),
    ).to.deep.equal(['hello', 'hello']);
  });

  it("keeps esbuild's choice of loader, and does not change files that are loaded as text", async () => {
    const files = {
      'main.js': `${IMPORT} import a from './a.js' with { type: 'text' }; import b from './b.raw.js';
        const h = (tag) => tag; console.log(a, b, <p/>); ${INJECT}`,
      'a.js': TEXT,
      'b.raw.js': TEXT,
    };
    const { outputFiles, warnings } = await withEsbuild(files, {
      loader: { '.js': 'jsx', '.raw.js': 'text' },
      jsxFactory: 'h',
    });
    expect([outputOf(outputFiles[0].text), warnings]).to.deep.equal([
      `${TEXT} ${TEXT} p\nhello`,
      [],
    ]);
  });

  it('does not change files that webpack loads as asset/source', async () => {
    const root = projectWith({
      'main.js': `${IMPORT} import a from './a.js'; console.log(a); ${INJECT}`,
      'a.js': TEXT,
    });
    expect(
      await withWebpack(root, './main.js', [{ test: /[/\\]a\.js$/, type: 'asset/source' }]),
    ).to.equal(`${TEXT}\nhello`);
  });

  describe("beside another of esbuild's onLoad plugins", () => {
    const files = { 'main.js': IMPORT + INJECT };
    const other = {
      name: 'other',
      setup: (build) =>
        build.onLoad({ filter: /main\.js$/ }, ({ path }) => ({
          contents: readFileSync(path, 'utf8').replace('hello', 'changed'),
        })),
    };

    it('warns which of the two plugins could not load a file', async () => {
      const first = await withEsbuild(files, { plugins: [plugin.esbuild(), other] });
      const last = await withEsbuild(files, { plugins: [other, plugin.esbuild()] });
      expect(first.warnings[0].text).to.include("'other' cannot load");
      expect([last.warnings[0].text.includes("has loaded 'main.js'"), last.metafile]).to.deep.equal(
        [true, undefined],
      );
    });

    it('works when each plugin runs in a build of its own', async () => {
      const recorded = await withEsbuild(files, { bundle: false, minify: false });
      const { outputFiles } = await withEsbuild(
        { 'main.js': recorded.outputFiles[0].text },
        { plugins: [other] },
      );
      expect(outputOf(outputFiles[0].text)).to.equal('changed');
    });
  });

  it('warns that no names were recorded if it cannot parse a file', async () => {
    const warnings = [];
    await plugin
      .rollup()
      .transform.handler.call(
        { warn: (text) => warnings.push(text) },
        'function f(a: ?string) {}',
        '/flow.js',
      );
    expect(warnings.join()).to.include('No names were recorded in /flow.js');
  });

  for (const provider of ['v8', 'istanbul']) {
    it(`leaves Vitest's coverage of tested code at 100% (${provider})`, () => {
      const root = projectWith(
        {
          'vitest.config.js': `import { vite } from 'fluent-di/plugin';
            export default { plugins: [vite()], test: { coverage: { enabled: true, provider: '${provider}', reporter: 'json-summary' } } };`,
          'greeter.ts': `export class Greeter {
              constructor(readonly greeting: string) {}
              greet(name: string) { return this.greeting + name; }
            }
            export const make = (greeting: string) => new Greeter(greeting);`,
          'greeter.test.ts': `import { expect, test } from 'vitest'; import { Greeter, make } from './greeter';
            test('greets', () => expect([make('a').greet('b'), '__fluentDiParams' in Greeter]).toEqual(['ab', true]));`,
        },
        ['vitest', `@vitest/coverage-${provider}`],
      );
      passes(root, 'vitest', 'run');
      const summary = JSON.parse(
        readFileSync(join(root, 'coverage/coverage-summary.json'), 'utf8'),
      );
      const { functions, statements } = summary[join(root, 'greeter.ts')];
      expect([functions.total, functions.pct, statements.pct]).to.deep.equal([3, 100, 100]);
    });
  }
});
