/** Finds the function that an expression stands for. */

import { guarded } from '../../source/collections.js';
import { isOwnSource } from '../../source/files.js';
import { ownThingAt } from '../../source/own.js';
import { type Code, enclosing, resultsOf, type Scope, scopeIn } from '../../source/scopes.js';
import {
  type Ast,
  constructorsOf,
  type FunctionNode,
  isClassNode,
  isFunctionNode,
  type Node,
  unwrapped,
} from '../../source/syntax.js';
import { type Visit, walk } from '../../source/walking.js';

const isBody = (node: Node): node is FunctionNode | Ast.Class =>
  isFunctionNode(node) || isClassNode(node);

/**
 * The function that contains `scope`, or else the file's `Program`. For a field initialiser or a
 * constructor, it is the class.
 */
export function bodyOf(scope: Scope): Node {
  const { node = scope.file.program, parent } = enclosing(scope, isBody) ?? {};
  const owner = parent?.node;
  return isClassNode(owner) && (constructorsOf(owner) as Node[]).includes(node) ? owner : node;
}

/** The `return` statements of a function, at any depth. */
export const returnsOf = (fn: Code): Visit[] =>
  walk(fn).filter(
    ({ node, scope }) =>
      node.type === 'ReturnStatement' && enclosing(scope, isFunctionNode)?.node === fn.node,
  );

/**
 * The function that a call such as `payments(options)` returns, if there is only one possibility.
 */
function resultAt(callee: Code): Code<FunctionNode> | undefined {
  const maker = functionAt(callee);
  const [result] = maker && returnsOf(maker).length < 2 ? resultsOf(maker) : [];
  return result && functionAt(result);
}

/**
 * The user's function that an expression refers to, if it has a body. For a class, its constructor.
 */
export function functionAt({ node: outer, scope: around }: Code): Code<FunctionNode> | undefined {
  const written = { node: unwrapped(outer), scope: around };
  const code = ownThingAt(written)?.code ?? written;
  const { node, scope } = code;
  if (!isOwnSource(scope.file.path)) return undefined;
  if (node.type === 'CallExpression')
    return guarded(node.callee, () => resultAt({ node: node.callee, scope }));
  if (isFunctionNode(node)) return node.body ? { node, scope } : undefined;
  const fn = isClassNode(node) && constructorsOf(node).find(({ body }) => body);
  return fn ? { node: fn, scope: scopeIn(node, scope) } : undefined;
}
