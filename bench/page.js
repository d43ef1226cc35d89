// How long Chromium takes to open the command's page for 2,000 services, and to select one.

import { execFileSync } from 'node:child_process';
import { cpSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { launch } from '../test/integration/browser/browser.js';
import { HUGE } from '../test/integration/browser/wirings.js';
import { projectWith } from '../test/support/files.js';
import { table } from './table.js';

const { BENCH_AGAINST } = process.env;
const builds = { 'this build': fileURLToPath(new URL('..', import.meta.url)) };
if (BENCH_AGAINST) builds['the other build'] = resolve(BENCH_AGAINST);

function pageOf(build) {
  const cwd = projectWith({ 'app.js': HUGE });
  const copy = join(cwd, 'node_modules/fluent-di');
  rmSync(copy);
  for (const path of ['package.json', 'dist'])
    cpSync(join(build, path), join(copy, path), { recursive: true });
  const args = [join(copy, 'dist/cli.cjs'), 'graph', 'app.js', '--out', 'page.html'];
  execFileSync(process.execPath, args, { cwd });
  return pathToFileURL(join(cwd, 'page.html')).href;
}

/** Runs in the page: the time until a selection is laid out. */
function select(name) {
  const start = performance.now();
  location.hash = `service=${name}`;
  return new Promise((done) => {
    const measure = () => done(document.body.offsetHeight && performance.now() - start);
    addEventListener('hashchange', measure, { once: true });
  });
}

const browser = await launch();
const runs = Object.entries(builds).map(([title, build]) => ({
  title,
  url: pageOf(build),
  times: [],
}));
for (let round = 0; round < 11; round++) {
  for (const { url, times } of runs) {
    const page = await browser.newPage();
    await page.goto(url);
    const opened = await page.evaluate(() => document.body.offsetHeight && performance.now());
    times.push([opened, await page.evaluate(select, 's40'), await page.evaluate(select, 'logger')]);
    await page.close();
  }
}
await browser.close();

const median = (times, index) => times.map((each) => each[index]).sort((a, b) => a - b)[5];
const rows = runs.map(({ title, times }) => [
  title,
  ...[0, 1, 2].map((index) => `${median(times, index).toFixed(0)} ms`),
]);
console.log(table(['2,000 services', 'open', 'select one', 'select one that all need'], rows));
