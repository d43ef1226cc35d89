/** Whether some code is sure to run. */

import { guarded, memoized } from '../../source/collections.js';
import { ownThingAt } from '../../source/own.js';
import type { SourceFile } from '../../source/project.js';
import { type Code, enclosing, type Scope } from '../../source/scopes.js';
import {
  identifierIn,
  isFunctionNode,
  isMethodCall,
  methodOf,
  unwrapped,
} from '../../source/syntax.js';
import { type Visit, visitsOf } from '../../source/walking.js';
import { bodyOf, returnsOf } from '../survey/functions.js';
import type { Survey } from '../survey/survey.js';

/** Where the `return` statements of a function end. */
const exitsOf = memoized((inner: Scope): number[] =>
  returnsOf({ node: inner.node, scope: inner.parent as Scope }).map(({ node }) => node.end),
);

/** Whether code runs each time that its function does; or, if `since` is given, each time that that has run. */
export function alwaysRuns({ node, scope, branch }: Visit, since?: Code): boolean {
  const from = since?.node.start ?? -1;
  const isInSameBranch = !branch || (branch.start <= from && from < branch.end);
  const fn = enclosing(scope, isFunctionNode);
  return isInSameBranch && !(fn && exitsOf(fn).some((end) => from < end && end <= node.start));
}

const callsIn = memoized((file: SourceFile): [callee: unknown, call: Visit][] =>
  visitsOf(file).flatMap((visit): [unknown, Visit][] => {
    if (visit.node.type !== 'CallExpression') return [];
    const node = unwrapped(visit.node.callee);
    return [[ownThingAt({ node, scope: visit.scope })?.code?.node ?? node, visit]];
  }),
);

/** Whether the body that has this scope runs when some file is loaded. */
export function isEntered(scope: Scope, survey: Survey): boolean {
  const body = bodyOf(scope);
  if (body.type === 'Program') return true;
  const importers = survey.neighbours.readImportersOf(scope.file.path);
  const isSureCall = ([callee, call]: [unknown, Visit]): boolean =>
    callee === body && alwaysRuns(call) && isEntered(call.scope, survey);
  const files = [scope.file, ...importers].filter(({ path }) => !survey.tests.has(path));
  return !!guarded(body, () => files.some((file) => callsIn(file).some(isSureCall)));
}

const EXPECTS_FAILURE = /^(throws|rejects|expect|allSettled)$/;

/** Whether the code around a call is ready for that to fail. */
export function isCaught(call: Visit): boolean {
  for (let { key, parent }: Visit = call; parent; { key, parent } = parent) {
    const { node } = parent;
    if (node.type === 'TryStatement' && key === 'block' && node.handler) return true;
    if (node.type === 'CallExpression') {
      const name = isMethodCall(node) ? methodOf(node) : identifierIn(node.callee);
      const hasHandler = name === 'catch' || (name === 'then' && node.arguments.length > 1);
      if (key === 'callee' ? hasHandler : EXPECTS_FAILURE.test(name ?? '')) return true;
    }
  }
  return false;
}
