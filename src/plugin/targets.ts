/** Finds what is worth recording in a module. */

import { isFunctionNode, keyOf, parameterSource, type SyntaxNode, unwrapped } from './syntax.js';

/** The calls that read the parameter names of a function that they are given. */
const READERS = [
  'as',
  'asFunction',
  'inject',
  'invoke',
  'invokeAsync',
  'partial',
  'dependenciesOf',
  'canInvoke',
  'registerModule',
];

/** A function, and the name that the language would have given it from its place. */
export type Target = [fn: SyntaxNode, name?: string];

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

function target(node: SyntaxNode | undefined, name?: string): Target[] {
  const fn = unwrapped(node);
  return isFunctionNode(fn) ? [name && !fn.id ? [fn, name] : [fn]] : [];
}

/** The functions that a top-level statement declares, assigns or exports. */
export function topLevelFunctions(statement: SyntaxNode | undefined): Target[] {
  switch (statement?.type) {
    case 'ExportNamedDeclaration':
      return topLevelFunctions(statement.declaration);
    case 'ExportDefaultDeclaration':
      return target(statement.declaration, 'default');
    case 'VariableDeclaration':
      return statement.declarations.flatMap(({ init, id }: SyntaxNode) => target(init, id.name));
    case 'ExpressionStatement': {
      const { operator, left, right } = statement.expression;
      return operator === '=' ? target(right, left.name) : [];
    }
    default:
      return target(statement);
  }
}

/** The functions written in a call to a resolver, alone or at the end of an array. */
export function inlineFunctions(call: SyntaxNode): Target[] {
  if (!READERS.includes((call.callee.property ?? call.callee).name)) return [];
  return call.arguments.flatMap((argument: SyntaxNode) =>
    target(unwrapped(argument)?.elements?.at(-1) ?? argument),
  );
}
