/** Goes through code, and knows at each node what is around it. */

import { memoized } from './collections.js';
import type { SourceFile } from './project.js';
import { type Code, type Meaning, scopeIn, topScope } from './scopes.js';
import { type Ast, childrenOf, isFunctionNode, type Node } from './syntax.js';

export interface Visit<N extends Node = Node> extends Code<N> {
  parent: Visit | undefined;
  /** Where its parent has it. */
  key: string;
  /** The compiler erases it. */
  isInType: boolean;
  /** It runs when something is called or built, and not while its module loads. */
  isDeferred: boolean;
  /** Its function may run it any number of times, or not at all. */
  isConditional: boolean;
  /** The nearest such branch in its function, or the nearest `try` block, which may be left halfway. */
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

export type Mention = Visit<Ast.IdentifierReference | Ast.JSXIdentifier>;

/** The keys under which a name is not that of a variable or a type, unless it is computed. */
const LABELS = new Set(['key', 'property', 'imported', 'exported', 'qualifier', 'label', 'meta']);

/** Whether it is the name of a variable or a type, where that is used or declared. */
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
