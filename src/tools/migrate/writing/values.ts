/** Works out facts about a bound value from its source, without running it. */

import { disposersOf } from '../../analysis/old-containers/classes.js';
import type { Provider, Source } from '../../analysis/old-containers/model.js';
import { constantAt, functionAt, partOf } from '../../analysis/old-containers/sources.js';
import { isOwnSource } from '../../source/files.js';
import { ownThingAt } from '../../source/own.js';
import { textOf } from '../../source/project.js';
import { type Code, resultsOf } from '../../source/scopes.js';
import {
  identifierIn,
  isClassNode,
  isFunctionNode,
  keyOf,
  unwrapped,
} from '../../source/syntax.js';
import { homeOf } from '../../source/things.js';
import { classLine, named, typeOfValue } from '../../source/types.js';
import { walk } from '../../source/walking.js';

function isPrimitive(source: Source): boolean {
  const { node } = source;
  if (node.type === 'ConditionalExpression')
    return [node.consequent, node.alternate].every((side) =>
      isPrimitive(constantAt(partOf(source, side))),
    );
  if (node.type === 'LogicalExpression')
    return [node.left, node.right].every((side) => isPrimitive(constantAt(partOf(source, side))));
  if (node.type === 'UnaryExpression') return node.operator !== 'void';
  const { kind, mayLack } = typeOfValue(source);
  return /^(Literal|BinaryExpression)$/.test(node.type) || (kind === 'primitive' && !mayLack);
}

/** Whether a value is certainly neither `undefined` nor a promise. */
export function isPlainValue(value: Source): boolean {
  const source = constantAt(value);
  const { node } = source;
  if (node.type === 'NewExpression') return identifierIn(node.callee) !== 'Promise';
  return (
    isPrimitive(source) ||
    isFunctionNode(node) ||
    isClassNode(node) ||
    /^(Object|Array)Expression$/.test(node.type)
  );
}

/** Whether a value is `undefined`, or an environment variable, which may be unset. */
export function mayBeUndefined(value: Source): boolean {
  const { node, scope } = constantAt(value);
  return /^(undefined|process\.env(\.\w+|\[[^\]]*\]))$/.test(textOf(scope.file, unwrapped(node)));
}

function mayHaveDisposer(value: Source): boolean {
  const source = constantAt(value);
  const { node } = source;
  if (node.type === 'ObjectExpression')
    return node.properties.some((each) => /^(dispose)?$/.test(keyOf(each) ?? ''));
  if (node.type !== 'NewExpression')
    return !(
      isPrimitive(source) ||
      isFunctionNode(node) ||
      isClassNode(node) ||
      node.type === 'ArrayExpression'
    );
  const type = ownThingAt(partOf(source, node.callee));
  const isOwn =
    type?.kind === 'class' &&
    classLine(named(type)).every(
      ({ thing }) => thing?.kind === 'class' && isOwnSource(homeOf(thing)?.path ?? '.d.ts'),
    );
  return !isOwn || disposersOf(type).length > 0;
}

const countReturns = (body: Code): number =>
  walk(body).filter(({ node, parent }) => node.type === 'ReturnStatement' && parent).length;

/**
 * Whether a provider's result may have a `dispose` method, which fluent-di would call
 * automatically.
 */
export function mayBeClosed(provider: Provider): boolean {
  if (provider.kind === 'value') return mayHaveDisposer(provider.value);
  const fn = 'fn' in provider && functionAt(provider.fn);
  const [result] = fn ? resultsOf(fn) : [];
  return !!fn && (!result || countReturns(fn) > 1 || mayHaveDisposer(result));
}
