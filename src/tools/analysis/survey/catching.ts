/**
 * Checks whether the program catches an error from a call. If it does, a missing registration there
 * may be intentional.
 */

import { guarded } from '../../source/collections.js';
import {
  type FunctionNode,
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
import { isMethod } from './receivers.js';
import { callsOf } from './running.js';
import type { Survey } from './survey.js';

const EXPECTS_FAILURE = /^(throws|rejects|expect|allSettled)$/;

/**
 * Whether an error handler always passes the error on, with `throw` or with Express's
 * `next(error)`.
 */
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

/** Whether `node` catches errors from its child under `key`, as `try` does for its block. */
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

/**
 * The places where a user's helper, as in `attempt(() => …)`, uses the callback that it is given.
 */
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
 * The function around `call`, if it only returns the call's result, as `() => app.resolve(Db)`
 * does. Longer functions do not count, or a program's last `catch` would hide every mistake in
 * `main`.
 */
function getterAround(call: Visit): Visit<FunctionNode> | undefined {
  let { parent } = outermost(call);
  const block = parent?.node.type === 'ReturnStatement' ? parent.parent : undefined;
  if (block?.node.type === 'BlockStatement' && block.node.body.length === 1) parent = block.parent;
  return parent && isFunctionNode(parent.node) ? (parent as Visit<FunctionNode>) : undefined;
}

/**
 * Whether a value is passed, alone or in an array, to a function that might catch its error.
 * `Promise.all` and resolver methods do not catch.
 */
function isHandedOn(value: Visit): boolean {
  const at = outermost(value);
  const fate = fateOf(at.parent?.node.type === 'ArrayExpression' ? outermost(at.parent) : at);
  if (fate.kind !== 'argument') return false;
  const method = isMethodCall(fate.call.node) ? methodOf(fate.call.node) : '';
  return method !== 'all' && !isMethod(method);
}

/** Whether `call` is a `resolveAsync` whose promise is stored or passed on rather than awaited. */
function isAwaitedElsewhere(call: Visit): boolean {
  const isAsync = isMethodCall(call.node) && methodOf(call.node) === 'resolveAsync';
  if (!isAsync || call.parent?.node.type === 'AwaitExpression') return false;
  return isHandedOn(call) || fateOf(outermost(call)).kind === 'stored';
}

export function mayBeCaught(call: Visit, survey: Survey): boolean {
  const getter = getterAround(call);
  // A function with parameters is taken to be a handler that a framework calls, so it does not
  // count.
  const isCalledElsewhere = getter && !getter.node.params.length && isHandedOn(getter);
  if (isCalledElsewhere || isAwaitedElsewhere(call)) return true;
  const callers = getter ? callsOf(getter.node, getter.scope.file, survey) : [];
  for (let inner = call; inner.parent; inner = inner.parent) {
    if (catches(inner.parent.node, inner.key)) return true;
    if (isFunctionNode(inner.node)) callers.push(...usesOfCallback(inner));
  }
  return !!guarded(call.node, () => callers.some((each) => mayBeCaught(each, survey)));
}
