/** What is drawn, as plain data. The command makes it, and the page gets it as JSON. All text is printable. */

import type { Interval } from '../../inspect/intervals.js';

export interface Finding {
  code: string;
  message: string;
}

export interface Box {
  /** The service's id, which no other box has. */
  label: string;
  caption: string;
  /** The kind of service, which the page's style sheet goes by, and its colour without one. */
  style: string;
  fill: string;
  faulty: boolean;
  tags: string[];
  findings: Finding[];
  /** Says which of its neighbours the picture leaves out. */
  cut?: string | undefined;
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
  /** The service's id. */
  label: string;
  /** The graph lacks a service that was registered during start-up, as in a scope. */
  hasBox: boolean;
  start: number;
  waited: number;
  own: number;
  /** What is drawn: a line while it was under way, and on that a bar while its own code was. */
  underWay: Interval[];
  work: Interval[];
  builds: number;
  critical: boolean;
  /** What its own code threw. */
  failure: string | undefined;
  /** It never ran, since something that it needs had failed. */
  isSkipped: boolean;
  /** What it was doing when the start-up was cut short. `interrupted` is work that an uncaught error ended. */
  unfinished: 'working' | 'waiting' | 'interrupted' | undefined;
}

export interface Timeline {
  total: number;
  bars: Bar[];
  criticalPath: string[];
  /** What `start()` failed with or, if it was cut short, a sentence that says why. */
  failure: string | undefined;
  isCutShort: boolean;
  /** A sentence that says what went wrong in the disposal. */
  disposalFailure?: string | undefined;
}

/** A picture, with each thing that `check` would say once. Problems come first. */
export interface CheckedPicture extends Picture {
  /** `label` is missing if the service is outside the picture. */
  findings: (Finding & { label: string | undefined })[];
}

export interface PageData extends CheckedPicture {
  timeline: Timeline | undefined;
}

export const isProblem = ({ code }: Finding): boolean => code.startsWith('ERR');

/** Whether a service's own code has failed or hangs. */
export const isToBlame = ({ failure, unfinished }: Bar): boolean =>
  failure !== undefined || unfinished === 'working';

/** What there is to say of a row beside its times. */
export function remarksOn({ failure, isSkipped, unfinished, builds }: Bar): string[] {
  if (isSkipped) return ['never ran'];
  return [
    ...(failure === undefined ? [] : ['failed']),
    ...(unfinished ? [unfinished === 'waiting' ? 'still waiting' : 'unfinished'] : []),
    ...(builds > 1 ? [`${builds} builds`] : []),
  ];
}

export const showTime = (milliseconds: number): string =>
  `${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`;

/** For each box, the arrows that leave it or, with `to`, that end at it. */
export function arrowsBy(end: 'from' | 'to', { boxes, arrows }: Picture): Arrow[][] {
  const lists = boxes.map((): Arrow[] => []);
  for (const arrow of arrows) lists[arrow[end]]?.push(arrow);
  return lists;
}
