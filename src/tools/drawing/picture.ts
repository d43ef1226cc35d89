/**
 * The plain data that is drawn. The command creates it, and the HTML page gets it as JSON. Control
 * characters in all text are already escaped.
 */

import type { Interval } from '../../inspect/intervals.js';

export interface Finding {
  code: string;
  message: string;
}

export interface Box {
  /** The service's id, which no other box has. */
  label: string;
  caption: string;
  /**
   * `style` is the kind of service, used as a CSS class on the page. `fill` is the colour for an
   * SVG that has no style sheet.
   */
  style: string;
  fill: string;
  faulty: boolean;
  tags: string[];
  findings: Finding[];
  /** A note on how many of the box's neighbours are not drawn, such as "… needs 3 more". */
  cut?: string | undefined;
}

/** An arrow from a service to one of its dependencies. `from` and `to` are indexes of `boxes`. */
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
  /** False if the graph lacks the service, as when it was registered in a scope during start-up. */
  hasBox: boolean;
  start: number;
  waited: number;
  own: number;
  /**
   * `underWay` is drawn as a thin line, for the time spent working or waiting. `work` is drawn as a
   * bar on that line, for the time in the service's own code.
   */
  underWay: Interval[];
  work: Interval[];
  builds: number;
  critical: boolean;
  /** The error that the service's own code threw, as text. */
  failure: string | undefined;
  /** The service never ran, because one of its dependencies failed. */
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

/** A picture with the findings of `check`, each listed once. Problems come before warnings. */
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

/** The remarks to show beside a row's times, such as "failed" or "3 builds". */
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
