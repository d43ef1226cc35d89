/** What an argument in the old set-up stands for. */

import { quote } from '../../../core.js';
import { textOf } from '../../source/project.js';
import { type Code, lookUp, resultsOf } from '../../source/scopes.js';
import {
  type Ast,
  type FunctionNode,
  identifierIn,
  isFunctionNode,
  isMethodCall,
  keyOf,
  methodOf,
  type Node,
  unwrapped,
} from '../../source/syntax.js';
import { once, type Thing, thingAt } from '../../source/things.js';
import { isPromiseType, resultOf, typeOfValue } from '../../source/types.js';
import { isMention, walk } from '../../source/walking.js';
import { type Frame, type Provider, type Setup, type Source, Unclear } from './model.js';

export const partOf = <N extends Node>({ scope, frame }: Source, node: N): Source<N> => ({
  node,
  scope,
  frame,
});

export function excerptOf({ node, scope }: Code): string {
  const text = textOf(scope.file, node).replace(/\s+/g, ' ');
  return `\`${text.length > 60 ? `${text.slice(0, 57)}...` : text}\``;
}

export function argumentFor(
  parameter: Thing | undefined,
  from: Frame | undefined,
): Source | undefined {
  let frame = from;
  while (frame && !frame.args.has(parameter)) frame = frame.caller;
  return frame?.args.get(parameter);
}

/** The expression itself or, for a parameter, what was passed for that. */
export function passed(source: Source): Source {
  const node = unwrapped(source.node);
  const argument = node.type === 'Identifier' && argumentFor(thingAt(source), source.frame);
  return argument ? passed(argument) : partOf(source, node);
}

/** The same, and for a constant its initial value. */
export function definitionOf(source: Source): Source {
  const own = passed(source);
  const code = thingAt(own)?.code;
  return code ? { ...code, frame: own.frame } : own;
}

export function textAt(source: Source | undefined, at: Code): string {
  const thing = source && thingAt(passed(source));
  if (thing?.kind === 'string') return thing.name;
  throw new Unclear(at, `${excerptOf(source ?? at)} is no plain string.`);
}

export function flagAt(source: Source | undefined): boolean | undefined {
  const node = source && definitionOf(source).node;
  if (!source || node?.type === 'Literal')
    return node?.type === 'Literal' ? !!node.value : undefined;
  throw new Unclear(source, `${excerptOf(source)} is known only when it runs.`);
}

/** The entries of an object literal. Any key but the known ones is a question. */
export function optionsAt<K extends string>(
  source: Source | undefined,
  known: readonly K[],
): Partial<Record<K, Source>> {
  if (!source) return {};
  const object = definitionOf(source);
  if (object.node.type !== 'ObjectExpression')
    throw new Unclear(source, `${excerptOf(source)} is known only when it runs.`);
  const entries = object.node.properties.map((property) => {
    const key = keyOf(property) as K;
    if (property.type === 'Property' && known.includes(key))
      return [key, partOf(object, property.value)];
    throw new Unclear(source, `${excerptOf(partOf(object, property))} has no counterpart here.`);
  });
  return Object.fromEntries(entries);
}

export function elementsAt(source: Source | undefined): Source[] {
  if (!source) return [];
  const array = definitionOf(source);
  if (array.node.type !== 'ArrayExpression')
    throw new Unclear(source, `the items of ${excerptOf(source)} are known only when it runs.`);
  return array.node.elements.flatMap((each) => (each ? spread(partOf(array, each)) : []));
}

export const spread = (source: Source): Source[] =>
  source.node.type === 'SpreadElement'
    ? elementsAt(partOf(source, source.node.argument))
    : [source];

/** The call of `Symbol()` or `Symbol.for()`, if that is what some code is. */
function symbolCall(code: Code | undefined): Ast.CallExpression | undefined {
  const node = code?.node;
  if (node?.type !== 'CallExpression') return undefined;
  const isFor = isMethodCall(node) && methodOf(node) === 'for';
  return identifierIn(isFor ? node.callee.object : node.callee) === 'Symbol' ? node : undefined;
}

/** The class, the string or the symbol that names a service. */
export function nameAt(source: Source): Thing {
  const own = passed(source);
  const thing = thingAt(own);
  if (thing?.kind === 'string' && (!thing.name || thing.name === '$resolver'))
    throw new Unclear(source, `${quote(thing.name)} cannot be a name here. Rename it.`);
  if (thing?.kind === 'class' || thing?.kind === 'string') return thing;
  const definition = definitionOf(own);
  const { node, scope } = definition;
  const symbol = symbolCall(definition);
  if (symbol && isMethodCall(symbol)) {
    const key = textAt(symbol.arguments[0] && partOf(definition, symbol.arguments[0]), source);
    const fields = { name: thing?.name || key, holder: thing?.holder, code: definition };
    return once(scope.file.project, `Symbol.for ${key}`, { kind: 'other', ...fields });
  }
  if (symbol && thing) return thing;

  const isCall = node.type === 'CallExpression' || node.type === 'NewExpression';
  const helper = isCall ? thingAt({ node: node.callee, scope })?.name : undefined;
  const getter = isCall ? node.arguments[0] : undefined;
  if (/^LazyServiceIdentif/.test(helper ?? '') && isFunctionNode(getter)) {
    const [result] = resultsOf({ node: getter, scope });
    if (result) return nameAt(result);
  }
  const advice =
    helper === 'delay'
      ? 'gives a proxy. Have the parameter take a function, and pass lazy() of the class.'
      : 'is no class, string or symbol that can be read from the source. Register it by hand.';
  throw new Unclear(source, `${excerptOf(source)} ${advice}`);
}

export function classAt(source: Source): Provider {
  const type = nameAt(source);
  if (type.kind !== 'class') throw new Unclear(source, `${excerptOf(source)} is no class.`);
  return { kind: 'class', type };
}

export function functionAt(source: Source): Source<FunctionNode> | undefined {
  const definition = definitionOf(source);
  return isFunctionNode(definition.node) ? partOf(definition, definition.node) : undefined;
}

/** Whether calling a function is seen to give a promise. */
export function isAsync(fn: Code<FunctionNode>): boolean {
  return fn.node.async || isPromiseType(resultOf(fn));
}

export function isPromiseAt(source: Source): boolean {
  const { node, scope } = definitionOf(source);
  if (
    isMethodCall(node) &&
    (identifierIn(node.callee.object) === 'Promise' || methodOf(node) === 'then')
  )
    return true;
  const fn = node.type === 'CallExpression' && functionAt({ node: node.callee, scope });
  return fn ? isAsync(fn) : isPromiseType(typeOfValue(source));
}

export function valueAt(value: Source, setup: Setup): Provider {
  setup.refuseContainerIn(value);
  return { kind: 'value', value };
}

export const USES_CONTAINER =
  'uses the container. Write it with asFunction(), and put what it looks up into the list.';

/** A function that the old container calls with itself, or with its context. */
export function factoryAt(source: Source, setup: Setup): Provider {
  const own = passed(source);
  const fn = functionAt(own);
  if (!fn)
    throw new Unclear(
      source,
      `the factory ${excerptOf(source)} cannot be read. Write it with asFunction().`,
    );
  const [parameter] = fn.node.params;
  const mentions = walk(fn)
    .filter(isMention)
    .filter(({ node, scope }) => lookUp(node.name, scope, 'value')?.scope.node === fn.node);
  if (parameter && (fn.node !== own.node || fn.node.params.length > 1 || mentions.length > 1))
    throw new Unclear(source, `this factory ${USES_CONTAINER}`);
  setup.refuseContainerIn(fn);
  return { kind: 'factory', fn: own, needs: [], ignored: parameter };
}
