/** What each command does with a resolver that is loaded. */

import { writeFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { type IDependencyResolver, labelOf } from '../../core.js';
import {
  type Graph,
  graph,
  toDot,
  toMermaid,
  toTree,
  validate,
  warnings,
} from '../../inspect/index.js';
import { measure } from '../../inspect/profile.js';
import { shutdown } from '../../node/shutdown.js';
import { toSvg } from '../drawing/svg.js';
import { toBars } from './bars.js';
import { toHtml } from './html.js';
import { explain, pictureOf, printableLines, timelineOf } from './picture.js';
import { report } from './report.js';
import { type Command, type Format, type Job, UsageError } from './usage.js';

export interface Outcome {
  status: 0 | 1 | 2;
  /** For standard output. */
  text: string;
  /** For standard error. */
  note?: string | undefined;
}

/** Beyond this, no one can read a still picture. */
const MAX_SVG_NODES = 2000;

/** Mermaid's own defaults. */
const MERMAID = { maxEdges: 500, maxTextSize: 50_000 };

/** A disposer that hangs must not keep the profile from being shown. */
const DISPOSAL_TIMEOUT = 10_000;

const PRINTERS: Record<Format, (data: Graph, resolver: IDependencyResolver, job: Job) => string> = {
  tree: toTree,
  // JSON leaves some control characters as they are; `printable` spells them in JSON's own way.
  json: (data) => `${printableLines(JSON.stringify(data, null, 2))}\n`,
  mermaid: toMermaid,
  dot: toDot,
  svg(data, resolver) {
    if (data.nodes.length <= MAX_SVG_NODES) return toSvg(pictureOf(resolver, data));
    throw new UsageError(
      `An SVG holds up to ${MAX_SVG_NODES} services, not ${data.nodes.length}. Draw a part with --root, or use --format html.`,
    );
  },
  html: (data, resolver, { file }) =>
    toHtml(basename(file), { ...pictureOf(resolver, data), timeline: undefined }),
};

function checkWiring(resolver: IDependencyResolver, { strict }: Job, colour: boolean): Outcome {
  const [problems, doubts] = [validate(resolver), warnings(resolver)];
  return {
    status: problems.length || (strict && doubts.length) ? 1 : 0,
    text: report(problems, doubts, resolver.names().length, colour),
  };
}

async function drawGraph(resolver: IDependencyResolver, job: Job): Promise<Outcome> {
  const { root, format, out } = job;
  const names = resolver.names();
  // A class or a token is named on the command line as it is shown.
  const data = graph(
    resolver,
    (root && !names.includes(root) && names.find((name) => labelOf(name) === root)) || root,
  );
  const text = PRINTERS[format](data, resolver, job);
  if (out) await writeFile(out, text);
  const tooLarge =
    format === 'mermaid' &&
    (data.edges.length > MERMAID.maxEdges || text.length > MERMAID.maxTextSize);
  const note = `Mermaid refuses more than ${MERMAID.maxEdges} edges or ${MERMAID.maxTextSize} characters, and this has ${data.edges.length} and ${text.length}. Draw a part with --root, or use --format html.`;
  return { status: 0, text: out ? '' : text, note: tooLarge ? note : undefined };
}

async function profileStart(resolver: IDependencyResolver, { file, out }: Job): Promise<Outcome> {
  // Disposal empties the resolver.
  const picture = out && pictureOf(resolver, graph(resolver));
  const timeline = timelineOf(await measure(resolver));
  await shutdown(resolver, { timeout: DISPOSAL_TIMEOUT }).catch((error) => {
    timeline.disposalFailure = explain(error);
  });
  if (picture) await writeFile(out, toHtml(basename(file), { ...picture, timeline }));
  const { failure, disposalFailure } = timeline;
  const notes = [
    ...(failure === undefined ? [] : [`start() failed: ${failure}`]),
    ...(disposalFailure === undefined ? [] : [`Disposal failed: ${disposalFailure}`]),
  ];
  return { status: notes.length ? 1 : 0, text: toBars(timeline), note: notes.join('\n') };
}

export const COMMANDS: Record<
  Command,
  (resolver: IDependencyResolver, job: Job, colour: boolean) => Outcome | Promise<Outcome>
> = {
  check: checkWiring,
  graph: drawGraph,
  profile: profileStart,
};
