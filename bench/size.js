import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { table } from './table.js';

const IMPORTS = {
  'fluent-di': "{ createResolver } from '../dist/index.js'",
  'fluent-di/lite': "* from '../dist/lite.js'",
  'the same, with `fetchScope` and `scopeOf`':
    "* from '../dist/lite.js'; export { fetchScope, scopeOf } from '../dist/http.js'",
  'fluent-di/react, without React': "* from '../dist/react.js'",
  inversify: "{ Container } from 'inversify'",
  di4js: "{ DependencyResolver } from 'di4js'",
  awilix: "{ createContainer, asClass } from 'awilix'",
  InferDI: "{ Container } from '@inferdi/inferdi'",
};

const resolveDir = fileURLToPath(new URL('.', import.meta.url));
const rows = Object.entries(IMPORTS).map(([name, what]) => {
  const options = {
    stdin: { contents: `export ${what}`, resolveDir },
    bundle: true,
    minify: true,
    format: 'esm',
    external: ['node:async_hooks', 'react'],
    write: false,
  };
  const [{ contents }] = buildSync(options).outputFiles;
  const size = gzipSync(contents, { level: 9 }).length / 1024;
  return [name, size.toFixed(1)];
});
console.log(table(['library', 'KB, minified and gzipped'], rows));
