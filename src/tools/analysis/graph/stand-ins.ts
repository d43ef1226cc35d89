/**
 * Creates stand-ins: empty functions that look to a resolver like the user's classes and functions,
 * with the same parameters and `$inject`.
 */

import { type Callable, RECORD_KEY } from '../../../core.js';
import { guarded, memoized } from '../../source/collections.js';
import { decoratorsOf } from '../../source/decorators.js';
import { fieldOf } from '../../source/fields.js';
import { attempt } from '../../source/files.js';
import { hasInjectList, signatureOf } from '../../source/parameters.js';
import type { SourceFile } from '../../source/project.js';
import { type Code, resultsOf } from '../../source/scopes.js';
import {
  hasDefault,
  isFunctionNode,
  keyOf,
  type Node,
  patternOf,
  unwrapped,
} from '../../source/syntax.js';
import { homeOf, memberOf, onceAt, type Thing, thingAt } from '../../source/things.js';
import { isPromiseType, named, resultOf, type Type } from '../../source/types.js';
import { visitsOf } from '../../source/walking.js';
import { returnsOf } from '../survey/functions.js';

export function makerAt({ node: outer, scope }: Code): Type | undefined {
  const code = { node: unwrapped(outer), scope };
  const thing = isFunctionNode(code.node)
    ? onceAt(code, '', { kind: 'function', name: '', code })
    : thingAt(code);
  return thing && named(thing);
}

/** A parameter as JavaScript source, with `0` in place of any default value. */
function textOfPattern(pattern: Node, isOptional: boolean): string {
  const suffix = isOptional ? '=0' : '';
  if (pattern.type === 'Identifier') return pattern.name + suffix;
  if (pattern.type !== 'ObjectPattern') return `[]${suffix}`;
  const keys = pattern.properties.map((each) => {
    if (each.type !== 'Property') return '...rest';
    const key = keyOf(each);
    const value = each.value.type === 'AssignmentPattern' ? '_=0' : '_';
    return `${key === undefined ? '[_]' : JSON.stringify(key)}:${value}`;
  });
  return `{${keys}}${suffix}`;
}

/** The parameters of a class or function, in the form in which the bundler plugin records them. */
export function parametersOf(maker: Type): string | undefined {
  const signature = signatureOf(maker);
  if (signature.kind !== 'known') return undefined;
  const texts = signature.parameters.map(({ node }) =>
    textOfPattern(patternOf(node), hasDefault(node)),
  );
  return `(${texts})`;
}

export function standIn(parameters = '()', $inject?: unknown[]): Callable {
  function service(): void {}
  return Object.assign(service as Callable, { [RECORD_KEY]: { '': parameters }, $inject });
}

const isInjectKey = (key: string): boolean => key === '$inject' || key === 'inject';

/** Finds assignments such as `Car.$inject = […]` in a file, and maps each class to its list. */
const assignedLists = memoized((file: SourceFile): Map<Thing | undefined, Code> => {
  const lists = new Map<Thing | undefined, Code>();
  for (const { node, scope } of /inject\s*=/.test(file.text) ? visitsOf(file) : []) {
    if (node.type !== 'AssignmentExpression' || node.left.type !== 'MemberExpression') continue;
    if (!node.left.computed && isInjectKey(node.left.property.name))
      lists.set(thingAt({ node: node.left.object, scope }), { node: node.right, scope });
  }
  return lists;
});

/**
 * The `$inject` or `inject` list of a class or function. `null` if it certainly has none, and
 * `undefined` if it may inherit one or get one from a decorator.
 */
export function injectListOf(maker: Type, wiring: SourceFile): Code | null | undefined {
  const thing = maker.thing as Thing;
  const home = homeOf(thing);
  const list =
    assignedLists(wiring).get(thing) ??
    (home && assignedLists(home).get(thing)) ??
    (memberOf(thing, '$inject', 'value') ?? memberOf(thing, 'inject', 'value'))?.code;
  if (list) return list;
  return hasInjectList(maker) || (thing.code && decoratorsOf(thing.code).length) ? undefined : null;
}

/** True only if the function certainly returns a promise. */
export function isAsync(thing: Thing | undefined): boolean {
  const { node, scope } = thing?.code ?? {};
  if (!scope || !isFunctionNode(node) || node.generator || thing?.binding?.isMerged) return false;
  const { statement } = thing?.binding ?? {};
  if (statement?.type === 'VariableDeclaration' && statement.kind !== 'const') return false;
  if (node.async || isPromiseType(resultOf({ node, scope }))) return true;
  // Follow a function that only returns another call's result, such as `() => connect()`.
  const [result] = returnsOf({ node, scope }).length < 2 ? resultsOf({ node, scope }) : [];
  if (result?.node.type !== 'CallExpression') return false;
  const callee = { node: result.node.callee, scope: result.scope };
  return !!guarded(node, () => isAsync(attempt(() => thingAt(callee))));
}

/**
 * The function behind a hook: the argument itself, or the method of `maker` for
 * `onInit('connect')`.
 */
export function hookAt(hook: Code, maker: Thing | undefined): Thing | undefined {
  const thing = makerAt(hook)?.thing;
  return thing?.kind === 'string' ? maker && fieldOf(maker, thing.name) : thing;
}
