/**
 * Finds and runs the entry functions: those in the named files that fill the container, and that
 * are called only from other files of the application.
 */

import { guarded } from '../../source/collections.js';
import type { SourceFile } from '../../source/project.js';
import { type FunctionNode, isFunctionNode, type Node } from '../../source/syntax.js';
import { type Visit, visitsOf } from '../../source/walking.js';
import type { Holders } from './holders.js';
import { Unclear } from './model.js';
import {
  ancestry,
  calledAs,
  isOnlyTest,
  outermost,
  type References,
  slotAt,
} from './references.js';
import type { Runner } from './runner.js';
import { excerptOf, titleOf } from './sources.js';
import { Statements } from './statements.js';

/** The outermost function around some code. */
const functionAround = (visit: Visit): Visit | undefined =>
  [...ancestry(visit)].findLast(({ node }) => isFunctionNode(node));

/** Whether some code is in a test, or in a function that only tests are seen to call. */
function isOnlyTested(visit: Visit, references: References): boolean {
  if (isOnlyTest(visit.scope.file)) return true;
  const fn = functionAround(visit);
  const callers = fn ? references.callersOf(calledAs(fn)) : [];
  if (!fn || !callers.length || references.possibleCallsOf(fn).length) return false;
  return !!guarded(fn.node, () => callers.every((each) => isOnlyTested(each, references)));
}

const TEST_WORD = /^(test|mock|fake|stub)/i;

/**
 * Whether some code is sure to run only in tests. Tests are also the only visible callers of an entry point, such as
 * a Lambda handler, so a function outside the tests has to say so by its name, as `createForTests` does.
 */
export function isForTests(visit: Visit, references: References): boolean {
  const fn = functionAround(visit);
  const isNamedSo =
    !!fn &&
    titleAt(fn)
      .split(/[._]|(?=[A-Z])/)
      .some((word) => TEST_WORD.test(word));
  return isOnlyTest(visit.scope.file) || (isNamedSo && isOnlyTested(visit, references));
}

function titleAt(fn: Visit): string {
  const { node, scope } = fn.parent as Visit;
  const name =
    ('key' in node && node.key) || ('id' in node && node.id) || ('id' in fn.node && fn.node.id);
  return name && name.type === 'Identifier'
    ? titleOf(slotAt({ node: name, scope })).replace(/^$/, name.name)
    : '';
}

/**
 * Whether a set-up function is called conditionally, or after other side effects. The new file runs
 * as soon as it is imported, so the timing would change.
 */
function isCalledLate(caller: Visit, statements: Statements, binding: Set<Node>): boolean {
  const isEarlier = ({ node, parent, scope }: Visit): boolean => {
    const siblings =
      parent && 'body' in parent.node && Array.isArray(parent.node.body) ? parent.node.body : [];
    return siblings.some(
      (each: Node) =>
        each.end <= node.start &&
        /^(Expression|If|Try)Statement$/.test(each.type) &&
        !binding.has(each) &&
        statements.kindOf({ node: each, scope }) === 'acting',
    );
  };
  return caller.isConditional || [...ancestry(caller)].some(isEarlier);
}

export interface Surroundings {
  references: References;
  holders: Holders;
  runner: Runner;
  /** The nodes that lead to a binding. */
  binding: Set<Node>;
}

/**
 * Runs the entry functions in the order of their first calls. Returns questions about how they are
 * called.
 */
export function runEntries(
  files: SourceFile[],
  { references, holders, runner, binding }: Surroundings,
): Unclear[] {
  const functions = files
    .flatMap(visitsOf)
    .filter((visit): visit is Visit<FunctionNode> => isFunctionNode(visit.node))
    .filter((fn) => binding.has(fn.node) && !fn.isDeferred && outermost(fn).key !== 'arguments');
  const callersOf = (fn: Visit): Visit[] =>
    references.callersOf(calledAs(fn)).filter((each) => !isOnlyTested(each, references));
  const outsideCallersOf = (fn: Visit): Visit[] =>
    callersOf(fn).filter(({ scope }) => !files.includes(scope.file));
  const firstCall = (fn: Visit): number => outsideCallersOf(fn)[0]?.node.start ?? 0;
  const waiting = functions.filter(({ node }) => !runner.followed.has(node));
  const called = waiting
    .filter((fn) => outsideCallersOf(fn).length)
    .sort((a, b) => firstCall(a) - firstCall(b));
  // A function that the application is not seen to call may be meant for tests, so run it only if there
  // is no other set-up.
  const uncalled = waiting.filter((fn) => !callersOf(fn).length && !isForTests(fn, references));
  const isAlone =
    !called.length && uncalled.length === 1 && !runner.ledger.bindings.some(({ at }) => at.frame);

  const statements = new Statements(holders);
  const doubts: Unclear[] = [];
  for (const fn of isAlone ? uncalled : called) {
    if (runner.followed.has(fn.node)) continue;
    runner.runEntry(fn, titleAt(fn));
    for (const caller of outsideCallersOf(fn)) {
      const call = caller.parent as Visit;
      const args = 'arguments' in call.node ? call.node.arguments : [];
      const ask = (text: string): unknown => doubts.push(new Unclear(call, text, excerptOf(call)));
      if (args.flatMap((each) => holders.originsAt(each)).some(({ kind }) => kind !== 'root'))
        ask(
          'this call fills a child container, and its bindings are written for the root. Move them to a scope if they are to stay apart.',
        );
      if (isCalledLate(caller, statements, binding))
        ask(
          'this call comes after other statements, or under a condition, and the new file runs as soon as it is imported. Load it here with import(), if that matters.',
        );
    }
  }
  return doubts;
}
