import { SCENARIOS } from './contestants.js';
import { FEATURES } from './features/scenarios.js';
import { fastestPeer, showTime } from './speed.js';

const [LEFT, LONGEST, ROW] = [400, 300, 15];
const COLOURS = ['#94a3b8', '#1d4ed8', '#93c5fd', '#f59e0b'];

/** An SVG with a group of bars for each scenario that a peer can run. Each group has its own scale. */
export function chart(times) {
  const scenarios = Object.entries({ ...SCENARIOS, ...FEATURES }).filter(([key]) =>
    fastestPeer(times, key),
  );
  const groups = scenarios.map(([key, { title }], group) => {
    const top = 44 + group * (4 * ROW + 16);
    const bars = ['hand-written', 'fluent-di', 'fluent-di, no codegen'].map((name) => [
      name,
      times[name][key],
    ]);
    bars.push(fastestPeer(times, key));
    const slowest = Math.max(...bars.map(([, time]) => time));
    const drawn = bars.map(([name, time], index) => {
      const [y, width] = [top + index * ROW, Math.max(1, Math.round((time / slowest) * LONGEST))];
      return `<rect x="${LEFT}" y="${y}" width="${width}" height="${ROW - 3}" fill="${COLOURS[index]}"/><text x="${LEFT + width + 6}" y="${y + 11}">${showTime(time)} ${name}</text>`;
    });
    return `<text x="${LEFT - 10}" y="${top + 2 * ROW + 2}" text-anchor="end" font-weight="bold">${title.replaceAll('`', '')}</text>${drawn.join('')}`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="900" height="${44 + groups.length * (4 * ROW + 16)}" font-family="sans-serif" font-size="12" fill="#0f172a">
<rect width="100%" height="100%" fill="#fff"/>
<text x="16" y="24" font-size="14">Time per operation against the fastest peer. Shorter is better; each group has its own scale.</text>
${groups.join('\n')}
</svg>
`;
}
