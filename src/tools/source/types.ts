/** Reads types from syntax alone, without a type checker. */

import { guarded } from './collections.js';
import { textOf } from './project.js';
import { type Code, resultsOf, type Scope, scopeIn } from './scopes.js';
import {
  type Ast,
  type FunctionNode,
  identifierIn,
  isClassNode,
  type Node,
  unwrapped,
} from './syntax.js';
import { imported, memberOf, ownExportOf, type Thing, thingAt, thingOf } from './things.js';

export interface Type {
  /**
   * A `getter` is a function type without parameters. `any` also covers `unknown` and missing
   * types.
   */
  kind:
    | 'named'
    | 'array'
    | 'tuple'
    | 'getter'
    | 'function'
    | 'primitive'
    | 'literal'
    | 'any'
    | 'other';
  /** Equal for two spellings of one type. */
  key: string;
  thing?: Thing;
  /** The arguments of a named type, the elements of an array or a tuple, a getter's result, a literal's primitive, or the operands of `typeof x` and `T[K]`. */
  args: Type[];
  /** The type is written with `| undefined`. */
  mayLack?: boolean;
  /** The type is written with `| null`. */
  mayBeNull?: boolean;
  /** The type's syntax, without `| undefined` and `| null`. */
  code?: Code;
  /** The label of a tuple element: `db` in `[db: Db]`. */
  label?: string;
}

/** Maps each type parameter to its type argument. */
export type Generics = Map<Thing | undefined, Type>;

export const ANY: Type = { kind: 'any', key: 'any', args: [] };

export const simple = (kind: Type['kind'], key: string, ...args: Type[]): Type => ({
  kind,
  key: args.length ? `${key}<${args.map((each) => each.key)}>` : key,
  args,
});

export const named = (thing: Thing, args: Type[] = []): Type => ({
  ...simple('named', `#${thing.id}`, ...args),
  thing,
});

export function literalType(node: Node): Type | undefined {
  if (node.type !== 'Literal' || typeof node.value === 'object') return undefined;
  return simple('literal', String(node.value), simple('primitive', typeof node.value));
}

function qualified(module: Thing | undefined, node: Ast.TSImportTypeQualifier): Thing | undefined {
  return node.type === 'Identifier'
    ? memberOf(module, node.name, 'type')
    : memberOf(qualified(module, node.left), node.right.name, 'type');
}

export function reference(
  thing: Thing | undefined,
  list: Ast.TSTypeParameterInstantiation | null | undefined,
  scope: Scope,
  generics?: Generics,
): Type {
  const args = (list?.params ?? []).map((node) => typeAt({ node, scope }, generics));
  const [first = ANY] = args;
  if (!thing) return ANY;
  if (thing.kind === 'generic') return generics?.get(thing) ?? ANY;
  if (thing.kind === 'builtin' && /^(Readonly)?Array$/.test(thing.name))
    return simple('array', '[]', first);
  return thing.kind === 'builtin' && thing.name === 'Readonly' ? first : named(thing, args);
}

export function typeAt(code: Code | undefined, generics?: Generics): Type {
  return code ? { code, ...read(code, generics) } : ANY;
}

/**
 * The types that one tuple element expands to: several for a spread, `undefined` if the count is
 * unknown.
 */
function elementsAt({ node, scope }: Code, generics: Generics | undefined): Type[] | undefined {
  if (node.type === 'TSOptionalType') return undefined;
  if (node.type === 'TSNamedTupleMember') {
    const type = typeAt({ node: node.elementType, scope }, generics);
    return node.optional ? undefined : [{ ...type, label: node.label.name }];
  }
  if (node.type !== 'TSRestType') return [typeAt({ node, scope }, generics)];
  const rest: Node = node.typeAnnotation;
  const spread = { node: rest.type === 'TSNamedTupleMember' ? rest.elementType : rest, scope };
  const type = guarded(node, () => unfolded(typeAt(spread, generics)));
  return type?.kind === 'tuple' ? type.args : undefined;
}

/** The `Db` of `Db | null | undefined`. There is none if the union has several such members. */
export function nonNullMemberOf({ types }: Ast.TSUnionType): Node | undefined {
  const [only, other] = types.filter(({ type }) => !/^TS(Undefined|Null)Keyword$/.test(type));
  return other ? undefined : only;
}

function read({ node, scope }: Code, generics: Generics | undefined): Type {
  const inner = (each: Node): Type => typeAt({ node: each, scope }, generics);
  const asWritten = (kind: Type['kind']): Type =>
    simple(kind, textOf(scope.file, node).replace(/\s/g, ''));
  const nameAt = (name: Node): Thing | undefined => thingAt({ node: name, scope }, 'type');
  switch (node.type) {
    case 'TSTypeAnnotation':
    case 'TSParenthesizedType':
      return inner(node.typeAnnotation);
    case 'TSTypeOperator':
      return node.operator === 'readonly' ? inner(node.typeAnnotation) : asWritten('other');
    case 'TSTypeReference':
      return reference(nameAt(node.typeName), node.typeArguments, scope, generics);
    case 'TSClassImplements':
    case 'TSInterfaceHeritage':
      return reference(nameAt(node.expression), node.typeArguments, scope, generics);
    case 'TSImportType': {
      const module = imported(scope.file, { specifier: node.source.value, name: '*' }, 'type');
      const thing = node.qualifier ? qualified(module, node.qualifier) : undefined;
      return reference(thing, node.typeArguments, scope, generics);
    }
    case 'TSTypeQuery': {
      const value = thingAt({ node: node.exprName, scope });
      return value
        ? simple('other', 'typeof', reference(value, node.typeArguments, scope, generics))
        : asWritten('other');
    }
    case 'TSIndexedAccessType':
      return simple('other', '[.]', inner(node.objectType), inner(node.indexType));
    case 'TSArrayType':
      return simple('array', '[]', inner(node.elementType));
    case 'TSTupleType': {
      const parts = node.elementTypes.map((each) => elementsAt({ node: each, scope }, generics));
      return parts.every((each) => !!each)
        ? simple('tuple', '[…]', ...parts.flat())
        : asWritten('other');
    }
    case 'TSFunctionType':
      return node.params.length
        ? asWritten('function')
        : simple('getter', '()', inner(node.returnType));
    case 'TSUnionType': {
      const only = nonNullMemberOf(node);
      const mayLack = node.types.some(({ type }) => type === 'TSUndefinedKeyword');
      const mayBeNull = node.types.some(({ type }) => type === 'TSNullKeyword');
      return { ...(only ? inner(only) : asWritten('other')), mayLack, mayBeNull };
    }
    case 'TSLiteralType':
      return literalType(node.literal) ?? asWritten('other');
    case 'TSAnyKeyword':
    case 'TSUnknownKeyword':
      return ANY;
    case 'TSStringKeyword':
    case 'TSNumberKeyword':
    case 'TSBooleanKeyword':
    case 'TSBigIntKeyword':
    case 'TSSymbolKeyword':
      return asWritten('primitive');
    default:
      return asWritten('other');
  }
}

/**
 * The declaration of a named type, with the scope inside it and the values of its type parameters.
 */
export interface Inside extends Code {
  generics: Generics;
}

export function inside({ thing, args }: Type): Inside | undefined {
  if (!thing?.code) return undefined;
  const { node } = thing.code;
  const scope = scopeIn(node, thing.code.scope);
  const generics: Generics = new Map();
  const parameters = ('typeParameters' in node && node.typeParameters?.params) || [];
  for (const [index, { name }] of parameters.entries()) {
    const binding = scope.type.get(name.name);
    if (binding && args[index]) generics.set(thingOf(binding, 'type'), args[index]);
  }
  return { node, scope, generics };
}

/** Stops the loop for a declaration that refers to itself. Real code stays far below this limit. */
const MAX_STEPS = 100;

export function sequence(first: Type, next: (type: Type) => Type | undefined): Type[] {
  const all: Type[] = [];
  for (let at: Type | undefined = first; at && all.length < MAX_STEPS; at = next(at)) all.push(at);
  return all;
}

export function aliased(type: Type): Type | undefined {
  const { node, scope, generics } = inside(type) ?? {};
  if (node?.type !== 'TSTypeAliasDeclaration' || !scope) return undefined;
  return typeAt({ node: node.typeAnnotation, scope }, generics);
}

/** A type, followed by the target of each type alias in turn. */
export const unfoldings = (type: Type): Type[] => sequence(type, aliased);

export const unfolded = (type: Type): Type => unfoldings(type).at(-1) as Type;

/** The class that a class extends. `ANY` if that is the result of a call, such as a mixin. */
function baseOf(type: Type): Type | undefined {
  const { node, scope, generics } = inside(type) ?? {};
  if (!isClassNode(node) || !node.superClass || !scope) return undefined;
  const base = thingAt({ node: node.superClass, scope });
  return reference(base, node.superTypeArguments, scope, generics);
}

/** A type and its base classes, nearest first. */
export const classLine = (type: Type): Type[] => sequence(type, baseOf);

/** The types that `type` is an alias of, extends or implements. */
function parentsOf(type: Type): Type[] {
  const intersection = type.code?.node.type === 'TSIntersectionType' && type.code;
  const { node, scope, generics } = inside(type) ?? { ...intersection, generics: undefined };
  if (!node || !scope) return [];
  const typesAt = (nodes: Node[] = []): Type[] =>
    nodes.map((each) => typeAt({ node: each, scope }, generics));
  if (node.type === 'TSIntersectionType') return typesAt(node.types);
  if (node.type === 'TSInterfaceDeclaration') return typesAt(node.extends);
  if (node.type === 'TSTypeAliasDeclaration') return typesAt([node.typeAnnotation]);
  const base = baseOf(type);
  return isClassNode(node) ? [...(base ? [base] : []), ...typesAt(node.implements)] : [];
}

/** A type and all its direct and indirect parents. See `parentsOf`. */
export function supertypes(type: Type): Type[] {
  const all = new Map([[type.key, type]]);
  for (const each of all.values()) {
    if (all.size > 10 * MAX_STEPS || each.key.length > 10 * MAX_STEPS) break;
    for (const parent of parentsOf(each)) all.set(parent.key, parent);
  }
  return [...all.values()];
}

/**
 * Whether `a` and `b` name the same type with the same arguments. A missing argument matches any.
 */
export const agree = (a: Type, b: Type): boolean =>
  a.thing === b.thing &&
  a.args.every((each, index) => {
    const other = b.args[index] ?? ANY;
    return each.kind === 'any' || other.kind === 'any' || each.key === other.key;
  });

/** The `token()` call that creates a thing, if the thing is a token. */
export function tokenCall({ code }: Thing): Code<Ast.CallExpression> | undefined {
  if (code?.node.type !== 'CallExpression') return undefined;
  const { node, scope } = code;
  return ownExportOf(thingAt({ node: node.callee, scope })) === 'token'
    ? { node, scope }
    : undefined;
}

/** The `T` of a value created by `token<T>()` or declared as `Token<T>`. */
export function tokenType(thing: Thing): Type | undefined {
  const call = tokenCall(thing);
  const argument = call?.node.typeArguments?.params[0];
  if (argument) return typeAt({ node: argument, scope: call.scope });
  const declared = typeAt(thing.annotation);
  return ownExportOf(declared.thing) === 'Token' ? declared.args[0] : undefined;
}

/** Whether an expression is a type assertion such as `x as Db`. `as const` does not count. */
export function isCast(node: Node): boolean {
  if (node.type === 'ParenthesizedExpression') return isCast(node.expression);
  if (node.type !== 'TSAsExpression' && node.type !== 'TSTypeAssertion') return false;
  const { typeAnnotation: type } = node;
  return type.type !== 'TSTypeReference' || identifierIn(type.typeName) !== 'const';
}

const primitive = (key: string): Type => simple('primitive', key);

/** The type of an expression where its syntax shows it, as in `new Db()`. Otherwise `ANY`. */
export function typeOfValue({ node: outer, scope }: Code): Type {
  if (isCast(outer)) return ANY;
  const node = unwrapped(outer);
  switch (node.type) {
    case 'NewExpression':
      return reference(thingAt({ node: node.callee, scope }), node.typeArguments, scope);
    case 'TemplateLiteral':
      return primitive('string');
    case 'Literal':
      return literalType(node)?.args[0] ?? ANY;
    case 'UnaryExpression':
      return node.operator === '-' || node.operator === '+' ? primitive('number') : ANY;
    case 'CallExpression': {
      const name = identifierIn(node.callee) ?? '';
      return /^(Number|String|Boolean)$/.test(name) ? primitive(name.toLowerCase()) : ANY;
    }
    case 'ArrayExpression':
      return simple('array', '[]', ANY);
    case 'ObjectExpression':
      return { ...simple('other', '{}'), code: { node, scope } };
    default:
      return typeOfVariable({ node, scope });
  }
}

function typeOfVariable(code: Code): Type {
  const thing = thingAt(code);
  if (thing?.kind === 'string') return primitive('string');
  const declarator = thing?.binding?.node;
  if (thing?.annotation || declarator?.type !== 'VariableDeclarator')
    return typeAt(thing?.annotation);
  const { init } = declarator;
  const scope = thing?.code?.scope;
  return (init && scope && guarded(init, () => typeOfValue({ node: init, scope }))) || ANY;
}

/** A function's declared return type, or else the type of its first top-level `return`. */
export function resultOf(fn: Code<FunctionNode>): Type {
  const { returnType } = fn.node;
  if (returnType) return typeAt({ node: returnType, scope: scopeIn(fn.node, fn.scope) });
  const [result] = resultsOf(fn);
  return result ? typeOfValue(result) : ANY;
}

export const isUnitType = ({ thing }: Type): boolean => ownExportOf(thing) === 'UnitOfWork';

export const isPromiseType = ({ thing }: Type): boolean =>
  thing?.kind === 'builtin' && thing.name === 'Promise';
