/** As much of a type as its syntax tells. */

import { type SyntaxNode, unwrapped } from '../../plugin/syntax.js';
import { type Code, nameIn, type Scope, scopeIn } from './scopes.js';
import { imported, memberOf, type Thing, thingAt, thingOf } from './things.js';

export interface Type {
  /** A `getter` is a function without parameters. `any` is what is not written, or says nothing. */
  kind: 'named' | 'array' | 'getter' | 'function' | 'primitive' | 'any' | 'other';
  /** Equal for two spellings of one type. */
  key: string;
  thing?: Thing;
  /** The arguments of a named type, the element of an array, or the result of a getter. */
  args: Type[];
  /** It is written with `| undefined`. */
  mayLack?: boolean;
}

/** What the type parameters stand for. */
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

function qualified(holder: Thing | undefined, node: SyntaxNode): Thing | undefined {
  return memberOf(
    node.left ? qualified(holder, node.left) : holder,
    nameIn(node.right ?? node),
    'type',
  );
}

function reference(
  thing: Thing | undefined,
  list: SyntaxNode | undefined,
  scope: Scope,
  generics: Generics,
): Type {
  const args: Type[] = (list?.params ?? []).map((node: SyntaxNode) =>
    typeAt({ node, scope }, generics),
  );
  const [first = ANY] = args;
  if (!thing) return ANY;
  if (thing.kind === 'generic') return generics.get(thing) ?? ANY;
  if (thing.kind === 'builtin' && /^(Readonly)?Array$/.test(thing.name))
    return simple('array', '[]', first);
  return thing.kind === 'builtin' && thing.name === 'Readonly' ? first : named(thing, args);
}

export function typeAt(code: Code | undefined, generics: Generics = new Map()): Type {
  if (!code) return ANY;
  const { node, scope } = code;
  const inner = (each: SyntaxNode): Type => typeAt({ node: each, scope }, generics);
  const asWritten = (kind: Type['kind']): Type =>
    simple(kind, scope.file.text.slice(node.start, node.end).replace(/\s/g, ''));
  switch (node.type) {
    case 'TSTypeAnnotation':
    case 'TSParenthesizedType':
      return inner(node.typeAnnotation);
    case 'TSTypeOperator':
      return node.operator === 'readonly' ? inner(node.typeAnnotation) : asWritten('other');
    case 'TSTypeReference':
    case 'TSClassImplements':
    case 'TSInterfaceHeritage':
      return reference(
        heritageAt({ node: node.typeName ?? node.expression, scope }),
        node.typeArguments,
        scope,
        generics,
      );
    case 'TSImportType': {
      const specifier = (node.source ?? node.argument.literal).value;
      const thing =
        node.qualifier &&
        qualified(imported(scope.file, { specifier, name: '*' }, 'type'), node.qualifier);
      return reference(thing, node.typeArguments, scope, generics);
    }
    case 'TSArrayType':
      return simple('array', '[]', inner(node.elementType));
    case 'TSFunctionType':
      return node.params.length
        ? asWritten('function')
        : simple('getter', '()', inner(node.returnType));
    case 'TSUnionType': {
      const rest = node.types.filter(
        (each: SyntaxNode) => !/^TS(Undefined|Null)Keyword$/.test(each.type),
      );
      const mayLack = node.types.some((each: SyntaxNode) => each.type === 'TSUndefinedKeyword');
      return { ...(rest.length === 1 ? inner(rest[0]) : asWritten('other')), mayLack };
    }
    case 'TSAnyKeyword':
    case 'TSUnknownKeyword':
      return ANY;
    default:
      return asWritten(
        /^TS(String|Number|Boolean|BigInt|Symbol)Keyword$/.test(node.type) ? 'primitive' : 'other',
      );
  }
}

/** The name of a type, which after `implements` is written as an expression. */
const heritageAt = ({ node, scope }: Code): Thing | undefined =>
  node.type === 'MemberExpression'
    ? memberOf(heritageAt({ node: node.object, scope }), node.property.name, 'type')
    : thingAt({ node, scope }, 'type');

/** A declaration's inner scope, and what its type parameters stand for in `type`. */
export function inside({
  thing,
  args,
}: Type): [node: SyntaxNode, scope: Scope, generics: Generics] {
  const { node, scope: outer } = (thing as Thing).code as Code;
  const scope = scopeIn(node, outer);
  const generics: Generics = new Map();
  node.typeParameters?.params.forEach(({ name }: SyntaxNode, index: number) => {
    const binding = scope.type.get(name.name);
    if (binding && args[index]) generics.set(thingOf(binding, 'type'), args[index]);
  });
  return [node, scope, generics];
}

/** Far beyond real code, and an end for a declaration that refers to itself. */
export const MAX_STEPS = 100;

/** A type, and then what each alias on the way stands for. */
export function unfoldings(type: Type): Type[] {
  const all = [type];
  for (let last = type; last.thing?.kind === 'alias' && all.length < MAX_STEPS; all.push(last)) {
    const [node, scope, generics] = inside(last);
    last = typeAt({ node: node.typeAnnotation, scope }, generics);
  }
  return all;
}

export const unfolded = (type: Type): Type => unfoldings(type).at(-1) as Type;

/** The class that a class extends. `ANY` if that is the result of a call, such as a mixin. */
function baseOf(type: Type): Type | undefined {
  if (type.thing?.kind !== 'class') return undefined;
  const [node, scope, generics] = inside(type);
  return node.superClass
    ? reference(thingAt({ node: node.superClass, scope }), node.superTypeArguments, scope, generics)
    : undefined;
}

/** A type and its base classes, nearest first. */
export function classLine(type: Type): Type[] {
  const line: Type[] = [];
  for (let at: Type | undefined = type; at && line.length < MAX_STEPS; at = baseOf(at))
    line.push(at);
  return line;
}

/** A type, and all that it is an alias of, extends or implements. */
export function supertypes(type: Type): Type[] {
  const all = new Map([[type.key, type]]);
  for (const each of all.values()) {
    if (!each.thing?.code || all.size > 10 * MAX_STEPS || each.key.length > 10 * MAX_STEPS)
      continue;
    const [node, scope, generics] = inside(each);
    const alias = each.thing.kind === 'alias' && node.typeAnnotation;
    const written = alias
      ? alias.type === 'TSIntersectionType'
        ? alias.types
        : [alias]
      : (node.implements ?? node.extends ?? []);
    for (const next of [
      baseOf(each),
      ...written.map((part: SyntaxNode) => typeAt({ node: part, scope }, generics)),
    ])
      if (next?.thing) all.set(next.key, next);
  }
  return [...all.values()];
}

/** Whether two uses of a named type agree, as far as both give arguments. */
export const agree = (a: Type, b: Type): boolean =>
  a.thing === b.thing &&
  a.args.every(
    (each, index) => [each.key, 'any'].includes((b.args[index] ?? ANY).key) || each === ANY,
  );

/** The `T` of a `token<T>`, or of what declarations say is a `Token<T>`. */
export function tokenType({ code, annotation }: Thing): Type | undefined {
  const callee =
    code?.node.type === 'CallExpression' && thingAt({ ...code, node: code.node.callee });
  const argument = code?.node.typeArguments?.params[0];
  if (callee && callee.kind === 'library' && callee.name === 'token' && argument)
    return typeAt({ ...code, node: argument });
  const declared = annotation && typeAt(annotation);
  return declared?.thing?.kind === 'library' && declared.thing.name === 'Token'
    ? declared.args[0]
    : undefined;
}

/** The type of a value, where its expression shows that. */
export function typeOfValue({ node: outer, scope }: Code): Type {
  const node = unwrapped(outer) as SyntaxNode;
  const thing = thingAt({ node: node.type === 'NewExpression' ? node.callee : node, scope });
  if (node.type === 'NewExpression') return thing ? named(thing) : ANY;
  if (node.type === 'TemplateLiteral' || thing?.kind === 'string')
    return simple('primitive', 'string');
  if (node.type === 'Literal' && !node.regex && node.value !== null)
    return simple('primitive', typeof node.value);
  if (node.type === 'UnaryExpression' && /^[-+]$/.test(node.operator))
    return simple('primitive', 'number');
  if (node.type === 'CallExpression' && /^(Number|String|Boolean)$/.test(node.callee.name ?? ''))
    return simple('primitive', node.callee.name.toLowerCase());
  if (node.type === 'ArrayExpression') return simple('array', '[]', ANY);
  if (node.type === 'ObjectExpression') return simple('other', '{}');
  const constant = thing?.code?.node.type === 'Literal' && thing.code;
  return constant ? typeOfValue(constant) : typeAt(thing?.annotation);
}
