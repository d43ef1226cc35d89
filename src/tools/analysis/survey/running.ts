/** Whether some code is sure to run. */

import { guarded, memoized } from '../../source/collections.js';
import { ownThingAt } from '../../source/own.js';
import type { SourceFile } from '../../source/project.js';
import { type Code, enclosing, type Scope } from '../../source/scopes.js';
import {
  type Ast,
  identifierIn,
  isFunctionNode,
  isMethodCall,
  methodOf,
  offsetOf,
  unwrapped,
} from '../../source/syntax.js';
import { type Visit, visitsOf } from '../../source/walking.js';
import { bodyOf, returnsOf } from './functions.js';
import type { Survey } from './survey.js';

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

/** Whether some code stands further down in the same function. */
export const comesAfter = (later: Code, first: Code): boolean =>
  bodyOf(later.scope) === bodyOf(first.scope) && offsetOf(later.node) >= first.node.end;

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

/** Whether a `catch` clause always ends with `throw` or, as in Express, with `next(error)`. */
function passesOn({ param, body: { body } }: Ast.CatchClause): boolean {
  const last = body.at(-1);
  if (!body.slice(0, -1).every(({ type }) => type === 'ExpressionStatement')) return false;
  if (last?.type === 'ThrowStatement') return true;
  const call =
    (last?.type === 'ExpressionStatement' && last.expression) ||
    (last?.type === 'ReturnStatement' && last.argument);
  const isNext = !!call && call.type === 'CallExpression' && identifierIn(call.callee) === 'next';
  return isNext && !!param && identifierIn(call.arguments[0]) === identifierIn(param);
}

/** Whether the code around a call is ready for that to fail. */
export function isCaught(call: Visit): boolean {
  for (let { key, parent }: Visit = call; parent; { key, parent } = parent) {
    const { node } = parent;
    if (node.type === 'TryStatement' && key === 'block' && node.handler && !passesOn(node.handler))
      return true;
    if (node.type === 'CallExpression') {
      const name = isMethodCall(node) ? methodOf(node) : identifierIn(node.callee);
      const hasHandler = name === 'catch' || (name === 'then' && node.arguments.length > 1);
      if (key === 'callee' ? hasHandler : EXPECTS_FAILURE.test(name ?? '')) return true;
    }
  }
  return false;
}
