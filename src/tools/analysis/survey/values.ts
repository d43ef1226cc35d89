/** The names that a unit of work or React's `Scope` is given in `values`. */

import { attempt, isSource } from '../../source/files.js';
import type { Code } from '../../source/scopes.js';
import { keyOf, type Node, unwrapped } from '../../source/syntax.js';
import { type Visit, visitsOf } from '../../source/walking.js';
import { helperAt } from './library.js';
import type { Survey } from './survey.js';

const MAY_PASS_VALUES = /(?<![.\w])values\s*[:,}=]/;

/** The first of a pair, or else the element itself, which then is no name. */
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

/** `run` is a parameter, so its calls are known by their form: `values` is in a second argument, or has pairs. */
function isForUnit({ node, parent: object }: Visit<Node & { value: Node }>): boolean {
  const call = object?.parent?.node;
  const pairs = unwrapped(node.value);
  const hasPairs =
    pairs.type === 'ArrayExpression' && pairs.elements[0]?.type === 'ArrayExpression';
  const isOption = call?.type === 'CallExpression' && call.arguments[1] === object?.node;
  return object?.node.type === 'ObjectExpression' && (isOption || hasPairs);
}

function passedAt(visit: Visit): Code[] {
  const { node, scope, parent } = visit;
  if (node.type === 'Property' && keyOf(node) === 'values')
    return isForUnit({ ...visit, node }) ? namesIn(node.value, scope) : [];
  if (node.type !== 'JSXAttribute' || node.name.name !== 'values') return [];
  const element = parent?.node.type === 'JSXOpeningElement' && parent.node.name;
  const isScope = element && helperAt({ node: element, scope }) === 'Scope';
  return isScope && node.value?.type === 'JSXExpressionContainer'
    ? namesIn(node.value.expression, scope)
    : [];
}

/** The expressions that give those names. */
export function namesInValues({ project, uses, neighbours, tests }: Survey): Code[] {
  if (!uses.helpers.has('unitOfWork') && !uses.helpers.has('Scope')) return [];
  return neighbours
    .matching(MAY_PASS_VALUES)
    .filter((path) => isSource(path) && !tests.has(path))
    .flatMap((path) => attempt(() => project.read(path)) ?? [])
    .flatMap((file) => visitsOf(file).flatMap(passedAt));
}
