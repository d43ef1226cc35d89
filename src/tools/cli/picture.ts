import { type AnyResolver, addTo, describeError, labelOf, printable } from '../../core.js';
import {
  captionOf,
  edgeLabel,
  FILLS,
  isDashed,
  isFaulty,
  styleOf,
} from '../../inspect/appearance.js';
import { type Graph, validate, warnings } from '../../inspect/index.js';
import type { Measurement } from '../../inspect/profile.js';
import {
  type Bar,
  type Box,
  type CheckedPicture,
  isProblem,
  type Timeline,
} from '../drawing/picture.js';

export const printableLines = (text: string): string => text.replace(/[^\n]+/g, printable);

export const explain = (error: unknown): string => printableLines(describeError(error));

/** The services on a finding's path that it is about: the first, a missing one, and each of a cycle. */
function concerned(code: string, names: string[]): string[] {
  if (code === 'ERR_CYCLE') return names;
  return code === 'ERR_NOT_REGISTERED'
    ? [...names.slice(0, 1), ...names.slice(-1)]
    : names.slice(0, 1);
}

/** A graph as it is drawn, with all that `check` would say marked on it. */
export function pictureOf(resolver: AnyResolver, { nodes, edges }: Graph): CheckedPicture {
  const boxes = nodes.map(
    (node): Box => ({
      label: printable(node.id),
      caption: captionOf(node),
      style: styleOf(node),
      fill: FILLS[styleOf(node)],
      faulty: isFaulty(node),
      tags: node.tags.map(printable),
      findings: [],
    }),
  );
  const indexes = new Map(nodes.map(({ id }, index) => [id, index]));
  const byName = new Map<string, Box[]>();
  for (const [index, { name }] of nodes.entries()) addTo(byName, name, boxes[index] as Box);

  const faultyLinks = new Set<string>();
  const findings: CheckedPicture['findings'] = [];
  for (const { code, path, message } of [...validate(resolver), ...warnings(resolver)]) {
    const finding = { code, message };
    const names = path.map(labelOf);
    const marked = [...new Set(concerned(code, names))].flatMap((name) => byName.get(name) ?? []);
    findings.push({ ...finding, label: marked[0]?.label });
    for (const box of marked) {
      box.findings.push(finding);
      box.faulty ||= isProblem(finding);
    }
    for (let step = 1; isProblem(finding) && step < names.length; step++) {
      faultyLinks.add(JSON.stringify(names.slice(step - 1, step + 1)));
    }
  }

  const arrows = edges.map((edge) => {
    const [from, to] = [edge.from, edge.to].map((id) => indexes.get(id)) as [number, number];
    const faulty =
      edge.cycle || faultyLinks.has(JSON.stringify([nodes[from]?.name, nodes[to]?.name]));
    return { from, to, label: edgeLabel(edge), dashed: isDashed(edge), faulty };
  });
  return { boxes, arrows, findings };
}

export function timelineOf({ total, services, criticalPath, failure }: Measurement): Timeline {
  const critical = new Set(criticalPath);
  const bars = services.map(
    (run): Bar => ({
      label: printable(run.name),
      start: run.start,
      waited: Math.max(run.elapsed - run.busy, 0),
      own: run.isSkipped ? 0 : run.busy,
      builds: run.builds,
      critical: critical.has(run.name),
      failure: run.failure && explain(run.failure[0]),
      isSkipped: run.isSkipped,
    }),
  );
  // In the order in which they did their own work, so that the bars run down like stairs.
  bars.sort((a, b) => a.start + a.waited - (b.start + b.waited));
  return {
    total,
    bars,
    criticalPath: criticalPath.map(printable),
    failure: failure && explain(failure[0]),
  };
}
