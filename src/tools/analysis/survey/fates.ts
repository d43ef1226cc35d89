/**
 * A `Fate` is what the surrounding code does with an expression's value: in `setUp(app)`, the fate
 * of `app` is `argument`. Any use that is not listed here is `lost`, which means that we cannot
 * follow the value.
 */

import { type Code, enclosing } from '../../source/scopes.js';
import {
  type Ast,
  type FunctionNode,
  identifierIn,
  isFunctionNode,
  type Node,
  unwrapped,
} from '../../source/syntax.js';
import { isMention, type Visit } from '../../source/walking.js';

export type Fate =
  | { kind: 'unused' | 'exported' | 'destructured' | 'called' }
  /** `key` is missing if it is computed. */
  | { kind: 'member'; key: string | undefined; isCalled: boolean }
  | { kind: 'argument'; call: Visit<Ast.CallExpression | Ast.NewExpression>; index: number }
  | { kind: 'attribute'; element: Code }
  | { kind: 'stored'; slot: Code }
  /** The expression is a variable or a field that is being assigned another value. */
  | { kind: 'overwritten'; by: Code }
  | { kind: 'returned'; fn: Code<FunctionNode> }
  | { kind: 'lost'; why: string };

const UNUSED: Fate = { kind: 'unused' };
const EXPORTED: Fate = { kind: 'exported' };
const lost = (why: string): Fate => ({ kind: 'lost', why });
const UNFOLLOWED = lost('it is used in a way that cannot be followed');

const passesValueOn = (node: Node): boolean =>
  node.type === 'AwaitExpression' || unwrapped(node) !== node;

/** An expression with the parentheses, type assertions and `await` around it. */
export function outermost(visit: Visit): Visit {
  let outer = visit;
  while (outer.parent && passesValueOn(outer.parent.node)) outer = outer.parent;
  return outer;
}

const HAS_VALUE =
  /^(Call|New|Member|Import|Function|ArrowFunction)Expression$|^TSParameterProperty$/;
const DECLARING_KEY = /^(id|params|param|parameter)$/;
const DECLARING_PARENT = /^(Import\w*Specifier|ArrayPattern|RestElement)$/;

function isDeclaration({ key, parent }: Visit): boolean {
  const type = parent?.node.type ?? '';
  return (
    DECLARING_KEY.test(key) ||
    DECLARING_PARENT.test(type) ||
    (type === 'AssignmentPattern' && key === 'left') ||
    (type === 'Property' && parent?.parent?.node.type === 'ObjectPattern')
  );
}

/** Whether a node is an expression that could evaluate to a resolver, a function or a module. */
export function hasValue(visit: Visit): boolean {
  const { node, isInType } = visit;
  if (isInType) return false;
  if (node.type === 'Identifier') return isMention(visit) && !isDeclaration(visit);
  return HAS_VALUE.test(node.type);
}

/** Whether an object literal is the value of `module.exports = …` or `export = …`. */
function isExportsObject({ parent }: Visit): boolean {
  if (parent?.node.type === 'TSExportAssignment') return true;
  if (parent?.node.type !== 'AssignmentExpression' || parent.scope.parent) return false;
  const { left } = parent.node;
  return (
    left.type === 'MemberExpression' &&
    identifierIn(left.object) === 'module' &&
    identifierIn(left.property) === 'exports'
  );
}

const isUnused = (visit: Visit): boolean => fateOf(outermost(visit)).kind === 'unused';

/** The `Fate` of an expression. Call `outermost` on it first. */
export function fateOf(visit: Visit): Fate {
  const { key, scope } = visit;
  const parent = visit.parent as Visit;
  const { node } = parent;
  if (visit.node.type === 'TSParameterProperty') return { kind: 'stored', slot: visit };
  if (key === 'test' || key === 'discriminant') return UNUSED;
  switch (node.type) {
    case 'ExpressionStatement':
    case 'UnaryExpression':
    case 'BinaryExpression':
      return UNUSED;
    case 'LogicalExpression':
    case 'ConditionalExpression':
    case 'SequenceExpression':
      return isUnused(parent) ? UNUSED : lost('it is one of several values');
    case 'MemberExpression': {
      if (key === 'property') return UNUSED;
      const name = node.computed ? undefined : node.property.name;
      return { kind: 'member', key: name, isCalled: parent.key === 'callee' };
    }
    case 'CallExpression':
    case 'NewExpression': {
      if (key === 'callee') return { kind: 'called' };
      const index = (node.arguments as Node[]).indexOf(visit.node);
      const isShifted = node.arguments.slice(0, index).some(({ type }) => type === 'SpreadElement');
      const call = parent as Visit<typeof node>;
      return isShifted ? UNFOLLOWED : { kind: 'argument', call, index };
    }
    case 'JSXExpressionContainer': {
      const element = parent.parent?.parent?.node;
      return element?.type === 'JSXOpeningElement'
        ? { kind: 'attribute', element: { node: element.name, scope } }
        : UNFOLLOWED;
    }
    case 'VariableDeclarator':
      if (scope.node.type === 'TSModuleBlock') return lost('it is put into a namespace');
      return node.id.type === 'Identifier'
        ? { kind: 'stored', slot: { node: node.id, scope } }
        : { kind: 'destructured' };
    case 'AssignmentExpression':
      if (key === 'left') return { kind: 'overwritten', by: { node: node.right, scope } };
      return isUnused(parent) ? { kind: 'stored', slot: { node: node.left, scope } } : UNFOLLOWED;
    case 'PropertyDefinition':
      return node.static ? lost('it is put into a class') : { kind: 'stored', slot: parent };
    case 'ReturnStatement':
    case 'ArrowFunctionExpression': {
      const inner = enclosing(scope, isFunctionNode);
      return inner?.parent
        ? { kind: 'returned', fn: { node: inner.node, scope: inner.parent } }
        : UNUSED;
    }
    case 'ExportDefaultDeclaration':
    case 'ExportSpecifier':
    case 'TSExportAssignment':
      return EXPORTED;
    case 'Property':
      return isExportsObject(parent.parent as Visit) ? EXPORTED : lost('it is put into an object');
    case 'ArrayExpression':
      return lost('it is put into an array');
    default:
      return UNFOLLOWED;
  }
}
