/** What is drawn, as plain data. The command makes it, and the page gets it as JSON. All text is printable. */

export interface Finding {
  code: string;
  message: string;
}

export interface Box {
  label: string;
  caption: string;
  /** The kind of service, which the page's style sheet goes by, and its colour without one. */
  style: string;
  fill: string;
  faulty: boolean;
  tags: string[];
  findings: Finding[];
}

/** From a service to one that it needs, by their indexes. */
export interface Arrow {
  from: number;
  to: number;
  label: string;
  dashed: boolean;
  faulty: boolean;
}

export interface Picture {
  boxes: Box[];
  arrows: Arrow[];
}

/** One row of the timeline, in milliseconds. */
export interface Bar {
  label: string;
  start: number;
  waited: number;
  own: number;
  critical: boolean;
}

export interface Timeline {
  total: number;
  bars: Bar[];
  criticalPath: string[];
}

export interface PageData extends Picture {
  timeline: Timeline | undefined;
}

export const showTime = (milliseconds: number): string =>
  `${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`;

/** For each box, the arrows that leave it or, with `to`, that end at it. */
export function arrowsBy(end: 'from' | 'to', { boxes, arrows }: Picture): Arrow[][] {
  const lists = boxes.map((): Arrow[] => []);
  for (const arrow of arrows) lists[arrow[end]]?.push(arrow);
  return lists;
}
