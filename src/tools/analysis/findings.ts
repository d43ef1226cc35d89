/** What the analysis gives. */

import { printable } from '../../core.js';
import type { SourceFile } from '../source/project.js';
import type { Code } from '../source/scopes.js';
import { isMethodCall, methodOf, type Range } from '../source/syntax.js';
import type { Edit } from '../source/writing/text.js';
import { isMethod } from './survey/receivers.js';

export type FindingCode =
  /** A list is missing or out of date. */
  | 'list'
  /** `--add` registers a class. */
  | 'added'
  /** A list cannot be finished without the user. */
  | 'question'
  /** A question about a class that is in its list already. The graph finds it as `unregistered`, if that is sure. */
  | 'listed-class'
  | 'unregistered'
  | 'cycle'
  | 'captive'
  | 'sync-resolve'
  | 'opaque';

export interface Finding {
  file: SourceFile;
  range: Range;
  code: FindingCode;
  /** One line, with nothing in it that could steer a terminal. */
  message: string;
  /** What its fixes write, in the same form. */
  deed?: string;
  /** The fixes of a file share their imports, so apply all of them or none. */
  fixes: Edit[];
  /** If it is about a registration that is not there yet: the fix that writes it. */
  insertion?: Edit | undefined;
}

export const oneLine = (text: string): string => printable(text.replace(/\s*[\r\n]\s*/g, ' '));

/** A finding about a step of a chain covers that step, and not the chain before it. */
export function findingAt({ node, scope }: Code, code: FindingCode, text: string): Finding {
  const isStep = isMethodCall(node) && isMethod(methodOf(node));
  const { start } = isStep ? node.callee.property : node;
  return {
    file: scope.file,
    range: { start, end: node.end },
    code,
    message: oneLine(text),
    fixes: [],
  };
}
