// Prints the nanoseconds that a new process takes to import a library, register 200 singletons and
// resolve each.

import assert from 'node:assert/strict';
import { load } from './contestants.js';
import { createGraphs } from './graphs.js';

// The benchmark's own code is loaded before the clock starts.
import './libraries/wiring.js';

const graphs = [false, true].map((es5) => createGraphs({ es5 }).startup);
const started = performance.now();
const library = await load(process.argv[2]);
const graph = graphs[library.es5 ? 1 : 0];
for (const service of graph) library.prepare?.(service);
const app = library.wire?.(graph);
let last = library.direct?.startup(graph)();
if (app) for (const { name } of graph) last = library.get(app, name);
const elapsed = performance.now() - started;
assert(last instanceof graph[199].type && last.unit99 === last.unit198.unit99);
console.log(elapsed * 1e6);
