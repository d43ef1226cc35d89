/** Reads the parameters of a class's constructor or of a function. */

import { memoized } from './collections.js';
import { type Decorator, decoratorsOf } from './decorators.js';
import { exportsOf } from './exports.js';
import { textOf } from './project.js';
import { type Code, type Scope, scopeIn } from './scopes.js';
import {
  type Ast,
  annotationOf,
  constructorsOf,
  type FunctionNode,
  hasDefault,
  identifierIn,
  isClassNode,
  isFunctionNode,
  keyOf,
  type Node,
  nodesOf,
  patternOf,
  plainParameters,
} from './syntax.js';
import { homeOf, memberOf, type Thing } from './things.js';
import { classLine, type Generics, inside, type Type, typeAt } from './types.js';

export interface Parameter extends Code<Ast.ParamPattern> {
  /** Empty for a destructured parameter. */
  name: string;
  /** The parameter's source text, for messages. */
  text: string;
  type: Type;
  /** The argument may be left out, because the parameter has a `?` or a default value. */
  optional: boolean;
  hasDefault: boolean;
  /** The parameter accepts `undefined`. */
  mayLack: boolean;
  /** The keys of an object pattern; a computed one is `undefined`. */
  keys: (string | undefined)[] | undefined;
  decorators: Decorator[];
  /** If this stands for `A` or `B` in a parameter of type `UnitOfWork<[A, B]>`: that parameter. */
  unit?: Parameter | undefined;
}

export interface KnownSignature {
  kind: 'known';
  parameters: Parameter[];
  /** The function takes further arguments, through a rest parameter or `arguments`. */
  hasRest: boolean;
  /** The class or function that declares the parameters, which may be a base class. */
  owner: Thing | undefined;
}

export type Signature =
  | KnownSignature
  /** No source declares the parameters, as with a built-in class such as `Map`. */
  | { kind: 'hidden' }
  | { kind: 'unknown'; why: string };

function read(node: Ast.ParamPattern, fn: Code, generics: Generics): Parameter {
  const scope = scopeIn(fn.node, fn.scope);
  const pattern = patternOf(node);
  const annotation = annotationOf(pattern);
  const type = typeAt(annotation && { node: annotation, scope }, generics);
  const optional = hasDefault(node) || !!pattern.optional;
  const properties: Node[] | undefined =
    pattern.type === 'ObjectPattern' ? pattern.properties : undefined;
  const start = pattern.decorators?.at(-1)?.end ?? 0;
  return {
    node,
    scope,
    name: identifierIn(pattern) ?? '',
    text: textOf(scope.file, { start: Math.max(start, pattern.start), end: pattern.end })
      .replace(/\s+/g, ' ')
      .trim(),
    type,
    optional,
    hasDefault: hasDefault(node),
    mayLack: optional || !!type.mayLack,
    keys: properties?.filter((each) => each.type === 'Property').map(keyOf),
    decorators: decoratorsOf({ node, scope: fn.scope }),
  };
}

function contains({ node, scope }: Code, test: (node: Node) => boolean): boolean {
  for (const each of nodesOf(node, scope.file.project.keys)) if (test(each)) return true;
  return false;
}

const readsArguments = (fn: Code): boolean =>
  textOf(fn.scope.file, fn.node).includes('arguments') &&
  contains(fn, (node) => identifierIn(node) === 'arguments');

/** Whether a function takes further arguments, by a rest parameter or through `arguments`. */
export const takesRest = (fn: Code<FunctionNode>): boolean =>
  fn.node.params.at(-1)?.type === 'RestElement' || readsArguments(fn);

function signatureAt(fn: Code<FunctionNode>, owner: Thing, generics: Generics): KnownSignature {
  const parameters = plainParameters(fn.node).map((each) => read(each, fn, generics));
  return { kind: 'known', parameters, hasRest: takesRest(fn), owner };
}

/**
 * Whether a constructor only passes its arguments on: `constructor(...args) { super(...args) }`.
 */
const forwards = (fn: Code<Ast.Function>): boolean =>
  !plainParameters(fn.node).length &&
  contains(
    fn,
    (node) =>
      node.type === 'CallExpression' &&
      node.callee.type === 'Super' &&
      node.arguments.length === 1 &&
      node.arguments[0]?.type === 'SpreadElement',
  );

const unknown = (why: string): Signature => ({ kind: 'unknown', why });
const OVERLOADED = unknown('it has several signatures');

function ownSignature(type: Type, isBase: boolean): Signature | undefined {
  const { thing } = type;
  if (!thing) return unknown('its base class is not written out');
  if (thing.kind === 'missing' || (thing.kind === 'module' && !isBase))
    return unknown(`the module of ${thing.name} cannot be found`);
  if (thing.kind === 'other' && isBase)
    return unknown(`its base class ${thing.name} is not written out`);
  const declaration = inside(type);
  if (!declaration) return { kind: 'hidden' };
  const { node, scope, generics } = declaration;
  if (isFunctionNode(node)) {
    if (node.type === 'TSDeclareFunction' && thing.binding?.isMerged) return OVERLOADED;
    return signatureAt({ node, scope: scope.parent as Scope }, thing, generics);
  }
  if (!isClassNode(node)) return { kind: 'hidden' };
  const constructors = constructorsOf(node);
  if (constructors.filter(({ body }) => !body).length > 1) return OVERLOADED;
  const own = constructors[0] && { node: constructors[0], scope };
  return own && !forwards(own) ? signatureAt(own, thing, generics) : undefined;
}

/** The parameters of `maker`, which is a function, or a class with its type arguments. */
export const signatureOf = memoized((maker: Type): Signature => {
  for (const type of classLine(maker)) {
    const signature = ownSignature(type, type !== maker);
    if (signature) return signature;
  }
  return { kind: 'known', parameters: [], hasRest: false, owner: undefined };
});

/** Whether `maker` or one of its base classes has a static `$inject` or `inject` list. */
export const hasInjectList = (maker: Type): boolean =>
  classLine(maker).some(({ thing }) => {
    const home = thing && homeOf(thing);
    if (!home) return false;
    const members = ['$inject', 'inject'].map((key) => memberOf(thing, key, 'value'));
    return (
      members.some((member) => member && member.kind !== 'function') ||
      exportsOf(home).annotated.has(thing.name)
    );
  });
