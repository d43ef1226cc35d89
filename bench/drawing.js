// How long the command takes to draw large graphs, against the time it takes to print them as JSON.

import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { projectWith } from '../test/support/files.js';
import { showTime } from './speed.js';
import { table } from './table.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const command = fileURLToPath(new URL('../dist/cli.cjs', import.meta.url));

/** What service `n` needs besides the logger. */
const SHAPES = {
  'nothing else': '[]',
  'a tree': 'n ? [(n - 1) >> 1] : []',
  'ten layers, three needs each':
    'n < count / 10 ? [] : [1, 2, 3].map((k) => n - (n % (count / 10)) - 1 - ((n * 7 + k * 13) % (count / 10)))',
  'a chain with long links': 'n ? [n - 1, n >> 1] : []',
};

function timeOf(cwd, format) {
  const started = performance.now();
  execFileSync(process.execPath, [command, 'graph', 'app.js', '--format', format, '--out', 'out'], {
    cwd,
  });
  return (performance.now() - started) * 1e6;
}

const rows = Object.entries(SHAPES).flatMap(([title, needs]) =>
  [300, 1000].map((count) => {
    const cwd = projectWith({
      'app.js': `import { createResolver } from 'fluent-di';
        const [app, count] = [createResolver().register('logger').instance(1), ${count}];
        for (let n = 0; n < count; n++) {
          app.register('service' + n).as(Set, ['logger', ...(${needs}).map((k) => 'service' + k)]).asSingleton();
        }
        export default app;`,
    });
    const [svg, json] = [timeOf(cwd, 'svg'), timeOf(cwd, 'json')];
    return [title, count, showTime(svg), showTime(json), (svg / json).toFixed(1)];
  }),
);
console.log(table(['services that share a logger', 'count', 'SVG', 'JSON', 'ratio'], rows));
