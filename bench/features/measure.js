// Times one contestant's features in this process, and prints nanoseconds per operation as JSON.

import assert from 'node:assert/strict';
import { CONTESTANTS, load } from '../contestants.js';
import { createTree } from '../graphs.js';
import { time } from '../timing.js';
import { FEATURES, shared } from './scenarios.js';

const library = await load(process.argv[2]);
const { file, options } = CONTESTANTS[process.argv[2]];
const ways = (await import(`./${file}.js`)).default(library, options);

const trees = {};
const operations = {};
for (const [key, way] of Object.entries(ways)) {
  const tree = createTree(key, {
    es5: library.es5,
    leafNeeds: FEATURES[key].extra ? ['extra'] : [],
  });
  for (const service of tree) library.prepare?.(service);
  trees[key] = tree;
  operations[key] = way({ tree, leaf: tree[0], others: tree.slice(1), root: tree.at(-1).name });
}

async function checkAll() {
  for (const [key, operation] of Object.entries(operations)) {
    const { pair, extra, leaf } = FEATURES[key];
    const results = [await operation(shared), await operation(shared)];
    if (pair) {
      assert(
        results.every(({ first, second }) => first === shared && second === shared),
        key,
      );
      continue;
    }
    const [first, second] = results.map((root) =>
      [2, 6, 14, 30].reduce((node, n) => node[key + n], root),
    );
    assert(first !== second && first instanceof trees[key][0].type, key);
    assert(
      (extra?.(first.extra) ?? true) && (!leaf || leaf(first)) && (!extra || first.extra),
      key,
    );
  }
}

await checkAll();
const best = await time(operations, (key) => FEATURES[key].async, shared);
await checkAll();
console.log(JSON.stringify(best));
