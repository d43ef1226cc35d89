/** One lint run over one file. The findings are computed once, and shared by all the rules. */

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

/**
 * A failure of the plugin itself is reported in one file only. This maps its message to that file.
 */
const failureShownIn = new Map<string, string>();

/**
 * If a comment disables the rule, offer no fix: our fix covers the whole file, including that line.
 */
const IS_TURNED_OFF = /lint-disable.*fluent-di\/list-matches-constructor/;

/**
 * Merges all edits of a file into one fix. Linters drop overlapping fixes, and fixes that also add
 * an import would overlap.
 */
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

/**
 * The `Lint` for a syntax tree. All rules get the same tree object in one run, so it serves as the
 * key.
 */
export const lintOf = memoized((_tree: object) => new Lint());
