import { type Bar, isToBlame, remarksOn, showTime, type Timeline } from '../drawing/picture.js';

const WIDTH = 40;
const MAX_ROWS = 40;
const MAX_LABEL = 36;

function barOf({ underWay, work, isSkipped }: Bar, total: number): string {
  if (isSkipped) return '';
  const cells: string[] = Array(WIDTH).fill(' ');
  const cellAt = (time: number): number => Math.round((time / (total || 1)) * WIDTH);
  for (const [from, to] of underWay) cells.fill('·', cellAt(from), cellAt(to));
  for (const [from, to] of work) {
    // Even the shortest work gets one mark.
    const first = Math.min(cellAt(from), WIDTH - 1);
    cells.fill('█', first, Math.max(cellAt(to), first + 1));
  }
  return cells.join('').trimEnd();
}

const weightOf = (bar: Bar): number => (isToBlame(bar) ? 2 : +bar.critical);

/**
 * Draws the timeline as text. If there are more than `MAX_ROWS` services, it prefers those that
 * failed or hang, then those on the critical path, then the slowest.
 */
export function toBars({ total, bars, criticalPath }: Timeline): string {
  const telling = new Set(
    [...bars].sort((a, b) => weightOf(b) - weightOf(a) || b.own - a.own).slice(0, MAX_ROWS),
  );
  const shown = bars.filter((bar) => telling.has(bar));
  const width = Math.min(MAX_LABEL, Math.max(7, ...shown.map(({ label }) => label.length)));
  const row = (mark: string, label: string, own: string, waited: string, bar: string): string =>
    `${mark} ${label.padEnd(width)} ${own.padStart(9)} ${waited.padStart(9)}  ${bar}`;
  return [
    row(' ', 'service', 'own', 'waited', '· waiting  █ own'),
    ...shown.map((bar) =>
      row(
        bar.critical ? '*' : ' ',
        bar.label,
        showTime(bar.own),
        showTime(bar.waited),
        [barOf(bar, total), ...remarksOn(bar)].join(' ').trimEnd(),
      ),
    ),
    ...(shown.length < bars.length
      ? [`  and ${bars.length - shown.length} quicker ones; --out x.html shows all`]
      : []),
    '',
    `Total: ${showTime(total)}. Critical path (*): ${criticalPath.join(' -> ') || 'none'}\n`,
  ].join('\n');
}
