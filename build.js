// Builds dist/. Every entry comes as an ES module for bundlers and browsers, as CommonJS, and as an
// ES wrapper around the CommonJS file, so that `import` and `require` share one copy under Node.
// Metro has no `module` condition, so under `react-native` both get the CommonJS file.

import { execFileSync } from 'node:child_process';
import {
  chmodSync,
  copyFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(dirname(fileURLToPath(import.meta.url)));
// npm also runs this for a project that links to the clone, such as examples/react, and installs nothing here first.
const { build } = await import('esbuild').catch((error) => {
  if (error.code !== 'ERR_MODULE_NOT_FOUND') throw error;
  console.error(
    'fluent-di cannot be built yet. Run `npm ci` in the root of the repository, and try again.',
  );
  process.exit(1);
});
const require = createRequire(import.meta.url);
const manifest = require('./package.json');

const folderOf = (name) =>
  [name, `tools/${name}`].find((folder) => existsSync(`src/${folder}/index.ts`));
const entries = Object.keys(manifest.exports)
  .map((path) => path.slice(2))
  .filter((name) => name && folderOf(name));
const bundledPackages = new Set();
const write = (file, lines) => writeFileSync(`dist/${file}`, `${lines.join('\n')}\n`);

/** The core holds state, and `node` gives the very functions of `http`, so each is loaded as one file. */
const useSharedFiles = (extension) => ({
  name: 'use-shared-files',
  setup(bundler) {
    bundler.onResolve({ filter: /^(\.\.\/)+(core|http\/index)\.js$/ }, ({ path, importer }) =>
      importer.includes('node_modules')
        ? undefined
        : { path: `./${/\w+/.exec(path)}${extension}`, external: true },
    );
  },
});

const COMMON_JS = {
  format: 'cjs',
  define: { 'import.meta.url': '__filename' },
  plugins: [useSharedFiles('.cjs')],
};

/** Returns the names that the bundle exports. */
async function bundle(outfile, options) {
  const { metafile } = await build({
    outfile,
    bundle: true,
    metafile: true,
    target: 'es2022',
    platform: 'neutral',
    mainFields: ['module', 'main'],
    external: ['node:*', 'react'],
    logLevel: 'warning',
    ...options,
  });
  for (const input of Object.keys(metafile.inputs)) {
    const folder = /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input);
    if (folder) bundledPackages.add(folder[0]);
  }
  return metafile.outputs[outfile].exports;
}

/** Node reads it a millisecond or two sooner without its comments and spaces. Names are kept. */
const compact = (file) =>
  build({
    entryPoints: [file],
    outfile: file,
    allowOverwrite: true,
    minifyWhitespace: true,
    lineLimit: 120,
  });

async function bundleBothWays(name, source) {
  const common = { entryPoints: [source] };
  await bundle(`dist/${name}.cjs`, { ...common, ...COMMON_JS });
  await compact(`dist/${name}.cjs`);
  return bundle(`dist/${name}.js`, { ...common, format: 'esm', plugins: [useSharedFiles('.js')] });
}

const writeWrapper = (name, names, ...more) =>
  write(`${name}.node.js`, [
    ...(name === 'react' ? ["'use client';"] : []),
    `import entry from './${name}.cjs';`,
    `export const { ${names.join(', ')} } = entry;`,
    ...more,
  ]);

function licenceOf(folder) {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  const { name, version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  return `${name} ${version}\n\n${readFileSync(join(folder, file), 'utf8').trim()}`;
}

async function buildMainEntry() {
  await bundleBothWays('core', 'src/core.ts');
  const exported = await bundle('dist/index.js', {
    entryPoints: ['src/index.ts'],
    format: 'esm',
    write: false,
  });
  // As in di4js, each method of the module is a named export too. A bundler drops those that are not used.
  const di = require('./dist/core.cjs').default;
  const members = Object.keys(di).filter(
    (name) => !exported.includes(name) && (typeof di[name] === 'function' || name === 'version'),
  );
  const names = [...exported.filter((name) => name !== 'default'), ...members];
  write('index.js', [
    `import di from './core.js';`,
    `export { ${exported.join(', ')} } from './core.js';`,
    'const member = (name) => di[name];',
    ...members.map((name) => `export const ${name} = /* @__PURE__ */ member('${name}');`),
  ]);
  // `require` gives the module object itself, and in a bundle from the copy that `import` gets.
  // It goes through `exports`, since Jest 28 knows no `imports`.
  write('index.require.cjs', [`module.exports = require('fluent-di/internal-core/core').default;`]);
  // In two statements, or Node would
  // take it for a re-export and scan the whole core for names, which doubles the time to import it.
  write('index.cjs', [`const core = require('./core.cjs');`, 'module.exports = core.default;']);
  writeWrapper('index', names, 'export default entry;');

  write('index.d.ts', [
    `export * from './types/index.js';`,
    `export { di as default } from './types/resolver/module.js';`,
    `import type { FluentDi } from './types/resolver/module.js';`,
    ...members.map((name) => `export declare const ${name}: FluentDi['${name}'];`),
  ]);
  write('index.d.cts', [readFileSync('src/index.d.cts', 'utf8').replaceAll("'./", "'./types/")]);

  await bundle('dist/fluent-di.min.js', {
    stdin: {
      resolveDir: 'dist',
      contents: `import di from './core.js';
        if (typeof define === 'function' && define.amd) define([], () => di);
        else globalThis.di = di;`,
    },
    format: 'iife',
    minify: true,
    sourcemap: true,
    sourcesContent: false,
    banner: { js: `/*! fluent-di ${manifest.version}, MIT */` },
  });
}

async function buildEntry(name) {
  const names = await bundleBothWays(name, `src/${folderOf(name)}/index.ts`);
  if (manifest.exports[`./${name}`].import.node) writeWrapper(name, names);
  for (const extension of ['.d.ts', '.d.cts']) {
    write(name + extension, [`export * from './types/${folderOf(name)}/index.js';`]);
  }
}

/** The command and the lint plugin share most of their code. They are one file, of which each runs its own part. */
async function buildTools() {
  await bundle('dist/tools.cjs', {
    stdin: {
      resolveDir: 'src/tools',
      contents: `exports.runCommand = () => require('./cli/index.js');
        exports.loadLintPlugin = () => require('./eslint/index.js').default;`,
    },
    ...COMMON_JS,
    platform: 'node',
    // This is the largest file of the package, and only developers' machines load it.
    minify: true,
    lineLimit: 120,
  });
  write('cli.cjs', ['#!/usr/bin/env node', `require('./tools.cjs').runCommand();`]);
  chmodSync('dist/cli.cjs', 0o755);

  write('eslint.cjs', [`module.exports = require('./tools.cjs').loadLintPlugin();`]);
  write('eslint.js', [`export { default } from './eslint.cjs';`]);
  const declaration = [
    `import type { Plugin } from './types/tools/eslint/types.js';`,
    'declare const plugin: Plugin;',
  ];
  write('eslint.d.ts', [...declaration, 'export default plugin;']);
  write('eslint.d.cts', [...declaration, 'export = plugin;']);
}

/** The script and the style sheet that the command puts into its page. */
async function buildPage() {
  const options = { minify: true };
  await bundle('dist/page.css', { ...options, entryPoints: ['src/tools/page/style.css'] });
  await bundle('dist/page.js', {
    ...options,
    entryPoints: ['src/tools/page/index.ts'],
    format: 'iife',
    footer: { js: `/*! ${licenceOf('node_modules/@dagrejs/dagre')} */` },
  });
}

/** One set of declarations, marked as CommonJS so that both module systems can load it. */
function buildDeclarations() {
  const compiler = join(dirname(require.resolve('typescript/package.json')), 'bin/tsc');
  execFileSync(process.execPath, [compiler], { stdio: 'inherit' });
  write('types/package.json', ['{ "type": "commonjs" }']);
}

/** Removes the declarations that no entry leads to, such as those of the command. */
function pruneDeclarations() {
  const reached = new Set(['index', ...entries].map((name) => join('dist', `${name}.d.ts`)));
  for (const file of reached) {
    for (const [, path] of readFileSync(file, 'utf8').matchAll(/['"](\.\.?\/[^'"]+)\.js['"]/g))
      reached.add(join(dirname(file), `${path}.d.ts`));
  }
  for (const name of readdirSync('dist/types', { recursive: true })) {
    const file = join('dist/types', name);
    if (file.endsWith('.d.ts') && !reached.has(file)) rmSync(file);
  }
}

rmSync('dist', { recursive: true, force: true });
buildDeclarations();
await Promise.all([
  buildMainEntry(),
  ...entries.filter((name) => name !== 'eslint').map(buildEntry),
]);
await Promise.all([buildTools(), buildPage(), compact('dist/lite.js')]);
pruneDeclarations();
copyFileSync('src/config/schema.json', 'dist/schema.json');
write('THIRD-PARTY-NOTICES.txt', [
  'The files in this folder include the following packages.',
  ...[...bundledPackages].sort().map((folder) => `\n${'-'.repeat(72)}\n${licenceOf(folder)}`),
]);
