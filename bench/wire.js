// Whole runs of `fluent-di wire` and `migrate` on projects with a class in each file, and a barrel of them all.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { AGAINST, distFile } from './baseline.js';
import { wiringText, writeClasses } from './classes.js';
import { table } from './table.js';

const JOBS = {
  '`wire`, all registered': { args: ['wire', 'app.ts'] },
  '`wire --add`, from one root': { args: ['wire', 'app.ts', '--add'], isRootOnly: true },
  '`migrate`, from tsyringe': { args: ['migrate', 'old.ts', '--out', 'app.ts'], isOld: true },
};

function seconds(count, { args, isRootOnly, isOld }, isOther) {
  const cwd = mkdtempSync(join(tmpdir(), 'fluent-di-'));
  const all = [...Array(count).keys()];
  writeClasses(cwd, all, isOld);
  const wiring = wiringText(isRootOnly ? [count - 1] : all, isOld);
  const times = [1, 2, 3].map(() => {
    rmSync(join(cwd, 'app.ts'), { force: true });
    writeFileSync(join(cwd, args[1]), wiring);
    const started = performance.now();
    execFileSync(process.execPath, [fileURLToPath(distFile('cli.cjs', isOther)), ...args], { cwd });
    return (performance.now() - started) / 1000;
  });
  const lists = readFileSync(join(cwd, 'app.ts'), 'utf8').match(/register\(S\d+, \[/g);
  assert.equal(lists.length, count - 1);
  rmSync(cwd, { recursive: true });
  return Math.min(...times);
}

function row(title, job, isOther) {
  const [small, large] = [400, 4000].map((count) => seconds(count, job, isOther));
  return [title, `${small.toFixed(2)} s`, `${large.toFixed(2)} s`, (large / small).toFixed(1)];
}

const rows = Object.entries(JOBS).flatMap(([title, job]) => [
  row(title, job),
  ...(AGAINST && !job.isOld ? [row('the same, with the other build', job, true)] : []),
]);
console.log(table(['run', '400 classes', '4,000 classes', 'ratio'], rows));
