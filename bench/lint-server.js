// ESLint in a process of its own, as an editor runs it. bench/lint.js sends it texts to lint.

import { createRequire } from 'node:module';

const require = createRequire(new URL('../test/integration/', import.meta.url));
const { ESLint } = require('eslint');
const eslint = new ESLint({ overrideConfigFile: process.argv[2] });

async function lint({ filePath, text }) {
  const started = performance.now();
  const [{ messages }] = await eslint.lintText(text, { filePath });
  return { time: performance.now() - started, rules: messages.map(({ ruleId }) => ruleId) };
}

async function heap() {
  // Finalizers run a turn after a collection, and may free more.
  for (let pass = 0; pass < 3; pass++) {
    globalThis.gc();
    await new Promise(setImmediate);
  }
  return process.memoryUsage();
}

process.on('message', async (job) => process.send(await (job === 'heap' ? heap() : lint(job))));
