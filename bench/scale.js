// Time and memory as the number of registrations grows. Needs --expose-gc.

import { GCProfiler } from 'node:v8';
import { unitOfWork } from '../dist/http.node.js';
import { createResolver } from '../dist/index.node.js';
import { validate } from '../dist/inspect.node.js';
import { JOBS } from './growth.js';
import { showTime } from './speed.js';
import { table } from './table.js';

class Service {
  constructor(first, second) {
    this.first = first;
    this.second = second;
  }
}

function wire(names) {
  const app = createResolver().register(names[0]).instance(0);
  for (let index = 1; index < names.length; index++) {
    app.register(names[index]).as(Service).asSingleton().withConstructor();
    app
      .param()
      .ref(names[index - 1])
      .param()
      .ref(names[index >> 1]);
  }
  return app;
}

function resolveAll(names) {
  const app = wire(names);
  for (const name of names) app.resolve(name);
  return app;
}

/** The least that a container must keep, to show what the collector and the caches add with size. */
function fillMap(names) {
  const map = new Map();
  for (const name of names) map.set(name, { name, made: new Service([{}, {}], map.get(name)) });
  return map;
}

function timeEach(count, action) {
  const times = Array.from({ length: Math.max(5, 200_000 / count) }, () => {
    const started = performance.now();
    action();
    return performance.now() - started;
  });
  return showTime((Math.min(...times) * 1e6) / count);
}

/** Averaged over 100,000 items, so that the heap's own noise does not count. */
function bytesEach(count, make) {
  const heap = () => globalThis.gc() ?? process.memoryUsage().heapUsed;
  const before = heap();
  const kept = Array.from({ length: 100_000 / count }, make);
  return Math.round((heap() - before) / (kept.length * count));
}

const rows = [1000, 10_000, 100_000].map((count) => {
  const names = Array.from({ length: count }, (_, index) => `service${index}`);
  const app = resolveAll(names);
  return [
    count.toLocaleString('en'),
    timeEach(count, () => resolveAll(names)),
    timeEach(count, () => fillMap(names)),
    timeEach(count, () => validate(app)),
    bytesEach(count, () => wire(names)),
    bytesEach(count, () => resolveAll(names)),
    bytesEach(1, () => app.create()),
    bytesEach(1, () => app.create().register('request').instance(1)),
  ];
});

const head = [
  'registrations',
  'register and resolve, each',
  'a plain Map, each',
  'validate, each',
  'bytes per registration',
  'once built',
  'bytes per child',
  'with one value',
];
console.log(table(head, rows));

/** What the heap gains over 100,000 units of work with a transaction, a tenth of which fail. */
async function bytesKeptByUnits() {
  const app = createResolver();
  app.register('tx').asTransaction((use) => use({}), []);
  app.register('mail').asFunction(Object, ['tx']).asScoped().afterCommit(Boolean);
  const run = app
    .register('run')
    .asFunction(Object, [unitOfWork('mail')])
    .resolve('run');
  async function heapAfter(units) {
    for (let unit = 0; unit < units; unit++)
      await run(() => unit % 10 || Promise.reject(), { values: [['unit', unit]] }).catch(Boolean);
    globalThis.gc();
    return process.memoryUsage().heapUsed;
  }
  const before = await heapAfter(10_000);
  return (await heapAfter(100_000)) - before;
}
console.log(`\nThe heap changed by ${await bytesKeptByUnits()} bytes over 100,000 units of work.`);

/** How many bytes `run` allocates, including those that the collector frees while it runs. */
async function bytesAllocatedBy(run) {
  const profiler = new GCProfiler();
  profiler.start();
  const before = process.memoryUsage().heapUsed;
  await run();
  let bytes = process.memoryUsage().heapUsed - before;
  for (const { beforeGC, afterGC } of profiler.stop().statistics)
    bytes += beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize;
  return bytes;
}

/**
 * The best time of a few runs, and the bytes that one allocates, for each service. Ten small jobs
 * run side by side for one large one, so that the collector has as much to do at either size.
 */
async function costOf(job, count) {
  const run = () => Promise.all(Array.from({ length: 10_000 / count }, () => job(count)));
  const times = [];
  for (let round = 0; round < 5; round++) {
    globalThis.gc();
    const started = performance.now();
    await run();
    times.push(performance.now() - started);
  }
  return [(Math.min(...times) * 1e6) / 10_000, (await bytesAllocatedBy(run)) / 10_000];
}

/** Ten times the job at the square of the cost would be 10 here. Caches add some. */
const GROWTH_LIMIT = 3;

const growth = [];
for (const [title, job] of Object.entries(JOBS)) {
  await job(10_000);
  const [[small, smallSize], [large, largeSize]] = [
    await costOf(job, 1000),
    await costOf(job, 10_000),
  ];
  const missed = Math.max(large / small, largeSize / smallSize) > GROWTH_LIMIT ? ' (missed)' : '';
  const sizes = [smallSize, largeSize].map((bytes) => (bytes / 1024).toFixed(1));
  growth.push([
    title,
    showTime(small),
    showTime(large),
    (large / small).toFixed(1) + missed,
    ...sizes,
  ]);
}
console.log(
  `\n${table(['job', 'each of 1,000', 'each of 10,000', 'growth', 'KB each of 1,000', 'of 10,000'], growth)}`,
);
