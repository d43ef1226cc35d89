/** One lint of one file. All the rules share its findings. */

import { DependencyResolverException, describeError, printable } from '../../core.js';
import type { Finding, FindingCode } from '../analysis/index.js';
import { memoized } from '../source/collections.js';
import { failureOf, isSource } from '../source/files.js';
import { isInstalled } from '../source/paths.js';
import type { Range } from '../source/syntax.js';
import { applied } from '../source/writing/text.js';
import { findingsFor } from './packages.js';
import type { Context, Fix, RuleName } from './types.js';

const RULES: Record<FindingCode, RuleName> = {
  list: 'list-matches-constructor',
  added: 'list-matches-constructor',
  question: 'list-matches-constructor',
  'listed-class': 'list-matches-constructor',
  unregistered: 'no-unregistered',
  cycle: 'no-cycle',
  captive: 'no-captive',
  'sync-resolve': 'no-sync-resolve',
  opaque: 'no-opaque-wiring',
};

/** For each failure of the plugin itself, the one file that shows it. */
const failureShownIn = new Map<string, string>();

/** One fix for the whole file would also change a line that such a comment is meant to keep. */
const IS_TURNED_OFF = /lint-disable.*fluent-di\/list-matches-constructor/;

/** A linter drops fixes that overlap, and those that add imports do. So all the edits of a file make one fix. */
function fixFor(findings: Finding[]): Fix | undefined {
  const edits = findings.flatMap(({ fixes }) => fixes);
  const { project, path, text } = (findings[0] as Finding).file;
  const [after] = applied(text, edits);
  if (IS_TURNED_OFF.test(text) || failureOf(() => project.parser.check(path, after)))
    return undefined;
  const start = edits.reduce((least, edit) => Math.min(least, edit.start), text.length);
  const end = edits.reduce((most, edit) => Math.max(most, edit.end), start);
  return { range: [start, end], text: after.slice(start, after.length - (text.length - end)) };
}

function report(context: Context, { start, end }: Range, message: string, fix?: Fix): void {
  const { sourceCode } = context;
  const loc = { start: sourceCode.getLocFromIndex(start), end: sourceCode.getLocFromIndex(end) };
  context.report({ message, loc, ...(fix && { fix: () => fix }) });
}

class Lint {
  readonly #enabled = new Set<RuleName>();
  #findings: Finding[] | undefined;

  enable(rule: RuleName): void {
    this.#enabled.add(rule);
  }

  /** A rule that throws would stop the linter, so a failure is reported instead. */
  #find(context: Context): Finding[] {
    const { filename, physicalFilename } = context;
    if (!isSource(filename) || isInstalled(filename) || filename !== physicalFilename) return [];
    try {
      return findingsFor(context);
    } catch (error) {
      const message =
        error instanceof DependencyResolverException
          ? error.message
          : `fluent-di/eslint has failed, and checks nothing here: ${printable(describeError(error))}`;
      if (!failureShownIn.has(message)) failureShownIn.set(message, filename);
      if (failureShownIn.get(message) === filename) report(context, { start: 0, end: 0 }, message);
      return [];
    }
  }

  run(rule: RuleName, context: Context): void {
    this.#findings ??= this.#find(context);
    const isLeftToGraph = ({ code }: Finding): boolean =>
      code === 'listed-class' && this.#enabled.has('no-unregistered');
    const own = this.#findings.filter((each) => RULES[each.code] === rule && !isLeftToGraph(each));
    const fixed = own.find(({ fixes }) => fixes.length);
    for (const each of own)
      report(context, each.range, each.message, each === fixed ? fixFor(own) : undefined);
  }
}

/** The rules are given one syntax tree for each lint. */
export const lintOf = memoized((_tree: object) => new Lint());
