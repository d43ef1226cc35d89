// Runs every contestant in a process of its own, several rounds over, and keeps each one's best.

import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { CONTESTANTS, SCENARIOS } from './contestants.js';
import { FEATURES } from './features/scenarios.js';
import { table } from './table.js';

const run = (file, contestant) =>
  JSON.parse(
    execFileSync(process.execPath, [fileURLToPath(new URL(file, import.meta.url)), contestant]),
  );

export function measureSpeed(rounds) {
  const best = {};
  for (let round = 1; round <= rounds; round++) {
    console.error(`Round ${round} of ${rounds}`);
    for (const contestant of Object.keys(CONTESTANTS)) {
      const times = {
        ...run('measure.js', contestant),
        cold: Math.min(...[1, 2, 3].map(() => run('cold.js', contestant))),
        ...(CONTESTANTS[contestant].features && run('features/measure.js', contestant)),
      };
      best[contestant] ??= times;
      for (const key in times) best[contestant][key] = Math.min(best[contestant][key], times[key]);
    }
  }
  return best;
}

/** The name and time of the quickest among the peers that `filter` lets through. */
export const fastestPeer = (times, key, filter = () => true) =>
  Object.entries(CONTESTANTS)
    .filter(([name, contestant]) => contestant.peer && times[name][key] && filter(contestant))
    .map(([name]) => [name, times[name][key]])
    .sort((a, b) => a[1] - b[1])[0];

export function showTime(nanoseconds) {
  if (nanoseconds === undefined) return '';
  const [unit, size] = [
    ['ms', 1e6],
    ['µs', 1e3],
    ['ns', 1],
  ].find(([, each]) => nanoseconds >= each) ?? ['ns', 1];
  const amount = nanoseconds / size;
  return `${amount.toFixed(amount < 10 ? 1 : 0)} ${unit}`;
}

const against = (ratio) => (ratio < 1 ? `${ratio.toFixed(2)} (behind)` : ratio.toFixed(1));

export function reportSpeed(times) {
  const scenarios = Object.entries(SCENARIOS);
  const ours = (key, variant = '') => times[`fluent-di${variant}`][key];
  return [
    table(
      [
        'scenario',
        'fluent-di',
        'fastest peer',
        'times faster',
        'without codegen',
        'times hand-written',
        'autowired',
      ],
      scenarios.map(([key, { title }]) => {
        const [peer, time] = fastestPeer(times, key);
        const [, plain] = fastestPeer(times, key, ({ generates }) => !generates);
        return [
          title,
          showTime(ours(key)),
          `${peer}, ${showTime(time)}`,
          against(time / ours(key)),
          against(plain / ours(key, ', no codegen')),
          (ours(key) / times['hand-written'][key]).toFixed(2),
          (ours(key, ', autowired') / ours(key)).toFixed(2),
        ];
      }),
    ),
    table(
      [
        'feature',
        'fluent-di',
        'times hand-written',
        'without codegen',
        'fastest peer',
        'times faster',
      ],
      Object.entries(FEATURES).map(([key, { title }]) => {
        const [peer, time] = fastestPeer(times, key) ?? [];
        return [
          title,
          showTime(ours(key)),
          (ours(key) / times['hand-written'][key]).toFixed(2),
          showTime(ours(key, ', no codegen')),
          ...(peer ? [`${peer}, ${showTime(time)}`, against(time / ours(key))] : ['', '']),
        ];
      }),
    ),
    table(
      ['scenario', 'fluent-di/lite', 'rival', 'times faster'],
      scenarios.flatMap(([key, { title, once }]) => {
        const [rival, time] = [once ? 'InferDI' : 'awilix', ours(key, '/lite')];
        const theirs = times[rival][key];
        return theirs
          ? [[title, showTime(time), `${rival}, ${showTime(theirs)}`, against(theirs / time)]]
          : [];
      }),
    ),
    table(
      ['', ...scenarios.map(([key]) => key)],
      Object.entries(times).map(([name, own]) => [
        name,
        ...scenarios.map(([key]) => showTime(own[key])),
      ]),
    ),
  ].join('\n\n');
}
