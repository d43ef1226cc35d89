/** The captions, labels and colours of nodes and edges, shared by all output formats. */

import { badArgument } from '../core.js';
import type { Graph, GraphEdge, GraphNode } from './graph.js';

export const FAULT_COLOUR = '#c62828';

export const FILLS = {
  singleton: '#dbeafe',
  scoped: '#dcfce7',
  transient: '#fef9c3',
  other: '#f1f5f9',
  missing: '#fee2e2',
};

export function styleOf({ kind, lifetime }: GraphNode): keyof typeof FILLS {
  if (kind === 'missing') return kind;
  return kind === 'value' ? 'other' : (lifetime ?? 'other');
}

export const isFaulty = (node: GraphNode): boolean => node.cycle || node.kind === 'missing';

export function captionOf({ kind, lifetime, cycle }: GraphNode): string {
  const caption = kind === 'class' || kind === 'function' ? lifetime : kind;
  return `${caption}${cycle ? ', cycle' : ''}`;
}

export function edgeLabel({ kind, unit }: GraphEdge): string {
  if (unit) return 'unit of work';
  return kind === 'ref' ? '' : kind;
}

export const isDashed = ({ kind }: GraphEdge): boolean => kind === 'lazy' || kind === 'optional';

export function checkGraph(method: string, graph: Graph): void {
  if (!Array.isArray(graph?.nodes) || !Array.isArray(graph.edges)) {
    throw badArgument(method, 'the result of graph()', graph);
  }
}

/** Identifiers for a diagram's source, so that names appear only as labels. */
export function identifiers({ nodes }: Graph): (id: string) => string {
  const indexes = new Map(nodes.map(({ id }, index) => [id, index]));
  return (id) => `n${indexes.get(id)}`;
}
