// Bundles and minifies the plugin's sample application. Each bundler returns the code and its
// source map.

import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import * as esbuild from 'esbuild';
import { rollup } from 'rollup';
import ts from 'typescript-5.9';
import * as vite from 'vite';
import webpack from 'webpack';
import { folderWith } from '../../support/files.js';

export const ENTRY = resolve('test/plugin/app/main.ts');

export const EXPECTED = JSON.stringify([
  'main/25',
  'main/5',
  ['example.test x3', 'hi to team'],
  ['hello log 0', 'bye example.test', 'https://example.test'],
  'default',
  'undefined/25',
]);

const read = (folder) => ({
  code: readFileSync(join(folder, 'out.js'), 'utf8'),
  map: readFileSync(join(folder, 'out.js.map'), 'utf8'),
});

export const BUNDLERS = {
  async esbuild(plugins) {
    const folder = folderWith();
    await esbuild.build({
      entryPoints: [ENTRY],
      outfile: join(folder, 'out.js'),
      bundle: true,
      minify: true,
      sourcemap: true,
      plugins,
    });
    return read(folder);
  },

  async vite(plugins) {
    const outDir = folderWith();
    const lib = { entry: ENTRY, formats: ['iife'], name: 'app', fileName: () => 'out.js' };
    await vite.build({
      configFile: false,
      logLevel: 'error',
      plugins,
      build: { outDir, lib, minify: true, sourcemap: true, emptyOutDir: false },
    });
    return read(outDir);
  },

  async rollup(plugins) {
    const typescript = {
      resolveId(id) {
        if (id === 'fluent-di') return resolve('dist/index.js');
        return id === './services.js' ? resolve(ENTRY, '../services.ts') : null;
      },
      transform: (code, id) =>
        id.endsWith('.ts') ? esbuild.transform(code, { loader: 'ts', sourcemap: true }) : null,
      renderChunk: (code) => esbuild.transform(code, { minify: true, sourcemap: true }),
    };
    const folder = folderWith();
    const bundle = await rollup({ input: ENTRY, plugins: [...plugins, typescript] });
    await bundle.write({ file: join(folder, 'out.js'), format: 'iife', sourcemap: true });
    return read(folder);
  },

  async webpack(plugins) {
    const path = folderWith();
    const compiler = webpack({
      mode: 'production',
      entry: ENTRY,
      devtool: 'source-map',
      output: { path, filename: 'out.js' },
      resolve: { extensionAlias: { '.js': ['.js', '.ts'] } },
      module: {
        rules: [
          {
            test: /\.ts$/,
            loader: createRequire(import.meta.url).resolve('esbuild-loader'),
            options: { target: 'es2022', tsconfigRaw: {} },
          },
        ],
      },
      plugins,
    });
    const stats = await new Promise((done, fail) =>
      compiler.run((error, result) => (error ? fail(error) : done(result))),
    );
    if (stats.hasErrors()) throw new Error(stats.toString('errors-only'));
    return read(path);
  },
};

/** The application with only its types removed, as two modules. */
export const unbundled = () =>
  Object.fromEntries(
    ['main', 'services'].map((name) => [
      `${name}.js`,
      ts.transpile(readFileSync(resolve(ENTRY, `../${name}.ts`), 'utf8'), {
        target: 'es2022',
        module: 'esnext',
      }),
    ]),
  );
