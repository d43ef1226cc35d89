import { printable } from '../core.js';
import {
  captionOf,
  checkGraph,
  edgeLabel,
  FAULT_COLOUR,
  FILLS,
  identifiers,
  isDashed,
  isFaulty,
  styleOf,
} from './appearance.js';
import type { Graph } from './graph.js';

/** Graphviz expands backslash sequences and HTML entities in labels. */
const asText = (text: string): string =>
  printable(text).replace(/["\\]/g, '\\$&').replaceAll('&', '&amp;');

const colour = (faulty: boolean): string => (faulty ? `, color="${FAULT_COLOUR}"` : '');

/** The graph in Graphviz's DOT language. */
export function toDot(graph: Graph): string {
  checkGraph('toDot', graph);
  const id = identifiers(graph);
  const lines = [
    'rankdir=LR',
    'node [shape=box, style="rounded,filled", fontname="sans-serif"]',
    ...graph.nodes.map(
      (node) =>
        `${id(node.id)} [label="${asText(node.id)}\\n${captionOf(node)}", fillcolor="${FILLS[styleOf(node)]}"${colour(isFaulty(node))}]`,
    ),
    ...graph.edges.map(
      (edge) =>
        `${id(edge.from)} -> ${id(edge.to)} [label="${edgeLabel(edge)}"${isDashed(edge) ? ', style=dashed' : ''}${colour(edge.cycle)}]`,
    ),
  ];
  return `digraph services {\n${lines.map((line) => `  ${line};\n`).join('')}}\n`;
}
