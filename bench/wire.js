// A whole run of `fluent-di wire` on projects with a class in each file, and a barrel of them all.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { table } from './table.js';

const command = fileURLToPath(new URL('../dist/cli.cjs', import.meta.url));

function seconds(count, add) {
  const cwd = mkdtempSync(join(tmpdir(), 'fluent-di-'));
  const all = [...Array(count).keys()];
  for (const n of all) {
    const needs = [...new Set([n - 1, n >> 1, 0])].filter((each) => each >= 0 && each < n);
    const parameters = needs.map((each) => `private s${each}: S${each}`);
    const code = `import type { ${needs.map((each) => `S${each}`)} } from './index.js';\nexport class S${n} { constructor(${parameters}) {} }\n`;
    writeFileSync(join(cwd, `s${n}.ts`), code);
  }
  writeFileSync(join(cwd, 'index.ts'), all.map((n) => `export * from './s${n}.js';\n`).join(''));
  const listed = add ? [count - 1] : all;
  const wiring = [
    "import { createResolver } from 'fluent-di';",
    ...listed.map((n) => `import { S${n} } from './s${n}.js';`),
    'export const app = createResolver();',
    ...listed.map((n) => `app.register(S${n});`),
  ].join('\n');
  const times = [1, 2, 3].map(() => {
    writeFileSync(join(cwd, 'app.ts'), wiring);
    const started = performance.now();
    execFileSync(process.execPath, [command, 'wire', 'app.ts', ...(add ? ['--add'] : [])], { cwd });
    return (performance.now() - started) / 1000;
  });
  assert.equal(
    readFileSync(join(cwd, 'app.ts'), 'utf8').match(/register\(S\d+, \[/g).length,
    count - 1,
  );
  rmSync(cwd, { recursive: true });
  return Math.min(...times);
}

const rows = [false, true].map((add) => {
  const [small, large] = [400, 4000].map((count) => seconds(count, add));
  const missed = (isMissed) => (isMissed ? ' (missed)' : '');
  return [
    add ? '`--add`, from one root' : 'all registered',
    `${small.toFixed(2)} s${missed(small > 2)}`,
    `${large.toFixed(2)} s`,
    (large / small).toFixed(1) + missed(large / small > 10),
  ];
});
console.log(table(['run', '400 classes', '4,000 classes', 'ratio'], rows));
