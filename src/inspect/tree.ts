import { printable } from '../core.js';
import { captionOf, checkGraph, edgeLabel } from './appearance.js';
import type { Graph, GraphEdge, GraphNode } from './graph.js';

/**
 * A branch deeper than this continues as a separate tree, so that the indentation stays readable.
 */
const MAX_LEVELS = 30;

/** The graph as an indented tree. What a service needs is listed once, where it first appears. */
export function toTree(graph: Graph): string {
  checkGraph('toTree', graph);
  const nodes = new Map(graph.nodes.map((node) => [node.id, node]));
  const needs = new Map(graph.nodes.map((node): [string, GraphEdge[]] => [node.id, []]));
  for (const edge of graph.edges) needs.get(edge.from)?.push(edge);
  const needed = new Set(graph.edges.map((edge) => edge.to));
  const shown = new Set<string>();
  const lines: string[] = [];

  function print(id: string, lead: string, indent: string, label: string, roots: string[]): void {
    const edges = needs.get(id) as GraphEdge[];
    const caption = [captionOf(nodes.get(id) as GraphNode), label].filter(Boolean).join(', ');
    const line = `${lead}${printable(id)} (${caption})`;
    if (edges.length && shown.has(id)) lines.push(`${line} see above`);
    else if (edges.length && indent.length >= MAX_LEVELS * 3) {
      lines.push(`${line} see below`);
      roots.push(id);
    } else {
      lines.push(line);
      shown.add(id);
      edges.forEach((edge, index) => {
        const [branch, below] = index === edges.length - 1 ? ['└─ ', '   '] : ['├─ ', '│  '];
        print(edge.to, indent + branch, indent + below, edgeLabel(edge), roots);
      });
    }
  }

  // Start with the services that nothing depends on. Any that are left can only be reached from a
  // cycle.
  for (const start of [...[...nodes.keys()].filter((id) => !needed.has(id)), ...nodes.keys()]) {
    const roots = [start];
    for (const root of roots) if (!shown.has(root)) print(root, '', '', '', roots);
  }
  return lines.map((line) => `${line}\n`).join('');
}
