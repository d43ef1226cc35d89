// npm run bench [-- servers speed scale size types drawing page wire lint react] [--rounds n] [--chart file.svg] [--against folder]

import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { chart } from './chart.js';
import { measureSpeed, reportSpeed } from './speed.js';

const PARTS = [
  'servers',
  'speed',
  'scale',
  'size',
  'types',
  'drawing',
  'page',
  'wire',
  'lint',
  'react',
];
const options = {
  rounds: { type: 'string', default: '5' },
  chart: { type: 'string' },
  against: { type: 'string' },
};
const { values, positionals } = parseArgs({ options, allowPositionals: true });
if (!positionals.every((part) => PARTS.includes(part)) || !(values.rounds >= 1)) {
  console.error(
    `Usage: npm run bench -- [${PARTS.join('] [')}] [--rounds n] [--chart file.svg] [--against folder]`,
  );
  process.exit(2);
}

console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0].model}`);
for (const part of positionals.length ? positionals : PARTS) {
  console.log(`\n## ${part}\n`);
  if (part === 'speed') {
    const times = measureSpeed(Number(values.rounds));
    console.log(reportSpeed(times));
    if (values.chart) writeFileSync(values.chart, chart(times));
  } else {
    const file = fileURLToPath(new URL(`${part}.js`, import.meta.url));
    execFileSync(process.execPath, ['--expose-gc', file], {
      stdio: 'inherit',
      env: { ...process.env, BENCH_AGAINST: values.against },
    });
  }
}
