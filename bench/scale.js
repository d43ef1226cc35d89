// Time and memory as the number of registrations grows. Needs --expose-gc.

import { createResolver } from '../dist/index.node.js';
import { validate } from '../dist/inspect.node.js';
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
