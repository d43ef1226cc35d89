/**
 * Collects the questions for the user. Questions with the same text are merged, and shown where the
 * first one arose.
 */

import { dirname, relative } from 'node:path';
import type { Unclear } from '../../analysis/old-containers/model.js';
import { distinct } from '../../source/collections.js';
import { slashed } from '../../source/files.js';
import { linesOfFile, type SourceFile } from '../../source/project.js';
import { offsetOf } from '../../source/syntax.js';

export interface Question {
  text: string;
  cases: { doubt: Unclear; subject: string | undefined }[];
}

/**
 * A question's text, followed by a line for each place that it applies to. `pathOf` formats a
 * file's path.
 */
export function linesOf({ text, cases }: Question, pathOf: (file: SourceFile) => string): string[] {
  const placeOf = ({ at: { node, scope } }: Unclear): string =>
    `${pathOf(scope.file)}:${linesOfFile(scope.file)(offsetOf(node))}`;
  const details = distinct(
    cases.map(({ doubt, subject }) => `  ${placeOf(doubt)}${subject ? `: ${subject}` : ''}`),
  );
  const [first] = cases as [Question['cases'][number]];
  return [
    `${placeOf(first.doubt)}: ${text}`,
    ...(first.subject || details.length > 1 ? details : []),
  ];
}

export class Questions {
  readonly #byText = new Map<string, Question>();

  get all(): Question[] {
    return [...this.#byText.values()];
  }

  /**
   * Records a question, and returns it if it is new. Format it only at the end, as more cases may
   * be added.
   */
  ask(doubt: Unclear, subject = doubt.subject): Question[] {
    const known = this.#byText.get(doubt.message);
    const question = known ?? { text: doubt.message, cases: [] };
    this.#byText.set(doubt.message, question);
    question.cases.push({ doubt, subject });
    return known ? [] : [question];
  }
}

export function todoFor(question: Question, from: SourceFile): string[] {
  const [first, ...details] = linesOf(question, ({ path }) =>
    slashed(relative(dirname(from.path), path)),
  );
  return [`TODO(migrate) ${first}`, ...details];
}
