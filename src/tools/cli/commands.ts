/** The commands that work on a loaded resolver: `check`, `graph` and `profile`. */

import { writeFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { addTo, type IDependencyResolver, labelOf, printable } from '../../core.js';
import { type Chart, chart } from '../../inspect/graph.js';
import { type Graph, toDot, toMermaid, toTree, validate, warnings } from '../../inspect/index.js';
import { toSvg } from '../drawing/svg.js';
import { toHtml } from './html.js';
import { pictureOf } from './picture.js';
import { profileStart } from './profile.js';
import { report } from './report.js';
import { type Command, type Format, type Job, UsageError } from './usage.js';

export interface Outcome {
  status: number;
  /** For standard output. */
  text: string;
  /** For standard error. */
  note?: string | undefined;
}

export interface Terminal {
  colour: boolean;
  /** Prints an outcome without exiting, for a command that keeps running. */
  show(outcome: Outcome): void;
  /** Prints a note at once. */
  tell(note: string): void;
}

/** A static SVG with more services than this is unreadable. */
const MAX_SVG_NODES = 2000;

/** Mermaid's own defaults. */
const MERMAID = { maxEdges: 500, maxTextSize: 50_000 };

const PRINTERS: Record<Format, (drawn: Chart, resolver: IDependencyResolver, job: Job) => string> =
  {
    tree: ({ graph }) => toTree(graph),
    // JSON.stringify leaves some control characters unescaped. `printable` escapes them in a form
    // that is valid JSON.
    json: ({ graph }) => `${JSON.stringify(graph, null, 2).replace(/[^\n]+/g, printable)}\n`,
    mermaid: ({ graph }) => toMermaid(graph),
    dot: ({ graph }) => toDot(graph),
    svg(drawn, resolver) {
      const { length } = drawn.graph.nodes;
      if (length <= MAX_SVG_NODES) return toSvg(pictureOf(resolver, drawn));
      throw new UsageError(
        `An SVG holds up to ${MAX_SVG_NODES} services, not ${length}. Draw a part with --root, or use --format html.`,
      );
    },
    html: (drawn, resolver, { file }) =>
      toHtml(basename(file), { ...pictureOf(resolver, drawn), timeline: undefined }),
  };

function checkWiring(
  resolver: IDependencyResolver,
  { strict }: Job,
  { colour }: Terminal,
): Outcome {
  const [problems, doubts] = [validate(resolver), warnings(resolver)];
  return {
    status: problems.length || (strict && doubts.length) ? 1 : 0,
    text: report(problems, doubts, resolver.names().length, colour),
  };
}

/** One node of a graph, and all that it needs. */
function partOf({ nodes, edges, order }: Graph, root: string): Graph {
  const needs = new Map<string, string[]>();
  for (const { from, to } of edges) addTo(needs, from, to);
  const reached = new Set([root]);
  for (const id of reached) for (const next of needs.get(id) ?? []) reached.add(next);
  return {
    nodes: nodes.filter(({ id }) => reached.has(id)),
    edges: edges.filter(({ from }) => reached.has(from)),
    order: order.filter((id) => reached.has(id)),
  };
}

/**
 * The chart for `--root`. The option takes a service as the graph shows it: by its name, or by an
 * id such as `Client#2`.
 */
function chartFrom(resolver: IDependencyResolver, root: string | undefined): Chart {
  const names = resolver.names();
  if (!root || names.includes(root)) return chart(resolver, root);
  const labelled = names.find((name) => labelOf(name) === root);
  if (labelled) return chart(resolver, labelled);
  const { graph, ids } = chart(resolver);
  const isId = graph.nodes.some(({ id, name }) => id === root && name !== root);
  return isId ? { graph: partOf(graph, root), ids } : chart(resolver, root);
}

async function drawGraph(resolver: IDependencyResolver, job: Job): Promise<Outcome> {
  const { root, format, out } = job;
  const drawn = chartFrom(resolver, root);
  const { edges } = drawn.graph;
  const text = PRINTERS[format](drawn, resolver, job);
  if (out) await writeFile(out, text);
  const tooLarge =
    format === 'mermaid' && (edges.length > MERMAID.maxEdges || text.length > MERMAID.maxTextSize);
  const note = `Mermaid refuses more than ${MERMAID.maxEdges} edges or ${MERMAID.maxTextSize} characters, and this has ${edges.length} and ${text.length}. Draw a part with --root, or use --format html.`;
  return { status: 0, text: out ? '' : text, note: tooLarge ? note : undefined };
}

export const COMMANDS: Record<
  Command,
  (resolver: IDependencyResolver, job: Job, terminal: Terminal) => Outcome | Promise<Outcome>
> = {
  check: checkWiring,
  graph: drawGraph,
  profile: profileStart,
};
