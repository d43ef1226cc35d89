// Times one contestant in this process, and prints nanoseconds per operation as JSON.

import assert from 'node:assert/strict';
import { Bench } from 'tinybench';
import { load } from './contestants.js';
import { checkGraph, createGraphs, scatter } from './graphs.js';

const library = await load(process.argv[2]);
const { startup, ...graphs } = createGraphs(library);
if (!library.hasProperties) delete graphs.properties;
if (!library.async && !library.direct) delete graphs.async;
for (const service of [...startup, ...Object.values(graphs).flat()]) library.prepare?.(service);

const request = { url: '/' };
const connect = async () => request;

function throughContainer() {
  const common = library.containerPerGraph ? null : library.wire(Object.values(graphs).flat());
  const containerOf = (graph) => common ?? library.wire(graph);
  const { get } = library;
  return {
    resolve(graph) {
      const [app, { name }] = [containerOf(graph), graph.at(-1)];
      return () => get(app, name);
    },
    scattered(graph) {
      const [app, next] = [containerOf(graph), scatter(graph.map(({ name }) => name))];
      return () => get(app, next());
    },
    request(graph) {
      const app = containerOf(graph);
      return (value) => library.request(app, graph, value);
    },
    startup: (graph) => () => {
      const app = library.wire(graph);
      let last;
      for (const { name } of graph) last = get(app, name);
      return last;
    },
    async: (graph) => library.async(containerOf(graph), graph[0].name, connect),
  };
}

const ways = library.direct ?? throughContainer();
const operations = { startup: ways.startup(startup) };
for (const [key, graph] of Object.entries(graphs))
  operations[key] = (ways[key] ?? ways.resolve)(graph, connect);

async function checkAll() {
  for (const [key, graph] of Object.entries(graphs)) {
    if (!ways[key]) checkGraph(graph, operations[key]);
  }
  const seen = new Set(Array.from({ length: 1024 }, operations.scattered));
  assert.deepEqual(
    [...seen].map((each) => each.constructor.name).sort(),
    graphs.scattered.map(({ type }) => type.name).sort(),
  );
  for (const value of [{}, {}]) {
    for (const [index, service] of operations.request(value).entries()) {
      assert(service instanceof graphs.request[index].type && service.request === value);
    }
  }
  const last = operations.startup();
  assert(last instanceof startup[199].type && last.unit99 === last.unit198.unit99);
  if (operations.async) assert.equal((await operations.async()).connection, request);
}

/** Results stay reachable, so that no allocation can be optimised away. */
const kept = new Array(64).fill(null);

function repeat(operation, count) {
  for (let index = 0; index < count; index++) kept[index & 63] = operation(request);
}

async function repeatAsync(operation, count) {
  for (let index = 0; index < count; index++) kept[index & 63] = await operation();
}

// Every scenario is warm before any is timed. Each batch is sized to take about half a millisecond.
const batches = Object.entries(operations).map(([key, operation]) => ({
  key,
  count: 1,
  async run() {
    await (key === 'async' ? repeatAsync : repeat)(operation, this.count);
  },
}));
await checkAll();
for (let pass = 0; pass < 150; pass++) {
  for (const batch of batches) {
    const started = performance.now();
    await batch.run();
    const scale = Math.min(4, 0.5 / (performance.now() - started));
    batch.count = Math.ceil(batch.count * scale);
  }
}

// Other work on the machine only ever adds time, so the best of several short passes counts. A pass
// gives its mean, which includes garbage collection.
const best = {};
for (let pass = 0; pass < 8; pass++) {
  const bench = new Bench({ time: 25, iterations: 10, warmup: false, throws: true });
  for (const batch of batches) bench.add(batch.key, () => batch.run(), { async: true });
  await bench.run();
  for (const { key, count } of batches) {
    const nanoseconds = (bench.getTask(key).result.latency.mean * 1e6) / count;
    best[key] = Math.min(best[key] ?? Infinity, nanoseconds);
  }
}
await checkAll();
console.log(JSON.stringify(best));
