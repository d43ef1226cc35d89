/**
 * `fluent-di wire`. It goes in stages: `survey` finds the calls, `resolvers` sorts those by where they go,
 * `adding`, `lists` and `repair` decide, and `changes` edits the text. `source/` reads and writes for them all.
 */

import { printable } from '../../core.js';
import { Adder } from '../analysis/lists/adding.js';
import { Changes, type Note } from '../analysis/lists/changes.js';
import { Decider, type Decision } from '../analysis/lists/lists.js';
import type { Registration } from '../analysis/survey/registrations.js';
import { Resolvers, rootsOf } from '../analysis/survey/resolvers.js';
import { Survey } from '../analysis/survey/survey.js';
import { groupBy, memoized } from '../source/collections.js';
import { linesOf, shown } from '../source/files.js';
import { Disk } from '../source/host.js';
import { Parser } from '../source/parser.js';
import { filesIn } from '../source/patterns.js';
import { Project, type SourceFile } from '../source/project.js';
import type { Thing } from '../source/things.js';
import { type Rewrite, rewriteAll } from '../source/writing/saving.js';
import { applied } from '../source/writing/text.js';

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
  /** What it has added, or would have, has another container's decorators. */
  isMoving: boolean;
}

const fileOf = ({ first }: Registration): SourceFile => first.scope.file;

/** Each class that a resolver lacks is asked about once. */
function askAboutUnregistered(
  decisions: Decision[],
  resolvers: Resolvers,
  adder: Adder | undefined,
): void {
  const reported = new Set<Thing>();
  for (const { registration, needs, questions } of decisions) {
    for (const { name, isNew } of needs) {
      const isThere = resolvers
        .targetsOf(registration)
        .every((each) => resolvers.supplies(each, name));
      // An item that the user has written may be for something that cannot be seen.
      const isTrusted = !isNew && !adder && resolvers.hasTrait(registration, 'open');
      if (isThere || isTrusted || reported.has(name)) continue;
      reported.add(name);
      questions.push({ kind: 'unregistered', name, obstacle: adder?.obstacles.get(name) });
    }
  }
}

export function wire(
  patterns: string[],
  { add, singletons = false, check }: WireOptions = {},
): WireResult {
  const paths = filesIn(patterns);
  const project = new Project(new Disk(), new Parser('fluent-di wire'));
  const survey = new Survey(
    project,
    paths.map((path) => project.read(path)),
  );
  const all = survey.registrations();
  const resolvers = new Resolvers(survey, all);
  const isOwn = (each: Registration): boolean => survey.ownFiles.has(fileOf(each));
  const own = [...all, ...survey.decorators()].filter(isOwn);
  const byFile = groupBy(own, fileOf);
  const changesOf = memoized((file: SourceFile): Changes => {
    const registrations = byFile.get(file) ?? [];
    const isSmall = registrations
      .flatMap(({ receiver }) => rootsOf(receiver))
      .every((root) => root.isSmall);
    return new Changes(file, registrations, isSmall ? 'fluent-di/lite' : 'fluent-di');
  });

  const obstacleToNaming = (name: Thing, after: Registration): string | undefined =>
    changesOf(fileOf(after)).obstacleToNaming(name, after);
  const adder = add
    ? new Adder(project, survey, resolvers, { singletons, obstacleToNaming })
    : undefined;
  const added = adder?.additionsFor(own) ?? [];
  const decisions = [...own, ...added].map((each) => new Decider(each, resolvers, survey).decide());
  askAboutUnregistered(decisions, resolvers, adder);
  for (const decision of decisions) changesOf(fileOf(decision.registration)).add(decision);

  const notes: WireResult['notes'] = [];
  const rewrites: Rewrite[] = [];
  for (const file of byFile.keys()) {
    const { path, text: before } = file;
    const changes = changesOf(file);
    const [after, places] = applied(before, changes.edits());
    if (after !== before) {
      project.parse(path, after, 'would not parse once it is changed');
      rewrites.push({ path, before, after });
    }
    // A line is one of the file as it stands afterwards.
    const offsetOf = ({ edit }: Note): number =>
      check ? edit.start : (places.get(edit) as number);
    const lineOf = linesOf(check ? before : after);
    for (const note of changes.notes.toSorted((a, b) => offsetOf(a) - offsetOf(b))) {
      const text = printable(note.text.replace(/\s*[\r\n]\s*/g, ' '));
      notes.push({ kind: note.kind, text: `${shown(path)}:${lineOf(offsetOf(note))}: ${text}` });
    }
  }
  if (!check) rewriteAll(rewrites);
  return {
    notes,
    registrations: all.filter(isOwn).length,
    changed: rewrites.length,
    isMoving: !!adder?.hasMetOldContainer,
  };
}
