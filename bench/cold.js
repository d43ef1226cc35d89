// Prints the nanoseconds that a new process takes to import a library, wire the tree and resolve it.

import { load } from './contestants.js';
import { checkGraph, createGraphs } from './graphs.js';

const trees = [false, true].map((es5) => createGraphs({ es5 }).tree);
const started = performance.now();
const library = await load(process.argv[2]);
const tree = trees[library.es5 ? 1 : 0];
for (const service of tree) library.prepare?.(service);
const app = library.wire?.(tree);
const ask = library.direct?.resolve(tree) ?? (() => library.get(app, tree.at(-1).name));
ask();
console.log((performance.now() - started) * 1e6);
checkGraph(tree, ask);
