/** Stretches of time, in milliseconds. */

export type Interval = [from: number, to: number];

export const lengthOf = ([from, to]: Interval): number => to - from;

export const sumOf = (intervals: Interval[]): number =>
  intervals.reduce((sum, each) => sum + lengthOf(each), 0);

/** Sorts the intervals, and joins those that overlap or are at most `gap` apart. */
export function merged(intervals: Interval[], gap = 0): Interval[] {
  const joined: Interval[] = [];
  for (const [from, to] of [...intervals].sort(([a], [b]) => a - b)) {
    const last = joined.at(-1);
    if (last && from <= last[1] + gap) last[1] = Math.max(last[1], to);
    else joined.push([from, to]);
  }
  return joined;
}

export const overlap = (a: Interval, b: Interval): boolean => a[0] < b[1] && b[0] < a[1];

/** The parts of an interval that none of `holes` covers. */
export function without([start, end]: Interval, holes: Interval[]): Interval[] {
  const parts: Interval[] = [];
  let reached = start;
  for (const [from, to] of merged(holes)) {
    parts.push([reached, Math.min(from, end)]);
    reached = Math.max(reached, to);
  }
  parts.push([reached, end]);
  return parts.filter((part) => lengthOf(part) > 0);
}
