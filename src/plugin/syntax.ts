/** The little that the plugin needs to know about an ESTree syntax tree. */

import type { Unchecked } from '../core.js';

export interface SyntaxNode {
  type: string;
  start: number;
  end: number;
  [field: string]: Unchecked;
}

/** Every node, parents first. It keeps its own stack, as a long chain of calls is a deep tree. */
export function* nodesOf(root: SyntaxNode): Iterable<SyntaxNode> {
  const waiting = [root];
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    yield node;
    for (const child of Object.values(node).flat()) {
      if (typeof child?.type === 'string') waiting.push(child);
    }
  }
}

const WRAPPERS =
  /^(Parenthesized|TSAs|TSSatisfies|TSNonNull|TSInstantiation|Chain)Expression$|^TSTypeAssertion$/;

/** An expression without the parentheses and type assertions around it. */
export const unwrapped = (node: SyntaxNode | undefined): SyntaxNode | undefined =>
  node && WRAPPERS.test(node.type) ? unwrapped(node.expression) : node;

export const isFunctionNode = (node: SyntaxNode | undefined): node is SyntaxNode =>
  !!node && /^(Arrow)?Function(Expression|Declaration)$/.test(node.type);

/** The key of a property or method, unless it is computed or private. */
export const keyOf = ({ key, computed }: SyntaxNode): string | undefined =>
  computed || !key || key.type === 'PrivateIdentifier' ? undefined : String(key.name ?? key.value);

function pattern(node: SyntaxNode): string {
  switch (node.type) {
    case 'TSParameterProperty':
      return pattern(node.parameter);
    case 'AssignmentPattern':
      return `${pattern(node.left)}=0`;
    case 'Identifier':
      return node.name;
    case 'ObjectPattern':
      return `{${node.properties.flatMap((property: SyntaxNode) => {
        const key = keyOf(property);
        const fallback = property.value?.type === 'AssignmentPattern' ? '=0' : '';
        if (property.type === 'RestElement') return [];
        return `${key === undefined ? '[0]' : JSON.stringify(key)}:_${fallback}`;
      })}}`;
    default:
      return '[]';
  }
}

/** A function's parameters as short source, or `undefined` if it has none that could be filled. */
export function parameterSource(fn: SyntaxNode | undefined): string | undefined {
  if (!isFunctionNode(fn)) return undefined;
  const parameters = fn.params.filter(
    (each: SyntaxNode) => each.type !== 'RestElement' && each.name !== 'this',
  );
  return parameters.length ? `(${parameters.map(pattern)})` : undefined;
}
