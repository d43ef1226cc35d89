/** Finds the function that an expression stands for. */

import { guarded } from '../../source/collections.js';
import { isOwnSource } from '../../source/files.js';
import { ownThingAt } from '../../source/own.js';
import { type Code, enclosing, resultsOf, type Scope, scopeIn } from '../../source/scopes.js';
import {
  constructorsOf,
  type FunctionNode,
  isClassNode,
  isFunctionNode,
  type Node,
  unwrapped,
} from '../../source/syntax.js';
import { type Visit, walk } from '../../source/walking.js';

/** The function whose body some code is in, or else its file's program. */
export const bodyOf = (scope: Scope): Node =>
  enclosing(scope, isFunctionNode)?.node ?? scope.file.program;

/** The `return` statements of a function, at any depth. */
export const returnsOf = (fn: Code): Visit[] =>
  walk(fn).filter(
    ({ node, scope }) => node.type === 'ReturnStatement' && bodyOf(scope) === fn.node,
  );

/** The one function that a call such as `payments(options)` can return. */
function resultAt(callee: Code): Code<FunctionNode> | undefined {
  const maker = functionAt(callee);
  const [result] = maker && returnsOf(maker).length < 2 ? resultsOf(maker) : [];
  return result && functionAt(result);
}

/** A function of the user's own that has a body. For a class, that is its constructor. */
export function functionAt({ node: outer, scope: around }: Code): Code<FunctionNode> | undefined {
  const written = { node: unwrapped(outer), scope: around };
  const isInline = isFunctionNode(written.node) || written.node.type === 'CallExpression';
  const code = (isInline ? undefined : ownThingAt(written)?.code) ?? written;
  const { node, scope } = code;
  if (!isOwnSource(scope.file.path)) return undefined;
  if (node.type === 'CallExpression')
    return guarded(node.callee, () => resultAt({ node: node.callee, scope }));
  if (isFunctionNode(node)) return node.body ? { node, scope } : undefined;
  const fn = isClassNode(node) && constructorsOf(node).find(({ body }) => body);
  return fn ? { node: fn, scope: scopeIn(node, scope) } : undefined;
}
