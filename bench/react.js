// useService against a plain useContext, and what a Scope leaves behind, in React's production build.

import { createRequire } from 'node:module';
import { table } from './table.js';

process.env.NODE_ENV = 'production';
// The binding uses the React of the package's own folder, and so must the renderer.
const fromPackage = createRequire(new URL('../package.json', import.meta.url));
const { window } = new (fromPackage('jsdom').JSDOM)();
Object.assign(globalThis, { window, document: window.document });
globalThis.navigator ??= window.navigator;
const { createContext, createElement: h, useContext } = fromPackage('react');
const { flushSync } = fromPackage('react-dom');
const { createRoot } = fromPackage('react-dom/client');
const { createResolver } = fromPackage('./dist/index.cjs');
const { ResolverProvider, Scope, useService } = fromPackage('./dist/react.cjs');

const COMPONENTS = 1000;
const MOUNTS = 10_000;
const LIMIT = 1.5;

class Chat {
  title = 'chat';
  dispose() {}
}
const app = createResolver().register(Chat).asScoped();
const Plain = createContext();
const chat = new Chat();

const WithContext = () => h('p', null, useContext(Plain).title);
const WithService = () => h('p', null, useService(Chat).title);
const many = (type) => Array.from({ length: COMPONENTS }, (_, key) => h(type, { key }));
const provided = (children) => h(ResolverProvider, { resolver: app }, h(Scope, null, children));
const TREES = [
  () => h(Plain, { value: chat }, many(WithContext)),
  () => provided(many(WithService)),
];

function timeOf(root, tree) {
  const start = performance.now();
  flushSync(() => root.render(tree));
  return performance.now() - start;
}

const median = (times) => times.sort((a, b) => a - b)[times.length >> 1];

/** The medians of a first render and of a later one, for each tree. The two take turns. */
async function renderTimes() {
  const times = TREES.map(() => ({ mount: [], update: [] }));
  for (let round = 0; round < 200; round++) {
    for (const [index, tree] of TREES.entries()) {
      const root = createRoot(document.createElement('div'));
      times[index].mount.push(timeOf(root, tree()));
      for (let again = 0; again < 5; again++) times[index].update.push(timeOf(root, tree()));
      root.unmount();
      await new Promise(setImmediate);
    }
  }
  return times.map(({ mount, update }) => [median(mount), median(update)]);
}

async function heapAfter(root, mounts) {
  for (let mount = 0; mount < mounts; mount++) {
    flushSync(() => root.render(provided(h(WithService))));
    flushSync(() => root.render(h(ResolverProvider, { resolver: app })));
    await new Promise(setImmediate);
  }
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

const [plain, ours] = await renderTimes();
const rows = ['mount', 'render again'].map((title, index) => {
  const ratio = ours[index] / plain[index];
  const times = [plain, ours].map((each) => `${each[index].toFixed(2)} ms`);
  return [title, ...times, ratio.toFixed(2) + (ratio > LIMIT ? ' (missed)' : '')];
});
console.log(table([`${COMPONENTS} components`, 'useContext', 'useService', 'ratio'], rows));

const root = createRoot(document.createElement('div'));
const before = await heapAfter(root, MOUNTS);
const kept = ((await heapAfter(root, MOUNTS)) - before) / MOUNTS;
console.log(`\nKept by each of ${MOUNTS} mounts and unmounts of a Scope: ${kept.toFixed(1)} bytes`);
