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

/**
 * Escapes a label. Mermaid reads labels as HTML and Markdown, so everything but letters and digits
 * becomes an entity. Mermaid still recognises an escaped `$$` formula or `fa:fa-` icon, so those
 * are split with a `<wbr>` tag.
 */
const asText = (text: string): string =>
  printable(text)
    .replace(/[^\p{L}\p{N}]/gu, (char) => `#${char.codePointAt(0)};`)
    .replace(/#36;(?=#36;)|#58;(?=fa)/g, '$&<wbr>');

/** The graph as a Mermaid flowchart. */
export function toMermaid(graph: Graph): string {
  checkGraph('toMermaid', graph);
  const id = identifiers(graph);
  const lines = [
    ...graph.nodes.map(
      (node) => `${id(node.id)}["${asText(node.id)}<br>${captionOf(node)}"]:::${styleOf(node)}`,
    ),
    ...graph.edges.map((edge) => {
      const label = edgeLabel(edge) && `|${edgeLabel(edge)}|`;
      return `${id(edge.from)} ${isDashed(edge) ? '-.->' : '-->'}${label} ${id(edge.to)}`;
    }),
    ...Object.entries(FILLS).map(([style, fill]) => `classDef ${style} fill:${fill},color:#000`),
    ...graph.nodes.filter(isFaulty).map((node) => `style ${id(node.id)} stroke:${FAULT_COLOUR}`),
    ...graph.edges.flatMap((edge, index) =>
      edge.cycle ? `linkStyle ${index} stroke:${FAULT_COLOUR}` : [],
    ),
  ];
  return `flowchart LR\n${lines.map((line) => `  ${line}\n`).join('')}`;
}
