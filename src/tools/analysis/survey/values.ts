/**
 * Finds the names that are registered through the `values` option of a unit of work or of React's
 * `Scope`.
 */

import { attempt, isSource } from '../../source/files.js';
import type { Code } from '../../source/scopes.js';
import { keyOf, type Node, unwrapped } from '../../source/syntax.js';
import { type Visit, visitsOf } from '../../source/walking.js';
import { helperAt } from './library.js';
import type { Survey } from './survey.js';

const MAY_PASS_VALUES = /(?<![.\w])values\s*[:,}=]/;

/**
 * The name in a `[name, value]` pair. Any other element is returned as it is, and counts as
 * unknown.
 */
function firstOf(element: Node): Node {
  const pair = unwrapped(element);
  return (pair.type === 'ArrayExpression' && pair.elements[0]) || element;
}

function namesIn(value: Node, scope: Code['scope']): Code[] {
  const pairs = unwrapped(value);
  const elements = pairs.type === 'ArrayExpression' ? pairs.elements : [];
  const nodes =
    pairs.type === 'ArrayExpression'
      ? elements.flatMap((each) => (each ? firstOf(each) : []))
      : [value];
  return nodes.map((node) => ({ node, scope }));
}

/**
 * We cannot trace a unit's `run` function, so its options are recognised by shape: only a `values`
 * key.
 */
const isUnitOptions = (object: Node | undefined): boolean =>
  object?.type === 'ObjectExpression' && object.properties.length === 1;

function passedAt(visit: Visit): Code[] {
  const { node, scope, parent } = visit;
  if (node.type === 'Property' && keyOf(node) === 'values')
    return isUnitOptions(parent?.node) ? namesIn(node.value, scope) : [];
  if (node.type !== 'JSXAttribute' || node.name.name !== 'values') return [];
  const element = parent?.node.type === 'JSXOpeningElement' && parent.node.name;
  const isScope = element && helperAt({ node: element, scope }) === 'Scope';
  return isScope && node.value?.type === 'JSXExpressionContainer'
    ? namesIn(node.value.expression, scope)
    : [];
}

/** The expressions that are used as names in any `values` option outside tests. */
export function namesInValues({ project, uses, neighbours, tests }: Survey): Code[] {
  if (!uses.helpers.has('unitOfWork') && !uses.helpers.has('Scope')) return [];
  return neighbours
    .matching(MAY_PASS_VALUES)
    .filter((path) => isSource(path) && !tests.has(path))
    .flatMap((path) => attempt(() => project.read(path)) ?? [])
    .flatMap((file) => visitsOf(file).flatMap(passedAt));
}
