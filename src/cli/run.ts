import { writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { DependencyResolverException, labelOf, messageOf, printable, VERSION } from '../core.js';
import { type Graph, graph, toDot, toMermaid, toTree, validate } from '../inspect/index.js';
import { warnings } from '../inspect/warnings.js';
import { loadResolver } from './load.js';
import { report } from './report.js';
import { toSvg } from './svg.js';
import { type Format, HELP, parseCommandLine, UsageError } from './usage.js';

export interface Outcome {
  status: 0 | 1 | 2;
  /** For standard error if the status is 2, and for standard output otherwise. */
  text: string;
}

/** JSON leaves some control characters as they are; `printable` spells them in JSON's own way. */
const toJson = (data: Graph): string =>
  `${JSON.stringify(data, null, 2).replace(/[^\n]+/g, printable)}\n`;

const PRINTERS: Record<Format, (data: Graph) => string> = {
  tree: toTree,
  json: toJson,
  mermaid: toMermaid,
  dot: toDot,
  svg: toSvg,
};

async function perform(args: string[], colour: boolean): Promise<Outcome> {
  const request = parseCommandLine(args);
  if (!('file' in request))
    return { status: 0, text: request.command === 'help' ? HELP : `${VERSION}\n` };
  const { command, file, format, root, out } = request;
  if (out && resolve(out) === resolve(file)) {
    throw new UsageError('--out would overwrite the module itself. Name another file.');
  }
  const resolver = await loadResolver(file, request.export);
  if (command === 'check') {
    const [problems, doubts] = [validate(resolver), warnings(resolver)];
    return {
      status: problems.length || (request.strict && doubts.length) ? 1 : 0,
      text: report(problems, doubts, resolver.names().length, colour),
    };
  }
  // A class or a token is named on the command line as it is shown.
  const labelled =
    root &&
    !resolver.names().includes(root) &&
    resolver.names().find((name) => labelOf(name) === root);
  const text = PRINTERS[format](graph(resolver, labelled || root));
  if (out) await writeFile(out, text);
  return { status: 0, text: out ? '' : text };
}

export function failure(error: unknown): Outcome {
  const ours = error instanceof UsageError || error instanceof DependencyResolverException;
  const message = messageOf(error) ?? error;
  return { status: 2, text: `fluent-di: ${ours ? message : printable(message)}\n` };
}

export const run = (args: string[], colour: boolean): Promise<Outcome> =>
  perform(args, colour).catch(failure);
