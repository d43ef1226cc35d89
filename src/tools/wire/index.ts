/** `fluent-di wire`: applies the analysis's fixes to the files, and reports what was changed. */

import { analyse, type Finding, type ListOptions } from '../analysis/index.js';
import { groupBy } from '../source/collections.js';
import { linesOf, shown } from '../source/files.js';
import { Disk } from '../source/host.js';
import { Parser } from '../source/parser.js';
import { filesIn } from '../source/patterns.js';
import { Project, type SourceFile } from '../source/project.js';
import { type Rewrite, rewriteAll } from '../source/writing/saving.js';
import { applied, insertion } from '../source/writing/text.js';

export interface WireOptions extends ListOptions {
  check?: boolean | undefined;
}

/** A line of the report, with its `file:line`. */
interface Note {
  kind: 'list' | 'added' | 'question';
  text: string;
}

export interface WireResult {
  notes: Note[];
  registrations: number;
  /** How many files were changed, or with `check` would be. */
  changed: number;
  /** A class that `--add` considered has decorators or bindings of tsyringe or InversifyJS. */
  isMoving: boolean;
}

export const parserForWire = (): Parser => new Parser('fluent-di wire');

/**
 * Applies a file's fixes in memory. The notes give line numbers in the new text, or with `check` in
 * the old.
 */
function rewritten(file: SourceFile, findings: Finding[], check: boolean): [Rewrite, Note[]] {
  const { path, text: before } = file;
  const marks = findings.map((each) => each.insertion ?? insertion(each.range.start, ''));
  const edits = new Set([...findings.flatMap(({ fixes }) => fixes), ...marks]);
  const [after, places] = applied(before, [...edits]);
  if (after !== before) file.project.parser.check(path, after);
  const lineOf = linesOf(check ? before : after);
  const notes = findings
    .map((finding, at) => ({ ...finding, mark: marks[at] as (typeof marks)[number] }))
    .map((each) => ({
      ...each,
      offset: check ? each.mark.start : (places.get(each.mark) as number),
    }))
    .sort((a, b) => a.offset - b.offset)
    .map(
      ({ code, message, deed = message, offset }): Note => ({
        kind: code === 'list' || code === 'added' ? code : 'question',
        text: `${shown(path)}:${lineOf(offset)}: ${deed}`,
      }),
    );
  return [{ path, before, after }, notes];
}

export function wire(
  patterns: string[],
  { check = false, ...options }: WireOptions = {},
  disk = new Disk(),
  parser?: Parser,
): WireResult {
  const paths = filesIn(patterns);
  const project = new Project(disk, parser ?? parserForWire());
  const { survey, lists } = analyse(project, paths);
  const { ownFiles } = survey;
  const { findings, hasMetOldContainer } = lists.findingsIn(ownFiles, options);
  const byFile = groupBy(findings, ({ file }) => file);
  const results = [...byFile].map(([file, own]) => rewritten(file, own, check));
  const rewrites = results.map(([each]) => each).filter(({ before, after }) => before !== after);
  if (!check) {
    rewriteAll(rewrites);
    for (const { path, after } of rewrites) disk.noteWritten(path, after);
  }
  return {
    notes: results.flatMap(([, notes]) => notes),
    registrations: survey.registrations().filter(({ first }) => ownFiles.has(first.scope.file))
      .length,
    changed: rewrites.length,
    isMoving: hasMetOldContainer,
  };
}
