/**
 * Evaluates arguments in the old set-up as far as the source allows, through parameters and
 * constants.
 */

import { quote } from '../../../core.js';
import { textOf } from '../../source/project.js';
import { type Code, resultsOf, scopeIn } from '../../source/scopes.js';
import {
  type Ast,
  type FunctionNode,
  identifierIn,
  isFunctionNode,
  isMethodCall,
  keyOf,
  methodOf,
  type Node,
  patternOf,
  propertyIn,
  unwrapped,
} from '../../source/syntax.js';
import { once, type Thing, thingAt } from '../../source/things.js';
import { typeAt } from '../../source/types.js';
import { type Call, type Frame, type Source, Unclear } from './model.js';
import { referencesIn } from './references.js';

export const partOf = <N extends Node>({ scope, frame }: Source, node: N): Source<N> => ({
  node,
  scope,
  frame,
});

export function excerptOf({ node, scope }: Code): string {
  const text = textOf(scope.file, node).replace(/\s+/g, ' ');
  return `\`${text.length > 60 ? `${text.slice(0, 57)}...` : text}\``;
}

export const titleOf = (thing: Thing | undefined): string =>
  thing?.holder ? `${thing.holder.name}.${thing.name}` : (thing?.name ?? '');

export function callAt(method: string, at: Source<Ast.CallExpression | Ast.NewExpression>): Call {
  const [type] = at.node.typeArguments?.params ?? [];
  const args = at.node.arguments.map((each) => partOf(at, each));
  return { method, at, args, type: type && typeAt(partOf(at, type)) };
}

/**
 * Pairs each name in a destructuring pattern with its part of `value`, as far as `value` is a
 * literal.
 */
function matches({ node, scope }: Code, value: Source | undefined): [Thing | undefined, Source][] {
  if (!value || value.node.type === 'SpreadElement') return [];
  if (node.type === 'Identifier') return [[thingAt({ node, scope }), value]];
  const whole = constantAt(value);
  const match = (
    pattern: Node | null,
    part: Node | null | undefined,
  ): [Thing | undefined, Source][] =>
    pattern && part ? matches({ node: pattern, scope }, partOf(whole, part)) : [];
  if (node.type === 'ObjectPattern')
    return node.properties.flatMap((each) =>
      match(each.value ?? null, plainProperty(whole, keyOf(each))),
    );
  const items = whole.node.type === 'ArrayExpression' ? whole.node.elements : [];
  const isPlain =
    node.type === 'ArrayPattern' && !items.some((each) => each?.type === 'SpreadElement');
  return isPlain ? node.elements.flatMap((each, index) => match(each, items[index])) : [];
}

/**
 * Creates the `Frame` for a function call or a loop iteration. A parameter without an argument gets
 * its default.
 */
export function frameFor(
  owner: Code,
  parameters: Node[],
  values: Source[],
  title: string,
  caller: Frame | undefined,
): Frame {
  const frame = {
    node: owner.node,
    args: new Map(),
    caller,
    title: title || (caller?.title ?? ''),
  };
  const scope = scopeIn(owner.node, owner.scope);
  const isKnown = !!caller && !values.some(({ node }) => node.type === 'SpreadElement');
  for (const [index, each] of isKnown ? parameters.entries() : []) {
    const fallback =
      each.type === 'AssignmentPattern' ? { node: each.right, scope, frame } : undefined;
    const pattern = { node: patternOf(each as Ast.ParamPattern), scope };
    for (const [thing, value] of matches(pattern, values[index] ?? fallback))
      frame.args.set(thing, value);
  }
  return frame;
}

const isChanged = (thing: Thing | undefined, { scope }: Code): boolean =>
  !!thing && referencesIn(scope.file.project).isChanged(thing);

export function argumentFor(
  parameter: Thing | undefined,
  from: Frame | undefined,
): Source | undefined {
  let frame = from;
  while (frame && !frame.args.has(parameter)) frame = frame.caller;
  const argument = frame?.args.get(parameter);
  return argument && !isChanged(parameter, argument) ? argument : undefined;
}

function plainProperty({ node }: Source, key: string | undefined): Node | undefined {
  const isPlain = node.type === 'ObjectExpression' && node.properties.every(keyOf);
  return isPlain && key ? propertyIn(node, key) : undefined;
}

/**
 * For a parameter, or a member of one: the argument that was passed. Otherwise the expression
 * itself.
 */
export function passed(source: Source): Source {
  const own = partOf(source, unwrapped(source.node));
  const { node } = own;
  if (node.type === 'Identifier') {
    const argument = own.frame && argumentFor(thingAt(own), own.frame);
    return argument ? passed(argument) : own;
  }
  if (node.type !== 'MemberExpression' || node.computed) return own;
  const object = passed(partOf(own, node.object));
  if (object.node === unwrapped(node.object)) return own;
  const whole = constantAt(object);
  const part = plainProperty(whole, node.property.name);
  return part ? passed(partOf(whole, part)) : own;
}

/** Like `passed`, and also follows a variable to its initial value. */
export function definitionOf(source: Source): Source {
  const own = passed(source);
  const code = thingAt(own)?.code;
  return code ? { ...code, frame: own.frame } : own;
}

/** Whether the variable that an expression starts with is never reassigned or mutated. */
function isSteady(source: Source): boolean {
  const { node } = source;
  const isWholeSteady =
    node.type !== 'MemberExpression' || isSteady(partOf(source, unwrapped(node.object)));
  return isWholeSteady && !isChanged(thingAt(source), source);
}

/** Like `definitionOf`, but does not follow a variable that may have been changed. */
export function constantAt(source: Source): Source {
  const own = passed(source);
  return isSteady(own) ? definitionOf(own) : own;
}

/** The string or library constant that an expression certainly evaluates to. */
export function settingAt(source: Source): Thing | undefined {
  const own = passed(source);
  return isSteady(own) ? thingAt(own) : undefined;
}

/**
 * Inlines a call of a function that has only a `return`. Any other expression is returned
 * unchanged.
 */
export function expanded(source: Source): Source {
  const { node } = source;
  if (node.type !== 'CallExpression') return source;
  const fn = functionAt(partOf(source, node.callee));
  const body = fn?.node.body;
  const [result] = fn ? resultsOf(fn) : [];
  if (!fn || !result || (body?.type === 'BlockStatement' && body.body.length > 1)) return source;
  const args = node.arguments.map((each) => partOf(source, each));
  const caller = source.frame ?? { node: undefined, args: new Map(), caller: undefined, title: '' };
  const frame = frameFor(fn, fn.node.params, args, '', caller);
  return { node: unwrapped(result.node), scope: result.scope, frame };
}

export function textAt(source: Source | undefined, at: Code): string {
  const thing = source && thingAt(passed(source));
  if (thing?.kind === 'string') return thing.name;
  throw new Unclear(at, `${excerptOf(source ?? at)} is no plain string.`);
}

export function flagAt(source: Source | undefined): boolean | undefined {
  const node = source && constantAt(source).node;
  if (!source || node?.type === 'Literal')
    return node?.type === 'Literal' ? !!node.value : undefined;
  throw new Unclear(source, `${excerptOf(source)} is known only when it runs.`);
}

/**
 * The properties of an options object. Throws `Unclear` if it is not a literal, or has a key that
 * is not `known`.
 */
export function optionsAt<K extends string>(
  source: Source | undefined,
  known: readonly K[],
): Partial<Record<K, Source>> {
  if (!source) return {};
  const object = constantAt(source);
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
  const array = constantAt(source);
  if (array.node.type !== 'ArrayExpression')
    throw new Unclear(source, `the items of ${excerptOf(source)} are known only when it runs.`);
  return array.node.elements.flatMap((each) => (each ? spread(partOf(array, each)) : []));
}

export const spread = (source: Source): Source[] =>
  source.node.type === 'SpreadElement'
    ? elementsAt(partOf(source, source.node.argument))
    : [source];

/** The node of `code`, if it is a call of `Symbol()` or `Symbol.for()`. */
function symbolCall(code: Code | undefined): Ast.CallExpression | undefined {
  const node = code?.node;
  if (node?.type !== 'CallExpression') return undefined;
  const isFor = isMethodCall(node) && methodOf(node) === 'for';
  return identifierIn(isFor ? node.callee.object : node.callee) === 'Symbol' ? node : undefined;
}

const UNKNOWN_NAME =
  'this name is no class, string or symbol that can be read from the source. Register it by hand.';

/** The class, the string or the symbol that names a service. `ifUnknown` is the question for any other expression. */
export function nameAt(source: Source, ifUnknown = UNKNOWN_NAME): Thing {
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
    const fields = {
      name: thing?.name || key,
      holder: thing?.holder,
      annotation: thing?.annotation,
      code: definition,
    };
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
  const text =
    helper === 'delay'
      ? 'this name comes from delay(), which gives a proxy. Have the parameter take a function, and pass lazy() of the class.'
      : ifUnknown;
  throw new Unclear(source, text, excerptOf(source));
}

export function functionAt(source: Source): Source<FunctionNode> | undefined {
  const definition = constantAt(source);
  return isFunctionNode(definition.node) ? partOf(definition, definition.node) : undefined;
}
