/** Finds what is worth recording in a module. */

import { isFunctionNode, keyOf, parameterSource, type SyntaxNode, unwrapped } from './syntax.js';

/** The calls that read the parameter names of a function that they are given. */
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
  fn: SyntaxNode;
  /** The variable that holds it, or `true` if other modules can get at it. */
  holder?: string | true | undefined;
  /** Without a variable: the name that the language would have given it from its place. */
  name?: string | undefined;
}

/** The parameters of a class's constructor (under `''`) and of its instance methods. */
export function classRecord(body: SyntaxNode): Record<string, string> {
  const entries = body.body.flatMap((member: SyntaxNode) => {
    const key = member.kind === 'constructor' ? '' : keyOf(member);
    const source = parameterSource(unwrapped(member.value));
    return source && key !== undefined && !member.static && member.kind !== 'set'
      ? [[key, source]]
      : [];
  });
  return Object.fromEntries(entries);
}

function target(node: SyntaxNode | undefined, more?: Omit<Target, 'fn'>): Target[] {
  const fn = unwrapped(node);
  return isFunctionNode(fn) ? [{ fn, ...more }] : [];
}

/** The functions that a top-level statement declares, assigns or exports. */
export function topLevelFunctions(statement: SyntaxNode): Target[] {
  const node: SyntaxNode = statement.declaration ?? statement;
  const heldBy = ({ name }: SyntaxNode): Omit<Target, 'fn'> => ({
    holder: (node === statement && name) || true,
  });
  if (node.type === 'FunctionDeclaration' && node.id) return target(node, heldBy(node.id));
  if (statement.type === 'ExportDefaultDeclaration')
    return target(node, { name: unwrapped(node)?.id ? undefined : 'default' });
  if (node.type === 'VariableDeclaration') {
    return node.declarations.flatMap(({ init, id }: SyntaxNode) => target(init, heldBy(id)));
  }
  const { operator, right } =
    node.type === 'ExpressionStatement' ? node.expression : ({} as SyntaxNode);
  return operator === '=' ? target(right, { holder: true }) : [];
}

/** The functions written in a call to a resolver, alone or at the end of an array. */
export function inlineFunctions(call: SyntaxNode): Target[] {
  if (!READERS.includes((call.callee.property ?? call.callee).name)) return [];
  // With a list no names are needed, and a call around the function would hide its types.
  const [beforeLast, last] = call.arguments.slice(-2).map(unwrapped);
  if (isFunctionNode(beforeLast) && last?.type === 'ArrayExpression') return [];
  return call.arguments.flatMap((argument: SyntaxNode) =>
    target(unwrapped(argument)?.elements?.at(-1) ?? argument),
  );
}

/** The names that are mentioned other than to be declared or called, and so may reach a resolver. */
export function namesUsedAsValues(nodes: SyntaxNode[]): Set<string> {
  const harmless = new Set(nodes.map((node) => node.id ?? node.callee));
  const used = nodes.filter((node) => node.type === 'Identifier' && !harmless.has(node));
  return new Set(used.map(({ name }) => name));
}
