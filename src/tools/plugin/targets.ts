/** Finds the functions and classes in a module whose parameter names have to be recorded. */

import {
  type Ast,
  declaredBy,
  type FunctionNode,
  identifierIn,
  isFunctionNode,
  keyOf,
  type Node,
  plainParameters,
  unwrapped,
} from '../source/syntax.js';

/** The methods and functions that read the parameter names of a function passed to them. */
const READERS = [
  'as',
  'asFunction',
  'decorate',
  'inject',
  'invoke',
  'invokeAsync',
  'partial',
  'dependenciesOf',
  'canInvoke',
  'registerModule',
];

export interface Target {
  fn: FunctionNode;
  /** The variable that holds the function, or `true` if other modules can reach it. */
  holder?: string | true | undefined;
  /** For an anonymous default export: the `name` that JavaScript would have given the function. */
  name?: string | undefined;
}

function keySource(property: Ast.BindingProperty | Ast.BindingRestElement): string[] {
  if (property.type === 'RestElement') return [];
  const key = keyOf(property);
  const fallback = property.value.type === 'AssignmentPattern' ? '=0' : '';
  return [`${key === undefined ? '[0]' : JSON.stringify(key)}:_${fallback}`];
}

function patternSource(node: Ast.ParamPattern): string {
  switch (node.type) {
    case 'TSParameterProperty':
      return patternSource(node.parameter);
    case 'AssignmentPattern':
      return `${patternSource(node.left)}=0`;
    case 'Identifier':
      return node.name;
    case 'ObjectPattern':
      return `{${node.properties.flatMap(keySource)}}`;
    default:
      return '[]';
  }
}

/**
 * A function's parameters as compact source, such as `(db,log=0)`. `undefined` if it has none to
 * inject.
 */
export function parameterSource(fn: Node): string | undefined {
  const parameters = isFunctionNode(fn) ? plainParameters(fn) : [];
  return parameters.length ? `(${parameters.map(patternSource)})` : undefined;
}

/** The parameters of a class's constructor (under `''`) and of its instance methods. */
export function classRecord({ body }: Ast.ClassBody): Record<string, string> {
  const entries = body.flatMap((member) => {
    if (!('value' in member) || !member.value || member.static) return [];
    const kind = 'kind' in member ? member.kind : 'field';
    const key = kind === 'constructor' ? '' : keyOf(member);
    const source = parameterSource(unwrapped(member.value));
    return source && key !== undefined && kind !== 'set' ? [[key, source]] : [];
  });
  return Object.fromEntries(entries);
}

function target(node: Node | null | undefined, more?: Omit<Target, 'fn'>): Target[] {
  const fn = node && unwrapped(node);
  return isFunctionNode(fn) && fn.body ? [{ fn, ...more }] : [];
}

/** The functions that a top-level statement declares, assigns or exports. */
export function topLevelFunctions(statement: Node): Target[] {
  const node = declaredBy(statement);
  const heldBy = (id: Node): Omit<Target, 'fn'> => ({
    holder: (node === statement && identifierIn(id)) || true,
  });
  if (node.type === 'FunctionDeclaration' && node.id) return target(node, heldBy(node.id));
  if (statement.type === 'ExportDefaultDeclaration')
    return target(node).map(({ fn }) => ({ fn, name: fn.id ? undefined : 'default' }));
  if (node.type === 'VariableDeclaration')
    return node.declarations.flatMap(({ init, id }) => target(init, heldBy(id)));
  const expression = node.type === 'ExpressionStatement' ? node.expression : undefined;
  const isAssignment = expression?.type === 'AssignmentExpression' && expression.operator === '=';
  return isAssignment ? target(expression.right, { holder: true }) : [];
}

/** The functions written in a call to a resolver, alone or at the end of an array. */
export function inlineFunctions({ callee, arguments: args }: Ast.CallExpression): Target[] {
  const name = identifierIn(callee.type === 'MemberExpression' ? callee.property : callee);
  if (!READERS.includes(name ?? '')) return [];
  // A function with a list needs no names, and wrapping it in a call would break its type
  // inference.
  const [beforeLast, last] = args.slice(-2).map(unwrapped);
  if (isFunctionNode(beforeLast) && last?.type === 'ArrayExpression') return [];
  return args
    .map(unwrapped)
    .flatMap((each) => target(each.type === 'ArrayExpression' ? each.elements.at(-1) : each));
}

/**
 * The names that are used other than in a declaration or as a callee. Only those can reach a
 * resolver.
 */
export function namesUsedAsValues(nodes: Node[]): Set<string> {
  const harmless = new Set<Node | null>();
  for (const node of nodes) {
    if ('id' in node) harmless.add(node.id);
    if ('callee' in node) harmless.add(node.callee);
  }
  return new Set(nodes.flatMap((node) => (harmless.has(node) ? [] : (identifierIn(node) ?? []))));
}
