// How long TypeScript 5.9 takes to check a wiring, against the same classes wired by hand.

import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { projectWith } from '../test/support/files.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const range = (length) => Array.from({ length }, (_, index) => index);
const needsOf = (index) => (index > 2 ? [index - 1, index >> 1] : []);
const each = (count, toText) => range(count).map(toText).join('\n');

const classes = (count) =>
  each(
    count,
    (i) =>
      `class C${i} { own${i} = ${i}; constructor(${needsOf(i).map((n) => `public d${n}: C${n}`)}) {} }`,
  );
const step = (i) =>
  `.register('s${i}').as(C${i}).asSingleton().withConstructor()${needsOf(i)
    .map((n) => `.param().ref('s${n}')`)
    .join('')}`;

const inChains = (count, length) =>
  `const r0 = createResolver();
  ${each(count / length, (chain) => `const r${chain + 1} = r${chain}${each(length, (i) => step(chain * length + i))};`)}
  export const first: C0 = r${count / length}.resolve('s0');`;

const wirings = {
  hand: (count) =>
    each(count, (i) => `export const s${i} = new C${i}(${needsOf(i).map((n) => `s${n}`)});`),
  inferred: (count) => inChains(count, 20),
  'one expression': (count) => inChains(count, count),
  'classes and lists': (count) =>
    `export const app = createResolver();
    ${each(count, (i) => `app.register(C${i}, [${needsOf(i).map((n) => `C${n}`)}]).asSingleton();`)}`,
  'declared, with lists': (count) =>
    `interface Services { ${each(count, (i) => `s${i}: C${i};`)} }
    export const app = createResolver<Services>();
    ${each(count, (i) => `app.register('s${i}').as(C${i}, [${needsOf(i).map((n) => `'s${n}'`)}]).asSingleton();`)}`,
  declared: (count) =>
    `interface Services { ${each(count, (i) => `s${i}: C${i};`)} }
    export const app = createResolver<Services>();
    ${each(count, (i) => `app${step(i)};`)}`,
};

function secondsFor(kind, count) {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: 'nodenext',
    lib: ['es2022'],
    types: [],
  };
  const project = projectWith({
    'tsconfig.json': JSON.stringify({ compilerOptions }),
    'main.ts': [
      kind === 'hand' ? '' : "import { createResolver } from 'fluent-di';",
      classes(count),
      wirings[kind](count),
    ].join('\n'),
  });
  const times = range(3).map(() => {
    const started = performance.now();
    const run = spawnSync(process.execPath, [
      join('node_modules/typescript-5.9/bin/tsc'),
      '-p',
      project,
    ]);
    return run.status === 0 ? (performance.now() - started) / 1000 : Number.NaN;
  });
  return Math.min(...times);
}

console.log('| wiring | services | seconds | by hand | ratio |\n| --- | --: | --: | --: | --: |');
for (const [kind, counts] of Object.entries({
  'classes and lists': [200, 2000],
  inferred: [200, 500],
  declared: [200, 2000],
  'declared, with lists': [200, 2000],
  'one expression': [40, 60, 100],
})) {
  for (const count of counts) {
    const [seconds, hand] = [secondsFor(kind, count), secondsFor('hand', count)];
    const result = Number.isNaN(seconds)
      ? 'fails | |'
      : `${seconds.toFixed(2)} | ${hand.toFixed(2)} | ${(seconds / hand).toFixed(1)}`;
    console.log(`| ${kind} | ${count} | ${result} |`);
  }
}
