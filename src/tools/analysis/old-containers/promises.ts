/**
 * Checks whether the source shows that an expression is a promise. The old container and fluent-di
 * differ in when they await one.
 */

import { guarded } from '../../source/collections.js';
import { fieldOf, keyIn, memberOfThis } from '../../source/fields.js';
import { type Code, resultsOf } from '../../source/scopes.js';
import {
  type FunctionNode,
  isFunctionNode,
  isMethodCall,
  methodOf,
  unwrapped,
} from '../../source/syntax.js';
import { type Thing, thingAt } from '../../source/things.js';
import { isPromiseType, resultOf, typeAt, typeOfValue } from '../../source/types.js';
import { definitionOf, functionAt, partOf } from './sources.js';

/** The class of an object, as shown by its expression or by a lookup such as `resolve(Db)`. */
function classOf(object: Code): Thing | undefined {
  const { node, scope } = definitionOf(object);
  if (!isMethodCall(node) || !/^(resolve|get)$/.test(methodOf(node)))
    return typeOfValue(object).thing;
  const [[name], [type] = []] = [node.arguments, node.typeArguments?.params];
  return type ? typeAt({ node: type, scope }).thing : name && thingAt({ node: name, scope });
}

function methodAt(callee: Code): Code<FunctionNode> | undefined {
  const node = unwrapped(callee.node);
  if (node.type !== 'MemberExpression' || node.computed) return undefined;
  const type = classOf(partOf(callee, node.object));
  const isThis = node.object.type === 'ThisExpression';
  const { code } =
    (isThis ? memberOfThis(node, callee.scope) : type && fieldOf(type, keyIn(node))) ?? {};
  return code && isFunctionNode(code.node) ? partOf(code, code.node) : undefined;
}

/**
 * Built-in functions have no source to read, so match `pattern` against their name or their
 * module's.
 */
function isBuiltIn(fn: Code, pattern: RegExp): boolean {
  const { kind, name, holder, routes = [] } = thingAt(fn) ?? {};
  const origins = [name, holder?.name, ...routes.map(({ specifier }) => specifier)];
  return kind === 'builtin' && origins.some((each) => pattern.test(each ?? ''));
}

export const givesPromise = (fn: Code<FunctionNode>): boolean =>
  fn.node.async ||
  isPromiseType(resultOf(fn)) ||
  !!guarded(fn.node, () => resultsOf(fn).some(isPromiseAt));

export function isPromiseAt(source: Code): boolean {
  const { node, scope } = definitionOf(source);
  if (isMethodCall(node) && /^(then|catch|finally)$/.test(methodOf(node))) return true;
  if (node.type !== 'CallExpression' && node.type !== 'NewExpression')
    return node.type === 'ImportExpression' || isPromiseType(typeOfValue(source));
  const callee = { node: node.callee, scope };
  const fn = functionAt(callee) ?? methodAt(callee);
  if (fn) return givesPromise(fn);
  const maker = definitionOf(callee);
  return maker.node.type === 'CallExpression'
    ? isBuiltIn(partOf(maker, maker.node.callee), /^promisify$/)
    : isBuiltIn(callee, /^(Promise|fetch)$|promises$/);
}
