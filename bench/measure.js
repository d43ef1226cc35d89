// Times one contestant in this process, and prints nanoseconds per operation as JSON.

import assert from 'node:assert/strict';
import { load } from './contestants.js';
import { checkGraph, createGraphs, scatter } from './graphs.js';
import { time } from './timing.js';

const library = await load(process.argv[2]);
const graphs = createGraphs(library);
delete graphs.startup;
if (!library.hasProperties) delete graphs.properties;
if (!library.async && !library.direct) delete graphs.async;
for (const service of Object.values(graphs).flat()) library.prepare?.(service);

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
    async: (graph) => library.async(containerOf(graph), graph[0].name, connect),
  };
}

const ways = library.direct ?? throughContainer();
const operations = {};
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
  if (operations.async) assert.equal((await operations.async()).connection, request);
}

await checkAll();
const best = await time(operations, (key) => key === 'async', request);
await checkAll();
console.log(JSON.stringify(best));
