/** Checks whether code is certain to run. */

import { guarded, memoized } from '../../source/collections.js';
import { ownThingAt } from '../../source/own.js';
import type { SourceFile } from '../../source/project.js';
import { type Code, enclosing, type Scope } from '../../source/scopes.js';
import { isFunctionNode, type Node, offsetOf, unwrapped } from '../../source/syntax.js';
import { type Visit, visitsOf } from '../../source/walking.js';
import { bodyOf, returnsOf } from './functions.js';
import type { Survey } from './survey.js';

/** Where the `return` statements of a function end. */
const exitsOf = memoized((inner: Scope): number[] =>
  returnsOf({ node: inner.node, scope: inner.parent as Scope }).map(({ node }) => node.end),
);

/**
 * Whether code runs every time that its function runs. With `since`: every time that `since` has
 * run.
 */
export function alwaysRuns({ node, scope, branch }: Visit, since?: Code): boolean {
  const from = since?.node.start ?? -1;
  const isInSameBranch = !branch || (branch.start <= from && from < branch.end);
  const fn = enclosing(scope, isFunctionNode);
  return isInSameBranch && !(fn && exitsOf(fn).some((end) => from < end && end <= node.start));
}

/** Whether `later` is further down than `first`, in the same function. */
export const comesAfter = (later: Code, first: Code): boolean =>
  bodyOf(later.scope) === bodyOf(first.scope) && offsetOf(later.node) >= first.node.end;

const callsIn = memoized((file: SourceFile): [callee: unknown, call: Visit][] =>
  visitsOf(file).flatMap((visit): [unknown, Visit][] => {
    if (visit.node.type !== 'CallExpression') return [];
    const node = unwrapped(visit.node.callee);
    return [[ownThingAt({ node, scope: visit.scope })?.code?.node ?? node, visit]];
  }),
);

/** The calls of a function, outside tests. */
export function callsOf(fn: Node, home: SourceFile, { neighbours, tests }: Survey): Visit[] {
  return [home, ...neighbours.readImportersOf(home.path)]
    .filter(({ path }) => !tests.has(path))
    .flatMap(callsIn)
    .flatMap(([callee, call]) => (callee === fn ? call : []));
}

/** Whether the function or file around `scope` is certain to run when some file is loaded. */
export function isEntered(scope: Scope, survey: Survey): boolean {
  const body = bodyOf(scope);
  if (body.type === 'Program') return true;
  const isSure = (call: Visit): boolean => alwaysRuns(call) && isEntered(call.scope, survey);
  return !!guarded(body, () => callsOf(body, scope.file, survey).some(isSure));
}
