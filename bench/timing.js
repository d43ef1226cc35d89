import { Bench } from 'tinybench';

/** Results stay reachable, so that no allocation can be optimised away. */
const kept = new Array(64).fill(null);

function repeat(operation, count, argument) {
  for (let index = 0; index < count; index++) kept[index & 63] = operation(argument);
}

async function repeatAsync(operation, count, argument) {
  for (let index = 0; index < count; index++) kept[index & 63] = await operation(argument);
}

/** The nanoseconds that each of `operations` takes. */
export async function time(operations, isAsync, argument) {
  // Every scenario is warm before any is timed. Each batch is sized to take about half a millisecond.
  const batches = Object.entries(operations).map(([key, operation]) => ({
    key,
    count: 1,
    async run() {
      await (isAsync(key) ? repeatAsync : repeat)(operation, this.count, argument);
    },
  }));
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
  return best;
}
