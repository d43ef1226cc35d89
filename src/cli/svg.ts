import { Graph as Layout, layout } from '@dagrejs/dagre';
import { printable } from '../core.js';
import {
  captionOf,
  edgeLabel,
  FAULT_COLOUR,
  FILLS,
  identifiers,
  isDashed,
  isFaulty,
  styleOf,
} from '../inspect/appearance.js';
import type { Graph, GraphEdge, GraphNode } from '../inspect/graph.js';
import { UsageError } from './usage.js';

/** Beyond this, layout takes minutes and no one can read the result. */
const MAX_NODES = 1000;
const LINE_COLOUR = '#64748b';
const MARGIN = 16;

interface Point {
  x: number;
  y: number;
}

interface Box extends Point {
  width: number;
  height: number;
}

/** Characters that XML cannot hold at all are replaced. */
const asText = (text: string): string =>
  printable(text)
    .replace(/[\p{Cs}\ufffe\uffff]/gu, '\ufffd')
    .replace(/[<>&"']/g, (char) => `&#${char.charCodeAt(0)};`);

/** In a monospace font, in which East Asian characters and emoji take two cells. */
const widthOf = (text: string, size: number): number =>
  [...text].reduce((cells, char) => cells + (char > '\u2e7f' ? 2 : 1), 0) * size * 0.62;

const at = ({ x, y }: Point): string => `${x.toFixed(1)},${y.toFixed(1)}`;

const text = ({ x, y }: Point, drop: number, content: string, style: string): string =>
  `<text x="${x.toFixed(1)}" y="${(y + drop).toFixed(1)}" ${style}>${asText(content)}</text>`;

function drawNode(node: GraphNode, box: Box): string {
  const { x, y, width, height } = box;
  const faulty = isFaulty(node);
  const outline = faulty ? `stroke="${FAULT_COLOUR}" stroke-width="2"` : `stroke="${LINE_COLOUR}"`;
  const dashes = node.kind === 'missing' ? ' stroke-dasharray="5 3"' : '';
  return [
    `<rect transform="translate(${at({ x: x - width / 2, y: y - height / 2 })})" width="${width}" height="${height}" rx="6" fill="${FILLS[styleOf(node)]}" ${outline}${dashes}/>`,
    text(box, -2, node.id, 'font-size="14" font-weight="bold" fill="#0f172a"'),
    text(box, 14, captionOf(node), `font-size="11" fill="${faulty ? FAULT_COLOUR : '#475569'}"`),
  ].join('');
}

/** Rounds the corners of the layout's polyline. */
function curve(points: Point[]): string {
  const bends = points.slice(1, -1).map((point, index) => {
    const next = points[index + 2] as Point;
    return `Q${at(point)} ${at({ x: (point.x + next.x) / 2, y: (point.y + next.y) / 2 })}`;
  });
  return `M${at(points[0] as Point)}${bends.join('')}L${at(points.at(-1) as Point)}`;
}

/** The layout leaves room below a box for an edge to itself, but gives no usable route. */
function loopBelow({ x, y, height }: Box): Point[] {
  const [edge, below] = [y + height / 2, y + height / 2 + 24];
  return [
    { x: x + 14, y: edge },
    { x: x + 14, y: below },
    { x: x - 14, y: below },
    { x: x - 14, y: edge },
  ];
}

/** The layout aims at a box's centre, and so may cut across its neighbours. This uses the sides. */
function route(points: Point[], from: Box, to: Box): Point[] {
  if (from === to) return loopBelow(from);
  const direction = Math.sign(to.x - from.x);
  const side = (box: Box, toward: number, { y }: Point): Point => ({
    x: box.x + (toward * box.width) / 2,
    y: box.y + (y - box.y) * 0.7,
  });
  const start = side(from, direction, points[0] as Point);
  const end = side(to, -direction, points.at(-1) as Point);
  return [start, ...points.slice(1, -1), end];
}

function drawEdge(
  edge: GraphEdge,
  laidOut: Point & { points: Point[] },
  from: Box,
  to: Box,
): string {
  const [colour, head] = edge.cycle ? [FAULT_COLOUR, 'fault'] : [LINE_COLOUR, 'plain'];
  const dashes = isDashed(edge) ? ' stroke-dasharray="5 4"' : '';
  const line = `<path d="${curve(route(laidOut.points, from, to))}" fill="none" stroke="${colour}" stroke-width="1.4"${dashes} marker-end="url(#${head})"/>`;
  const label = edgeLabel(edge);
  return label
    ? line +
        text(
          laidOut,
          4,
          label,
          `font-size="11" fill="${colour}" stroke="#fff" stroke-width="4" paint-order="stroke"`,
        )
    : line;
}

const arrowhead = (id: string, colour: string): string =>
  `<marker id="${id}" viewBox="0 0 10 10" refX="10" refY="5" markerWidth="6" markerHeight="6" orient="auto"><path d="M0,0L10,5L0,10z" fill="${colour}"/></marker>`;

/** A picture that needs no script, font or network. Arrows point at what a service needs. */
export function toSvg(graph: Graph): string {
  if (graph.nodes.length > MAX_NODES) {
    throw new UsageError(
      `An SVG holds up to ${MAX_NODES} services, not ${graph.nodes.length}. Draw a part with --root, or use --format dot.`,
    );
  }
  const id = identifiers(graph);
  const page = new Layout({ multigraph: true });
  page.setGraph({ rankdir: 'LR', nodesep: 20, ranksep: 80, marginx: MARGIN, marginy: MARGIN });
  for (const node of graph.nodes) {
    const width = Math.max(widthOf(printable(node.id), 14), widthOf(captionOf(node), 11));
    page.setNode(id(node.id), { width: Math.ceil(width) + 24, height: 44 });
  }
  graph.edges.forEach((edge, index) => {
    const label = edgeLabel(edge);
    page.setEdge(
      id(edge.from),
      id(edge.to),
      label ? { width: widthOf(label, 11), height: 12 } : {},
      `e${index}`,
    );
  });
  layout(page);

  const [width, height] = [page.graph().width, page.graph().height].map((size) =>
    Math.ceil(Math.max(size || 0, 2 * MARGIN)),
  );
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace" text-anchor="middle">`,
    '<title>Services and what they need</title>',
    `<defs>${arrowhead('plain', LINE_COLOUR)}${arrowhead('fault', FAULT_COLOUR)}</defs>`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    ...graph.edges.map((edge, index) => {
      const [from, to] = [id(edge.from), id(edge.to)];
      return drawEdge(edge, page.edge(from, to, `e${index}`), page.node(from), page.node(to));
    }),
    ...graph.nodes.map((node) => drawNode(node, page.node(id(node.id)))),
    '</svg>\n',
  ].join('\n');
}
