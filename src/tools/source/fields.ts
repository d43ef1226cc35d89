/**
 * Finds the field or method that `this.name` refers to. Instances of a class are not told apart.
 */

import { type Code, enclosing, lookUp, type Scope, scopeIn } from './scopes.js';
import {
  type Ast,
  annotationOf,
  constructorsOf,
  identifierIn,
  isClassNode,
  keyOf,
  type Node,
  patternOf,
} from './syntax.js';
import { memberOf, once, onceAt, type Thing, thingAt, thingOf } from './things.js';
import { classLine, inside, named } from './types.js';

type Named = Ast.StaticMemberExpression | Ast.PrivateFieldExpression;

const privateKey = (node: Node): string | undefined =>
  node.type === 'PrivateIdentifier' ? `#${node.name}` : undefined;

export const keyIn = ({ property }: Named): string => privateKey(property) ?? property.name;

export function classThing({ node, scope }: Code<Ast.Class>): Thing | undefined {
  if (node.type === 'ClassExpression') {
    const isIt = (thing: Thing | undefined): boolean => thing?.code?.node === node;
    const variables = [...scope.value.values()].filter(
      (each) => each.node.start < node.start && node.end <= each.node.end,
    );
    return variables.map((each) => thingOf(each, 'value')).find(isIt) ?? thingAt({ node, scope });
  }
  const binding = node.id && lookUp(node.id.name, scope, 'value');
  return binding
    ? thingOf(binding, 'value')
    : onceAt({ node, scope }, '', { kind: 'class', name: '', code: { node, scope } });
}

export function classAround(scope: Scope): Thing | undefined {
  const inner = enclosing(scope, isClassNode);
  return inner?.parent && classThing({ node: inner.node, scope: inner.parent });
}

function ownField({ node, scope }: Code<Ast.Class>, key: string): Thing | undefined {
  for (const member of node.body.body) {
    if (!('key' in member) || (privateKey(member.key) ?? keyOf(member)) !== key) continue;
    const annotation = annotationOf(member);
    return onceAt({ node: member, scope }, key, {
      kind: 'other',
      name: key,
      code: member.value ? { node: member.value, scope } : undefined,
      annotation: annotation && { node: annotation, scope },
    });
  }
  for (const fn of constructorsOf(node)) {
    const fields = fn.params.filter(({ type }) => type === 'TSParameterProperty').map(patternOf);
    const field = fields.find((each) => identifierIn(each) === key);
    if (field) return thingAt({ node: field, scope: scopeIn(fn, scope) });
  }
  return undefined;
}

/** A field or a method of a class's instances. */
export function fieldOf(type: Thing, key: string): Thing | undefined {
  for (const owner of classLine(named(type))) {
    const { node, scope } = inside(owner) ?? {};
    const field = isClassNode(node) && scope && ownField({ node, scope }, key);
    if (field) return field;
  }
  return undefined;
}

/** The `Thing` for a field declaration such as `db = new Db()`. */
export function fieldAt({ node, scope }: Code<Ast.PropertyDefinition>): Thing | undefined {
  const [type, key] = [classAround(scope), privateKey(node.key) ?? keyOf(node)];
  return type && key ? fieldOf(type, key) : undefined;
}

/** The `Thing` for `this.name`. JavaScript allows undeclared fields, so those get a `Thing` too. */
export function memberOfThis(node: Named, scope: Scope): Thing | undefined {
  const [type, key] = [classAround(scope), keyIn(node)];
  if (!type) return undefined;
  return (
    memberOf(type, key, 'value') ??
    fieldOf(type, key) ??
    once(type, key, { kind: 'other', name: key })
  );
}
