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
  /** The variable that holds it, and the place where a statement can refer to that. */
  binding?: { name: string; at: number } | undefined;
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
export function topLevelFunctions(statement: SyntaxNode, program: SyntaxNode): Target[] {
  const node: SyntaxNode = statement.declaration ?? statement;
  const after = ({ name }: SyntaxNode): Omit<Target, 'fn'> => ({
    binding: name && { name, at: statement.end },
  });
  if (node.type === 'FunctionDeclaration' && node.id) {
    // A declared function can be used before its place, so its record goes to the top.
    const at = program.body.find((each: SyntaxNode) => !each.directive).start;
    return target(node, { binding: { name: node.id.name, at } });
  }
  if (statement.type === 'ExportDefaultDeclaration')
    return target(node, { name: unwrapped(node)?.id ? undefined : 'default' });
  if (node.type === 'VariableDeclaration') {
    // In a Svelte component, `export let` is a property that may come to hold anything.
    const mayDiffer = node !== statement && node.kind !== 'const';
    return node.declarations.flatMap(({ init, id }: SyntaxNode) =>
      target(init, mayDiffer ? { name: unwrapped(init)?.id ? undefined : id.name } : after(id)),
    );
  }
  const { operator, left, right } =
    node.type === 'ExpressionStatement' ? node.expression : ({} as SyntaxNode);
  return operator === '=' ? target(right, after(left)) : [];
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
