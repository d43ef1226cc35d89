import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Each object is written out where it is first met, and by its number from then on. */
const SHOW = `import { createHash } from 'node:crypto';
  function shapeOf(roots) {
    const seen = new Map();
    function shape(it) {
      if (typeof it === 'function') return ['function', shape(it())];
      if (typeof it !== 'object' || !it) return String(it);
      if (seen.has(it)) return seen.get(it);
      seen.set(it, seen.size);
      return [it.constructor.name, Object.entries(it).map(([key, value]) => [key, shape(value)])];
    }
    const text = JSON.stringify(shape(roots));
    return { objects: seen.size, text: text.length > 20000 ? createHash('sha1').update(text).digest('hex') : text };
  }
  const all = [];
  for (const path of process.argv.slice(2)) all.push(shapeOf((await import('./' + path)).roots));
  console.log(JSON.stringify(all));`;

/** What the `roots` that some modules export are made of, sharing included. They are loaded in one new process. */
export function graphsOf(cwd, paths) {
  writeFileSync(join(cwd, 'show.mjs'), SHOW);
  const options = { cwd, timeout: 100_000, maxBuffer: 1e8 };
  return JSON.parse(execFileSync(process.execPath, ['show.mjs', ...paths], options));
}
