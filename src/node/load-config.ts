import { readFile, stat } from 'node:fs/promises';
import { createReader, readDocument } from '../config/document.js';
import { configError, showProblem } from '../config/problems.js';
import type { ConfigOptions } from '../config/types.js';
import { type AnyResolver, install, printable, type Registration } from '../core.js';
import { decode, TextFault } from './decode.js';
import { type ParsedJson, parseJson } from './json.js';
import { type Location, loadError, loading, toPaths } from './paths.js';

const MAX_MEBIBYTES = 16;

async function parseFile(path: string): Promise<ParsedJson> {
  const status = await loading(path, () => stat(path));
  if (!status.isFile()) throw loadError(path, 'it is not a file. Name a JSON file.');
  if (status.size > MAX_MEBIBYTES * 2 ** 20) {
    throw new TextFault(1, 1, `the file is larger than ${MAX_MEBIBYTES} MiB. Split it.`);
  }
  return parseJson(decode(await loading(path, () => readFile(path))));
}

/**
 * Registers the values and services that JSON files describe. Later files override earlier ones.
 * The files may have comments and trailing commas, and may be UTF-8 or UTF-16. If any file has a
 * problem, nothing is registered.
 */
export async function loadConfig<R extends AnyResolver>(
  resolver: R,
  files: Location | readonly Location[],
  options: ConfigOptions = {},
): Promise<R> {
  const reader = createReader('loadConfig', resolver, options);
  const loaded: Registration[][] = [];
  const lines: string[] = [];
  for (const path of toPaths('loadConfig', files)) {
    const report = (line: number, column: number, text: string): number =>
      lines.push(`${printable(path)}:${line}:${column}: ${text}`);
    try {
      const { document, locate } = await parseFile(path);
      const { registrations, problems } = readDocument(document, reader);
      loaded.push(registrations);
      for (const problem of problems) report(...locate(problem.path), showProblem(problem));
    } catch (error) {
      if (!(error instanceof TextFault)) throw error;
      report(error.line, error.column, error.text);
    }
  }
  if (lines.length) throw configError(lines);
  install(reader.registry, 'loadConfig', loaded.flat());
  return resolver;
}
