/**
 * `fluent-di migrate` works in three stages: `analysis/old-containers/` reads the old set-up,
 * `planning/` works out each binding's dependencies, and `writing/` produces the new file.
 */

import { existsSync, lstatSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { printable, quote } from '../../core.js';
import { readOldContainer } from '../analysis/old-containers/index.js';
import { excerptOf } from '../analysis/old-containers/sources.js';
import { distinct } from '../source/collections.js';
import { DECLARATIONS, refusal, shown } from '../source/files.js';
import { Disk } from '../source/host.js';
import { Parser } from '../source/parser.js';
import { filesIn } from '../source/patterns.js';
import { Project, placeOf, type SourceFile } from '../source/project.js';
import { realPath } from '../source/real-path.js';
import type { Code } from '../source/scopes.js';
import { offsetOf } from '../source/syntax.js';
import { createFile } from '../source/writing/saving.js';
import { planFor } from './planning/index.js';
import { writeWiring } from './writing/index.js';
import { linesOf } from './writing/questions.js';

export interface MigrateResult {
  registrations: number;
  /** Parts of the report, each with its `file:line`. */
  questions: string[];
  calls: string[];
  /**
   * The files that the new file loads and that call the old container. Importing the new file from
   * them would create an import cycle.
   */
  cycles: string[];
}

const lineFor = ({ node, scope }: Code, text: string): string =>
  `${placeOf(scope.file, offsetOf(node))}: ${printable(text)}`;

export function migrate(patterns: string[], out: string): MigrateResult {
  if (!/\.(m?js|[cm]?ts)$/.test(out) || DECLARATIONS.test(out))
    throw refusal(
      `--out ${quote(out)} is no module that can be written. Name a .ts or a .js file.`,
    );
  const path = realPath(resolve(out));
  if (
    existsSync(dirname(path)) &&
    lstatSync(dirname(path)).isDirectory() &&
    lstatSync(path, { throwIfNoEntry: false })
  )
    throw refusal(`${quote(out)} exists, and is never overwritten. Name a new file.`);
  const project = new Project(new Disk(), new Parser('fluent-di migrate'));
  const old = readOldContainer(
    project,
    filesIn(patterns).map((each) => project.read(each)),
  );
  const plan = planFor(old);
  if (!plan.services.length && !old.questions.length)
    throw refusal(
      'These files bind nothing. Name the files that set up your container. Nothing was written.',
    );

  const { text, questions, registrations, loaded, variableHomes } = writeWiring(
    old,
    plan,
    project.parse(path, ''),
  );
  createFile(path, text);
  const bindings = plan.services
    .map(({ old }) => old.at)
    .filter(({ node }) => node.type === 'CallExpression');
  const users = distinct([...old.calls, ...bindings].map(({ scope }) => scope.file));
  // The user expects to edit a named file that holds classes. But a file that only holds variables
  // is likely to be deleted, so warn that the new file needs it.
  const isSurprising = (file: SourceFile): boolean =>
    old.named.includes(file) ? variableHomes.has(file) : loaded.has(file);
  return {
    registrations,
    questions: questions.map((each) =>
      linesOf(each, (file) => shown(file.path))
        .map(printable)
        .join('\n'),
    ),
    calls: old.calls.map((call) => lineFor(call, excerptOf(call))),
    cycles: users.filter(isSurprising).map((file) => shown(file.path)),
  };
}
