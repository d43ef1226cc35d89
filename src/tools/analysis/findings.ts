/** A `Finding` is one result of the analysis: a message about a range in a file, with any fixes. */

import { printable } from '../../core.js';
import type { SourceFile } from '../source/project.js';
import type { Code } from '../source/scopes.js';
import { isMethodCall, methodOf, type Range } from '../source/syntax.js';
import type { Edit } from '../source/writing/text.js';
import { isMethod } from './survey/receivers.js';

export type FindingCode =
  /** A dependency list is missing, or no longer matches its constructor. */
  | 'list'
  /** `--add` registers a class. */
  | 'added'
  /** A dependency list cannot be completed without a decision by the user. */
  | 'question'
  /**
   * A class in a list is not registered. The graph check also reports this, as `unregistered`, when
   * it is certain.
   */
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
  /** A single line, without terminal control characters. */
  message: string;
  /** What the fixes write, as a single line. `wire` prints this in place of `message`. */
  deed?: string;
  /** The fixes for one file share their import edits, so apply all of them or none. */
  fixes: Edit[];
  /** For a finding about a registration that `--add` has yet to write: the edit that writes it. */
  insertion?: Edit | undefined;
}

export const oneLine = (text: string): string => printable(text.replace(/\s*[\r\n]\s*/g, ' '));

/**
 * Creates a finding. For a call in a chain, the range covers only that call, not the chain before
 * it.
 */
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
