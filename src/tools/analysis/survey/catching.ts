/** Whether a program is ready for a call to fail. If so, a name that is missing there may be no mistake. */

import { guarded } from '../../source/collections.js';
import {
  identifierIn,
  isFunctionNode,
  isMethodCall,
  methodOf,
  type Node,
  patternOf,
  plainParameters,
} from '../../source/syntax.js';
import { isMention, type Visit, walk } from '../../source/walking.js';
import { fateOf, outermost } from './fates.js';
import { functionAt } from './functions.js';
import { callsOf } from './running.js';
import type { Survey } from './survey.js';

const EXPECTS_FAILURE = /^(throws|rejects|expect|allSettled)$/;

/** Whether a handler always ends with `throw` or, as in Express, with `next(error)`. */
function passesOn(error: Node | null | undefined, body: Node | null): boolean {
  const steps: (Node | null)[] = body?.type === 'BlockStatement' ? body.body : [body];
  const last = steps.at(-1);
  if (!steps.slice(0, -1).every((each) => each?.type === 'ExpressionStatement')) return false;
  if (last?.type === 'ThrowStatement') return true;
  const call =
    (last?.type === 'ExpressionStatement' && last.expression) ||
    (last?.type === 'ReturnStatement' && last.argument) ||
    last;
  const isNext = call?.type === 'CallExpression' && identifierIn(call.callee) === 'next';
  return isNext && !!error && identifierIn(call.arguments[0]) === identifierIn(error);
}

const endsRejection = (handler: Node): boolean =>
  isFunctionNode(handler)
    ? !passesOn(handler.params[0], handler.body)
    : identifierIn(handler) !== 'next';

/** Whether a node handles a failure of the child that it has under a key. */
function catches(node: Node, key: string): boolean {
  if (node.type === 'TryStatement')
    return key === 'block' && !!node.handler && !passesOn(node.handler.param, node.handler.body);
  if (node.type !== 'CallExpression') return false;
  const name = isMethodCall(node) ? methodOf(node) : identifierIn(node.callee);
  if (key !== 'callee') return EXPECTS_FAILURE.test(name ?? '');
  const [first, second] = node.arguments;
  const handler = (name === 'catch' && first) || (name === 'then' && second);
  return !!handler && endsRejection(handler);
}

/** Where a helper of the user's own, such as `attempt(() => …)`, uses the callback that it is given. */
function usesOfCallback(callback: Visit): Visit[] {
  const fate = fateOf(outermost(callback));
  if (fate.kind !== 'argument') return [];
  const helper = functionAt({ node: fate.call.node.callee, scope: fate.call.scope });
  const parameter = helper && plainParameters(helper.node)[fate.index];
  if (!parameter) return [];
  const name = identifierIn(patternOf(parameter));
  return walk(helper).filter((each) => isMention(each) && each.node.name === name);
}

/**
 * The calls of a function that does nothing but return the result of `call`. Longer functions are left out,
 * or the last `catch` of a program would hide every mistake in its `main`.
 */
function callsOfGetter(call: Visit, survey: Survey): Visit[] {
  const fate = fateOf(outermost(call));
  if (fate.kind !== 'returned') return [];
  const { node, scope } = fate.fn;
  const isLonger = node.body?.type === 'BlockStatement' && node.body.body.length > 1;
  return isLonger ? [] : callsOf(node, scope.file, survey);
}

export function isCaught(call: Visit, survey: Survey): boolean {
  const callers = callsOfGetter(call, survey);
  for (let inner = call; inner.parent; inner = inner.parent) {
    if (catches(inner.parent.node, inner.key)) return true;
    if (isFunctionNode(inner.node)) callers.push(...usesOfCallback(inner));
  }
  return !!guarded(call.node, () => callers.some((each) => isCaught(each, survey)));
}
