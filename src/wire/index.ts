/**
 * `fluent-di wire`. It goes in stages: `registrations` finds the calls, `parameters` reads what they are
 * for, `items`, `repair` and `lists` decide, and `writing/` edits the text. `reading/` serves them all.
 */

import { accessSync, constants, writeFileSync } from 'node:fs';
import { printable } from '../core.js';
import { decideAll } from './lists.js';
import { filesIn, Project, refusal, type SourceFile, shown } from './reading/project.js';
import { topScope } from './reading/scopes.js';
import { findRegistrations, type Registration } from './registrations.js';
import { Changes, type Note } from './writing/changes.js';
import { applied } from './writing/text.js';

export interface WireOptions {
  add?: boolean | undefined;
  singletons?: boolean | undefined;
  check?: boolean | undefined;
}

export interface WireResult {
  /** The lines of the report, each with its `file:line`. */
  notes: { kind: Note['kind']; text: string }[];
  registrations: number;
  /** How many files have changed, or would. */
  changed: number;
}

const fileOf = ({ first }: Registration): SourceFile => first.scope.file;

/** Helpers come from the small entry only in a project that uses no other. */
function entryOf(project: Project): string {
  const used = [...project.files.values()].flatMap((file) =>
    [...topScope(file).value.values()].map(({ from }) => from?.specifier),
  );
  return used.includes('fluent-di/lite') && !used.includes('fluent-di')
    ? 'fluent-di/lite'
    : 'fluent-di';
}

/** The line of each offset, for offsets in rising order. */
function lineCounter(text: string): (offset: number) => number {
  let [line, from] = [1, 0];
  return (offset) => {
    line += text.slice(from, offset).match(/\r\n?|\n/g)?.length ?? 0;
    from = offset;
    return line;
  };
}

export function wire(patterns: string[], { add, singletons, check }: WireOptions = {}): WireResult {
  const paths = filesIn(patterns);
  const project = new Project();
  const { registrations, parents } = findRegistrations(paths.map((path) => project.read(path)));
  const byFile = new Map<SourceFile, Registration[]>();
  for (const each of registrations)
    if (!byFile.get(fileOf(each))?.push(each)) byFile.set(fileOf(each), [each]);
  const library = entryOf(project);
  const all = new Map(
    [...byFile].map(([file, own]) => [file, new Changes(file, own, parents, library)]),
  );
  const changesOf = (registration: Registration): Changes =>
    all.get(fileOf(registration)) as Changes;

  for (const decision of decideAll(
    project,
    registrations,
    add ? (name, after) => changesOf(after).canName(name, after) : undefined,
  ))
    changesOf(decision.registration).add(decision, !!singletons);

  const notes: WireResult['notes'] = [];
  const texts = new Map<string, string>();
  for (const [{ path, text: before }, changes] of all) {
    const [text, places] = applied(before, changes.edits());
    if (text !== before)
      texts.set(path, project.parse(path, text, 'would not parse once it is changed').text);
    // A line is one of the file as it stands afterwards.
    const offsetOf = ({ edit }: Note): number =>
      check ? edit.start : (places.get(edit) as number);
    const lineOf = lineCounter(check ? before : text);
    for (const note of changes.notes.toSorted((a, b) => offsetOf(a) - offsetOf(b)))
      notes.push({
        kind: note.kind,
        text: `${shown(path)}:${lineOf(offsetOf(note))}: ${printable(note.text.replace(/\s*[\r\n]\s*/g, ' '))}`,
      });
  }

  for (const path of check ? [] : texts.keys()) {
    try {
      accessSync(path, constants.W_OK);
    } catch {
      throw refusal(`${shown(path)} is read-only. Nothing was written.`);
    }
  }
  for (const [path, text] of check ? [] : texts) writeFileSync(path, text);
  return { notes, registrations: registrations.length, changed: texts.size };
}
