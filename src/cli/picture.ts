import { type AnyResolver, labelOf, printable } from '../core.js';
import type { Box, Picture, Timeline } from '../drawing/picture.js';
import { captionOf, edgeLabel, FILLS, isDashed, isFaulty, styleOf } from '../inspect/appearance.js';
import { type Graph, validate, warnings } from '../inspect/index.js';
import type { Profile } from '../inspect/profile.js';

/** A graph as it is drawn, with all that `check` would say marked on it. */
export function pictureOf(resolver: AnyResolver, { nodes, edges }: Graph): Picture {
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
  nodes.forEach(({ name }, index) => {
    if (!byName.get(name)?.push(boxes[index] as Box)) byName.set(name, [boxes[index] as Box]);
  });

  const faultyLinks = new Set<string>();
  for (const { code, path, message } of [...validate(resolver), ...warnings(resolver)]) {
    const isProblem = code.startsWith('ERR');
    const names = path.map(labelOf);
    for (const box of byName.get(names[0] as string) ?? []) {
      box.findings.push({ code, message });
      box.faulty ||= isProblem;
    }
    for (let step = 1; isProblem && step < names.length; step++) {
      faultyLinks.add(JSON.stringify(names.slice(step - 1, step + 1)));
    }
  }

  const arrows = edges.map((edge) => {
    const [from, to] = [edge.from, edge.to].map((id) => indexes.get(id)) as [number, number];
    const faulty =
      edge.cycle || faultyLinks.has(JSON.stringify([nodes[from]?.name, nodes[to]?.name]));
    return { from, to, label: edgeLabel(edge), dashed: isDashed(edge), faulty };
  });
  return { boxes, arrows };
}

export function timelineOf({ total, services, criticalPath }: Profile): Timeline {
  const critical = new Set(criticalPath);
  const bars = services.map(({ name, ...times }) => ({
    label: printable(name),
    critical: critical.has(name),
    ...times,
  }));
  // In the order in which they did their own work, so that the bars run down like stairs.
  bars.sort((a, b) => a.start + a.waited - (b.start + b.waited));
  return { total, bars, criticalPath: criticalPath.map(printable) };
}
