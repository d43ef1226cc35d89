import { type Frame, type Line, layOut, type Point } from './layout.js';
import { type Arrow, arrowsBy, type Box, type Picture } from './picture.js';
import { arrowsToName } from './thinning.js';

const FAULT_COLOUR = '#c62828';
const LINE_COLOUR = '#64748b';
const MARGIN = 16;
const MAX_NAMED = 3;

/** For XML and HTML alike. Characters that XML cannot hold at all are replaced. */
export const asText = (text: string): string =>
  text
    .replace(/[\p{Cs}\ufffe\uffff]/gu, '\ufffd')
    .replace(/[<>&"']/g, (char) => `&#${char.charCodeAt(0)};`);

/**
 * Estimates the width of text in a monospace font. East Asian characters and emoji take two cells.
 */
const widthOf = (text: string, size: number): number =>
  [...text].reduce((cells, char) => cells + (char > '\u2e7f' ? 2 : 1), 0) * size * 0.62;

const at = ({ x, y }: Point): string => `${x.toFixed(1)},${y.toFixed(1)}`;

const text = ({ x, y }: Point, drop: number, content: string, style: string): string =>
  `<text x="${x.toFixed(1)}" y="${(y + drop).toFixed(1)}" ${style}>${asText(content)}</text>`;

/**
 * The small lines under a box's label: its caption, the codes of its findings, the dependencies
 * that are named instead of drawn as arrows, and the neighbours that are left out.
 */
function notesOf({ caption, findings, cut }: Box, named: string[], namedBy: number): string[] {
  const more = named.length > MAX_NAMED ? ` and ${named.length - MAX_NAMED} more` : '';
  return [
    caption + (namedBy ? `, named in ${namedBy}` : ''),
    ...new Set(findings.map(({ code }) => code)),
    ...(named.length ? [`+ ${named.slice(0, MAX_NAMED).join(', ')}${more}`] : []),
    ...(cut ? [cut] : []),
  ];
}

function drawBox(index: number, box: Box, notes: string[], frame: Frame): string {
  const { x, y, width, height } = frame;
  const top = { x, y: y - height / 2 };
  const outline = box.faulty
    ? `stroke="${FAULT_COLOUR}" stroke-width="2"`
    : `stroke="${LINE_COLOUR}"`;
  const dashes = box.style === 'missing' ? ' stroke-dasharray="5 3"' : '';
  const noteStyle = `class="note" font-size="11" fill="${box.faulty ? FAULT_COLOUR : '#475569'}"`;
  const title = box.findings.map(({ message }) => message).join('\n');
  return [
    `<g class="box ${box.style}${box.faulty ? ' faulty' : ''}" data-box="${index}">`,
    title && `<title>${asText(title)}</title>`,
    `<rect transform="translate(${at({ x: x - width / 2, y: top.y })})" width="${width}" height="${height}" rx="6" fill="${box.fill}" ${outline}${dashes}/>`,
    text(top, 20, box.label, 'font-size="14" font-weight="bold" fill="#0f172a"'),
    ...notes.map((note, line) => text(top, 36 + line * 14, note, noteStyle)),
    '</g>',
  ].join(' ');
}

/** Drops repeated points. An arrowhead points along the last segment, which must have a length. */
const distinct = (points: Point[]): Point[] =>
  points.filter((point, index) => !index || at(point) !== at(points[index - 1] as Point));

/** Joins the points with curves that are level at both ends. */
const curve = (points: Point[]): string =>
  points
    .map((point, index) => {
      const before = points[index - 1];
      if (!before) return `M${at(point)}`;
      if (before.y === point.y || before.x === point.x) return `L${at(point)}`;
      const x = (before.x + point.x) / 2;
      return `C${at({ x, y: before.y })} ${at({ x, y: point.y })} ${at(point)}`;
    })
    .join('');

function drawLine({ arrow, points, label }: Line): string {
  const [colour, kind] = arrow.faulty ? [FAULT_COLOUR, 'fault'] : [LINE_COLOUR, 'plain'];
  const dashes = arrow.dashed ? ' stroke-dasharray="5 4"' : '';
  const halo = 'stroke="#fff" stroke-width="4" paint-order="stroke"';
  return [
    `<g class="line ${kind}" data-from="${arrow.from}" data-to="${arrow.to}">`,
    `<path d="${curve(distinct(points))}" fill="none" stroke="${colour}" stroke-width="1.4"${dashes} marker-end="url(#${kind})"/>`,
    arrow.label && text(label, 4, arrow.label, `font-size="11" fill="${colour}" ${halo}`),
    '</g>',
  ].join('');
}

const arrowhead = (id: string, colour: string): string =>
  `<marker id="${id}" viewBox="0 0 10 10" refX="10" refY="5" markerWidth="6" markerHeight="6" orient="auto"><path d="M0,0L10,5L0,10z" fill="${colour}"/></marker>`;

/** A picture that needs no script, font or network. Arrows point at what a service needs. */
export function toSvg(picture: Picture, focus?: number): string {
  const { boxes, arrows } = picture;
  const named = arrowsToName(picture, focus);
  const [from, to] = (['from', 'to'] as const).map((end) =>
    arrowsBy(end, { boxes, arrows: [...named] }),
  ) as [Arrow[][], Arrow[][]];
  const notes = boxes.map((box, index) => {
    const labels = new Set(from[index]?.map((arrow) => (boxes[arrow.to] as Box).label));
    return notesOf(box, [...labels], to[index]?.length ?? 0);
  });
  const sizes = boxes.map(({ label }, index) => {
    const lines = notes[index] as string[];
    const width = Math.max(widthOf(label, 14), ...lines.map((line) => widthOf(line, 11)));
    return { width: Math.ceil(width) + 24, height: 30 + lines.length * 14 };
  });
  const page = layOut(
    sizes,
    arrows.filter((arrow) => !named.has(arrow)),
    ({ label }) => widthOf(label, 11),
  );

  const [width, height] = [page.width, page.height].map((size) => Math.ceil(size + 2 * MARGIN));
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace" text-anchor="middle">`,
    '<title>Services and what they need</title>',
    `<defs>${arrowhead('plain', LINE_COLOUR)}${arrowhead('fault', FAULT_COLOUR)}</defs>`,
    '<rect class="paper" width="100%" height="100%" fill="#fff"/>',
    ...page.parts.flatMap(({ x, y, frames, lines }) => [
      `<g transform="translate(${at({ x: x + MARGIN, y: y + MARGIN })})">`,
      ...lines.map(drawLine),
      ...[...frames].map(([index, frame]) =>
        drawBox(index, boxes[index] as Box, notes[index] as string[], frame),
      ),
      '</g>',
    ]),
    '</svg>\n',
  ].join('\n');
}
