/** Walks a syntax tree. Each node is given as a `Visit`, which adds its scope and its context. */

import { memoized } from './collections.js';
import type { SourceFile } from './project.js';
import { type Code, type Meaning, scopeIn, topScope } from './scopes.js';
import { type Ast, childrenOf, isFunctionNode, type Node } from './syntax.js';

/** A node as the walk meets it, with its parent and facts about when it runs. */
export interface Visit<N extends Node = Node> extends Code<N> {
  parent: Visit | undefined;
  /** The property of the parent node that holds this node, such as `callee`. */
  key: string;
  /** The node is part of a type, so the compiler erases it. */
  isInType: boolean;
  /** The node is in a function or an instance field, so it does not run while the module loads. */
  isDeferred: boolean;
  /** The node is in a branch or a loop of its function, so it may run many times or never. */
  isConditional: boolean;
  /**
   * The nearest enclosing branch, loop or `try` block in the function. A `try` may be left halfway.
   */
  branch: Node | undefined;
}

const TYPE_KEYS = new Set([
  'typeAnnotation',
  'typeArguments',
  'typeParameters',
  'superTypeArguments',
  'returnType',
  'implements',
]);

const isErased = (node: Node): boolean =>
  node.type === 'TSInterfaceDeclaration' || node.type === 'TSTypeAliasDeclaration';

/** Whether a node may skip or repeat the child that it has under a key. */
export function isBranch(parent: Node, key: string): boolean {
  switch (parent.type) {
    case 'IfStatement':
    case 'ConditionalExpression':
      return key !== 'test';
    case 'LogicalExpression':
      return key === 'right';
    case 'SwitchCase':
    case 'CatchClause':
    case 'ForStatement':
    case 'ForInStatement':
    case 'ForOfStatement':
    case 'WhileStatement':
    case 'DoWhileStatement':
      return true;
    default:
      return false;
  }
}

function visitOf(parent: Visit, key: string, node: Node): Visit {
  const outer = parent.node;
  const isField = outer.type === 'PropertyDefinition' && key === 'value' && !outer.static;
  const isInBranch = isBranch(outer, key);
  const branch = isInBranch || key === 'block' ? node : parent.branch;
  return {
    node,
    scope: scopeIn(outer, parent.scope),
    parent,
    key,
    isInType: parent.isInType || TYPE_KEYS.has(key) || isErased(node),
    // A parameter's decorator runs when the class is declared.
    isDeferred: key !== 'decorators' && (parent.isDeferred || isFunctionNode(outer) || isField),
    isConditional: !isFunctionNode(outer) && (parent.isConditional || isInBranch),
    branch: isFunctionNode(outer) ? undefined : branch,
  };
}

/** Every node of some code, in the order in which they begin. */
export function walk({ node, scope }: Code, isInType = false): Visit[] {
  const flags = { isInType, isDeferred: false, isConditional: false, branch: undefined };
  const waiting: Visit[] = [{ node, scope, parent: undefined, key: '', ...flags }];
  const visits: Visit[] = [];
  for (let visit = waiting.pop(); visit; visit = waiting.pop()) {
    visits.push(visit);
    for (const [key, child] of childrenOf(visit.node, scope.file.project.keys).reverse())
      waiting.push(visitOf(visit, key, child));
  }
  return visits;
}

export const visitsOf = memoized((file: SourceFile) =>
  walk({ node: file.program, scope: topScope(file) }),
);

/** An identifier that names a variable or a type. See `isMention`. */
export type Mention = Visit<Ast.IdentifierReference | Ast.JSXIdentifier>;

/**
 * An identifier under one of these keys is not a variable or a type, like `b` in `a.b`, unless it
 * is computed.
 */
const LABELS = new Set(['key', 'property', 'imported', 'exported', 'qualifier', 'label', 'meta']);

/** Whether a node is the name of a variable or a type, in a use or in a declaration. */
export function isMention(visit: Visit): visit is Mention {
  const { node, key, parent } = visit;
  if (node.type !== 'Identifier' && node.type !== 'JSXIdentifier') return false;
  if (parent?.node.type === 'TSQualifiedName') return key === 'left';
  return !LABELS.has(key) || (!!parent && 'computed' in parent.node && parent.node.computed);
}

export function meaningOf({ isInType, parent }: Mention): Meaning {
  let holder = parent;
  while (holder?.node.type === 'TSQualifiedName') holder = holder.parent;
  return isInType && holder?.node.type !== 'TSTypeQuery' ? 'type' : 'value';
}
