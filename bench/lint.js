// What the lint rules add to ESLint with typescript-eslint's `recommended`, in an editor.
// Each side has its own process, so neither collects the other's garbage. They take turns, so noise hits both.

import assert from 'node:assert/strict';
import { execFileSync, fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { classText, needsOf, wiringText, writeClasses } from './classes.js';
import { table } from './table.js';

const RULE = 'fluent-di/list-matches-constructor';
const SIZES = [
  { count: 400, wiringEdits: 15, targets: { first: 2.5, wiring: 5 } },
  { count: 4000, wiringEdits: 3, targets: { first: 6, wiring: 20 } },
];
const CLASS_TARGET = 2;
/** For what may take seconds. */
const SLOW_ROUNDS = 3;

const CONFIGS = {
  'without.config.js': `import tseslint from 'typescript-eslint';
    export default tseslint.configs.recommended;`,
  'with.config.js': `import fluentDi from 'fluent-di/eslint';
    import tseslint from 'typescript-eslint';
    export default [...tseslint.configs.recommended, fluentDi.configs.recommended];`,
};
const PACKAGES = {
  'fluent-di': '..',
  'typescript-eslint': '../test/integration/node_modules/typescript-eslint',
};

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const upTo = (count) => [...Array(count).keys()];
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** A project whose lists are all written, and the texts that an editor has of it. */
function projectOf(count) {
  const cwd = mkdtempSync(join(tmpdir(), 'fluent-di-'));
  process.on('exit', () => rmSync(cwd, { recursive: true }));
  const files = {
    ...CONFIGS,
    'package.json': '{ "type": "module" }',
    'app.ts': wiringText(upTo(count)),
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  writeClasses(cwd, upTo(count));
  mkdirSync(join(cwd, 'node_modules'));
  for (const [name, folder] of Object.entries(PACKAGES))
    symlinkSync(pathOf(folder), join(cwd, 'node_modules', name), 'junction');
  execFileSync(process.execPath, [pathOf('../dist/cli.cjs'), 'wire', 'app.ts'], { cwd });

  const last = count - 1;
  const savedClass = { filePath: `s${last}.ts`, text: classText(last) };
  const savedWiring = { filePath: 'app.ts', text: readFileSync(join(cwd, 'app.ts'), 'utf8') };
  const others = upTo(last).filter((n) => !needsOf(last).includes(n));
  let edits = 0;
  const another = () => others[edits++ % others.length];
  return {
    cwd,
    savedClass,
    savedWiring,
    /** The constructor has one more parameter, and each time another. */
    editClass: () => ({
      ...savedClass,
      text: classText(last, { needs: [...needsOf(last), another()] }),
      isFaulty: true,
    }),
    /** A list is gone, and each time another. */
    editWiring: () => ({
      ...savedWiring,
      text: savedWiring.text.replace(new RegExp(`(?<=register\\(S${another()}), \\[.*\\]`), ''),
      isFaulty: true,
    }),
  };
}

function serverFor({ cwd }, config) {
  const child = fork(pathOf('lint-server.js'), [config], { cwd, execArgv: ['--expose-gc'] });
  child.on('exit', (status) => assert.equal(status, 0));
  async function ask(job) {
    child.send(job);
    return (await once(child, 'message'))[0];
  }
  return {
    heap: () => ask('heap'),
    async lint(job) {
      const { time, rules } = await ask(job);
      assert.deepEqual(rules, job.isFaulty && config === 'with.config.js' ? [RULE] : []);
      return time;
    },
    async stop() {
      child.disconnect();
      await once(child, 'exit');
    },
  };
}

/** The median time of each of `sides`, which all get the same job in a round. */
async function medians(rounds, sides, nextJob, measure = (server, job) => server.lint(job)) {
  const times = sides.map(() => []);
  for (let round = 0; round < rounds; round++) {
    const job = nextJob();
    for (const [at, side] of sides.entries()) times[at].push(await measure(side, job));
  }
  return times.map(median);
}

async function timeRows({ count, wiringEdits, targets }) {
  const project = projectOf(count);
  const { savedClass, savedWiring, editClass, editWiring } = project;
  const configs = Object.keys(CONFIGS);
  const rows = [];
  const add = (title, [without, withRules], target = '') =>
    rows.push([
      `${count.toLocaleString('en')} classes: ${title}`,
      ...[without, withRules].map((time) => `${time.toFixed(time < 100 ? 1 : 0)} ms`),
      (withRules / without).toFixed(2),
      target,
    ]);

  async function fromStart(config, job) {
    const started = performance.now();
    const server = serverFor(project, config);
    await server.lint(job);
    const time = performance.now() - started;
    await server.stop();
    return time;
  }
  for (const [title, job] of Object.entries({ 'a class': savedClass, 'the wiring': savedWiring }))
    add(
      `first lint of ${title}`,
      await medians(SLOW_ROUNDS, configs, () => job, fromStart),
      targets.first,
    );

  const servers = configs.map((config) => serverFor(project, config));
  // These only warm the processes up.
  await medians(50, servers, editClass);
  add('an edited class', await medians(201, servers, editClass), CLASS_TARGET);

  const afterPause = (server, job) => sleep(1000).then(() => server.lint(job));
  add(
    'an edited class, after a second',
    await medians(SLOW_ROUNDS, servers, editClass, afterPause),
  );
  add('the edited wiring', await medians(wiringEdits, servers, editWiring), targets.wiring);

  function saveClass() {
    const job = editClass();
    writeFileSync(join(project.cwd, job.filePath), job.text);
    return job;
  }
  add('a class that was just saved', await medians(SLOW_ROUNDS, servers, saveClass));

  for (const server of servers) await server.stop();
  return rows;
}

async function memoryRows() {
  const project = projectOf(400);
  const server = serverFor(project, 'with.config.js');
  const usages = [];
  for (let edit = 1; edit <= 1000; edit++) {
    await server.lint(edit % 2 ? project.editClass() : project.editWiring());
    if (edit === 100 || edit === 1000) usages.push(await server.heap());
  }
  await server.stop();
  // The parser is native, so a leak there would show only in the whole process.
  return Object.entries({ heap: 'heapUsed', 'whole process': 'rss' }).map(([title, kind]) => {
    const [early, late] = usages.map((usage) => usage[kind] / 1e6);
    const sizes = [early, late].map((size) => `${size.toFixed(1)} MB`);
    return [title, ...sizes, (late / early).toFixed(2), 'flat'];
  });
}

const rows = [];
for (const size of SIZES) rows.push(...(await timeRows(size)));
console.log(table(['lint', 'without the rules', 'with them', 'ratio', 'at most'], rows));

const head = ['400 classes, with the rules', '100 edits', '1,000 edits', 'ratio', 'target'];
console.log(`\n${table(head, await memoryRows())}`);
