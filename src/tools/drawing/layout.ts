/** Places boxes and lines. Each connected part is laid out by itself, and the parts are set in rows. */

import { layout as dagre, Graph } from '@dagrejs/dagre';
import type { Arrow } from './picture.js';

export interface Point {
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

/** The rectangle of a box. `x` and `y` are its centre. */
export interface Frame extends Point, Size {}

export interface Line {
  arrow: Arrow;
  points: Point[];
  label: Point;
}

/** A group of boxes that are connected by lines. `x` and `y` are its top left corner. */
export interface Part extends Point, Size {
  frames: Map<number, Frame>;
  lines: Line[];
}

const GAP = 20;

/**
 * Above this many lines, dagre's `network-simplex` ranker, which gives the shortest lines, is too
 * slow.
 */
const MAX_LINES_TO_SHORTEN = 400;

function connectedParts(count: number, arrows: Arrow[]): { boxes: number[]; arrows: Arrow[] }[] {
  const leaders = Array.from({ length: count }, (_, index) => index);
  function leaderOf(index: number): number {
    let at = index;
    while (leaders[at] !== at) at = leaders[at] as number;
    leaders[index] = at;
    return at;
  }
  for (const { from, to } of arrows) leaders[leaderOf(from)] = leaderOf(to);
  const parts = new Map<number, { boxes: number[]; arrows: Arrow[] }>();
  for (const index of leaders.keys()) {
    const part = parts.get(leaderOf(index));
    if (part) part.boxes.push(index);
    else parts.set(leaderOf(index), { boxes: [index], arrows: [] });
  }
  for (const arrow of arrows) parts.get(leaderOf(arrow.from))?.arrows.push(arrow);
  return [...parts.values()];
}

/**
 * The route of an arrow from a box to itself. Dagre leaves room below the box, but gives no usable
 * route.
 */
function loopBelow({ x, y, height }: Frame): Point[] {
  const edge = y + height / 2;
  return [
    [14, 0],
    [14, 16],
    [-14, 16],
    [-14, 0],
  ].map(([dx = 0, dy = 0]) => ({ x: x + dx, y: edge + dy }));
}

/**
 * Dagre gives a line one point in each column. This route runs horizontally through each column's
 * whole width, and changes height only between columns, so that it never passes behind a box.
 */
function route(points: Point[], from: Frame, to: Frame, widths: Map<number, number>): Point[] {
  if (from === to) return loopBelow(from);
  const way = Math.sign(to.x - from.x);
  const across = ({ x, y }: Point, side: number, width = widths.get(x) ?? 0): Point => ({
    x: x + (side * way * width) / 2,
    y,
  });
  // Spread the ends of the lines over the side of the box.
  const port = (box: Frame, { y }: Point): Point => ({ x: box.x, y: box.y + (y - box.y) * 0.6 });
  const [start, end] = [port(from, points[0] as Point), port(to, points.at(-1) as Point)];
  return [
    across(start, 1, from.width),
    across(start, 1),
    ...points
      .slice(1, -1)
      .flatMap((point) => (widths.has(point.x) ? [across(point, -1), across(point, 1)] : [])),
    across(end, -1),
    across(end, -1, to.width),
  ];
}

function layOutPart(
  boxes: number[],
  arrows: Arrow[],
  sizes: Size[],
  labelWidth: (arrow: Arrow) => number,
): Part {
  const graph = new Graph({ multigraph: true });
  const ranker = arrows.length > MAX_LINES_TO_SHORTEN ? 'tight-tree' : 'network-simplex';
  graph.setGraph({ rankdir: 'LR', nodesep: 16, edgesep: 10, ranksep: 52, ranker });
  for (const index of boxes) graph.setNode(`${index}`, { ...(sizes[index] as Size) });
  arrows.forEach((arrow, index) => {
    const label = arrow.label ? { width: labelWidth(arrow), height: 12, labelpos: 'c' } : {};
    graph.setEdge(`${arrow.from}`, `${arrow.to}`, label, `${index}`);
  });
  dagre(graph);

  const frames = new Map<number, Frame>(boxes.map((index) => [index, graph.node(`${index}`)]));
  const widths = new Map<number, number>();
  for (const { x, width } of frames.values()) widths.set(x, Math.max(width, widths.get(x) ?? 0));
  const lines = arrows.map((arrow, index): Line => {
    const laidOut = graph.edge(`${arrow.from}`, `${arrow.to}`, `${index}`);
    // A label between two columns forms an extra column, which only its own line has to run
    // through.
    const columns =
      arrow.label && !widths.has(laidOut.x)
        ? new Map(widths).set(laidOut.x, laidOut.width)
        : widths;
    const points = route(
      laidOut.points,
      frames.get(arrow.from) as Frame,
      frames.get(arrow.to) as Frame,
      columns,
    );
    return { arrow, points, label: laidOut };
  });
  const reach = (axis: 'x' | 'y', size: number): number =>
    lines
      .flatMap(({ points }) => points)
      .reduce((most, point) => Math.max(most, point[axis]), size);
  return {
    x: 0,
    y: 0,
    width: reach('x', graph.graph().width),
    height: reach('y', graph.graph().height),
    frames,
    lines,
  };
}

export function layOut(
  sizes: Size[],
  arrows: Arrow[],
  labelWidth: (arrow: Arrow) => number,
): Size & { parts: Part[] } {
  const parts = connectedParts(sizes.length, arrows)
    .map((part) => layOutPart(part.boxes, part.arrows, sizes, labelWidth))
    .sort((a, b) => b.frames.size - a.frames.size);
  const area = parts.reduce((sum, { width, height }) => sum + (width + GAP) * (height + GAP), 0);
  const rowWidth = parts.reduce((most, { width }) => Math.max(most, width), Math.sqrt(area * 1.6));
  const whole = { width: 0, height: 0, parts };
  let [x, y] = [0, 0];
  for (const part of parts) {
    if (x && x + part.width > rowWidth) [x, y] = [0, whole.height + GAP];
    Object.assign(part, { x, y });
    whole.width = Math.max(whole.width, x + part.width);
    whole.height = Math.max(whole.height, y + part.height);
    x += part.width + GAP;
  }
  return whole;
}
