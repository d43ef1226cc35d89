/** Small questions about the nodes of oxc-parser's syntax tree. */

import type * as Ast from 'oxc-parser';

export type { Ast };
export type Node = Ast.Node;
export type FunctionNode = Ast.Function | Ast.ArrowFunctionExpression;
export type MethodCall = Ast.CallExpression & { callee: Ast.StaticMemberExpression };

export interface Range {
  start: number;
  end: number;
}

/** For each type of node, the keys under which its children are. */
export type VisitorKeys = typeof Ast.visitorKeys;

export function childrenOf(node: Node, keys: VisitorKeys): [key: string, child: Node][] {
  const fields = node as unknown as Record<string, Node | (Node | null)[] | null>;
  const children: [string, Node][] = [];
  for (const key of keys[node.type] ?? []) {
    const field = fields[key];
    for (const child of Array.isArray(field) ? field : [field]) {
      if (child) children.push([key, child]);
    }
  }
  return children;
}

/**
 * Yields every node, parents first. This uses the keys of oxc's `Visitor`, but not that class: it
 * recurses, and overflows the stack on a chain of a few thousand registrations.
 */
export function* nodesOf(root: Node, keys: VisitorKeys): Iterable<Node> {
  const waiting = [root];
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    yield node;
    for (const [, child] of childrenOf(node, keys)) waiting.push(child);
  }
}

/** An expression without the parentheses and type assertions around it. */
export function unwrapped(node: Node): Node {
  switch (node.type) {
    case 'ParenthesizedExpression':
    case 'ChainExpression':
    case 'TSAsExpression':
    case 'TSSatisfiesExpression':
    case 'TSNonNullExpression':
    case 'TSInstantiationExpression':
    case 'TSTypeAssertion':
      return unwrapped(node.expression);
    default:
      return node;
  }
}

export const isFunctionNode = (node: Node | null | undefined): node is FunctionNode =>
  node?.type === 'ArrowFunctionExpression' ||
  node?.type === 'FunctionExpression' ||
  node?.type === 'FunctionDeclaration' ||
  node?.type === 'TSDeclareFunction' ||
  node?.type === 'TSEmptyBodyFunctionExpression';

export const isClassNode = (node: Node | null | undefined): node is Ast.Class =>
  node?.type === 'ClassDeclaration' || node?.type === 'ClassExpression';

export const isMethodCall = (node: Node | null | undefined): node is MethodCall =>
  node?.type === 'CallExpression' &&
  node.callee.type === 'MemberExpression' &&
  !node.callee.computed;

export const methodOf = (call: MethodCall): string => call.callee.property.name;

export const identifierIn = (node: Node | null | undefined): string | undefined =>
  node?.type === 'Identifier' ? node.name : undefined;

export const stringIn = (node: Node | null | undefined): string | undefined =>
  node?.type === 'Literal' && typeof node.value === 'string' ? node.value : undefined;

/** The name in an import or export specifier, which may be an identifier or a string. */
export const nameIn = (node: Ast.ModuleExportName): string =>
  node.type === 'Identifier' ? node.name : node.value;

/** The key of a property or a method, unless it is computed or private. */
export function keyOf(member: Node): string | undefined {
  if (!('key' in member) || ('computed' in member && member.computed)) return undefined;
  return member.key.type === 'Literal' ? String(member.key.value) : identifierIn(member.key);
}

/** The value that an object literal has under a key. */
export function propertyIn(object: Node | undefined, key: string): Ast.Expression | undefined {
  const literal = object && unwrapped(object);
  if (literal?.type !== 'ObjectExpression') return undefined;
  const property = literal.properties.findLast((each) => keyOf(each) === key);
  return property?.type === 'Property' ? property.value : undefined;
}

/** The specifier, if this is a call of `require`. */
export const requiredBy = (node: Node): string | undefined =>
  node.type === 'CallExpression' && identifierIn(node.callee) === 'require'
    ? stringIn(node.arguments[0])
    : undefined;

/** What a statement declares, without the `export` before it. */
export const declaredBy = (statement: Node): Node =>
  ('declaration' in statement && statement.declaration) || statement;

export type Pattern = Exclude<Ast.BindingPattern, Ast.AssignmentPattern> | Ast.FormalParameterRest;

/** A parameter without its modifiers and its default. */
export function patternOf(parameter: Ast.ParamPattern): Pattern {
  if (parameter.type === 'TSParameterProperty') return patternOf(parameter.parameter);
  return parameter.type === 'AssignmentPattern' ? patternOf(parameter.left) : parameter;
}

export const hasDefault = (parameter: Ast.ParamPattern): boolean =>
  (parameter.type === 'TSParameterProperty' ? parameter.parameter : parameter).type ===
  'AssignmentPattern';

/** A function's parameters, without a rest parameter and TypeScript's `this` parameter. */
export const plainParameters = (fn: FunctionNode): Ast.ParamPattern[] =>
  fn.params.filter((each) => each.type !== 'RestElement' && identifierIn(each) !== 'this');

export const constructorsOf = (node: Ast.Class): Ast.Function[] =>
  node.body.body.flatMap((member) =>
    member.type === 'MethodDefinition' && member.kind === 'constructor' ? member.value : [],
  );

/** The type that is written after a colon. */
export function annotationOf(node: Node): Ast.TSType | undefined {
  const annotation = 'typeAnnotation' in node ? node.typeAnnotation : undefined;
  return annotation?.type === 'TSTypeAnnotation' ? annotation.typeAnnotation : undefined;
}

export const isIdentifier = (text: string): boolean =>
  /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(text);

/** The offset to report for a node. For a method call in a chain, this is the method's name. */
export const offsetOf = (node: Node): number =>
  (isMethodCall(node) ? node.callee.property : node).start;
