// npm builds the linked fluent-di before it runs any script of the example's own, and that build
// crashes in a fresh clone. Only the preinstall script of another linked package runs sooner.

import { existsSync } from 'node:fs';

if (existsSync('../../../build.js') && !existsSync('../../../node_modules/esbuild')) {
  console.error('Run `npm ci` in the root of the repository, and then `npm install` here again.');
  process.exit(1);
}
