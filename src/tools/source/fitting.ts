/**
 * Checks whether a value of one type can be passed where another type is expected. There is no type
 * checker here, so a mismatch is reported only when the syntax proves it.
 */

import { isTypeScript } from './files.js';
import type { Code } from './scopes.js';
import {
  annotationOf,
  constructorsOf,
  isClassNode,
  keyOf,
  type Node,
  patternOf,
} from './syntax.js';
import {
  ANY,
  agree,
  aliased,
  classLine,
  type Generics,
  inside,
  isCast,
  isUnitType,
  literalType,
  sequence,
  supertypes,
  type Type,
  typeAt,
  unfolded,
} from './types.js';

/**
 * Whether `given` is declared to be, to extend or to implement `wanted` or one of the `standIns` of
 * `wanted`.
 */
export function isDeclaredAs(given: Type, wanted: Type): boolean {
  if (unfolded(wanted).kind === 'any') return true;
  const { kind, key } = unfolded(given);
  const accepted = standIns(wanted);
  if (kind !== 'any' && accepted.some((each) => each.key === key)) return true;
  return supertypes(given).some((type) => type.thing && accepted.some((each) => agree(type, each)));
}

interface Member {
  isOptional: boolean;
  type: () => Type;
}

interface Shape {
  members: Map<string, Member>;
  /** True if `members` is known to list every member of the type. */
  isComplete: boolean;
}

function typeOfMember(member: Code, generics: Generics | undefined): Type {
  const { node, scope } = member;
  const annotation = annotationOf(node);
  if (annotation) return typeAt({ node: annotation, scope }, generics);
  if (node.type !== 'PropertyDefinition' || !node.value || isCast(node.value)) return ANY;
  const isConst = node.value.type === 'TSAsExpression';
  const literal = literalType(
    node.value.type === 'TSAsExpression' ? node.value.expression : node.value,
  );
  return (isConst || node.readonly ? literal : literal?.args[0]) ?? ANY;
}

function memberNodesOf(node: Node): Node[] | undefined {
  if (node.type === 'TSInterfaceDeclaration') return node.body.body;
  if (node.type === 'TSTypeLiteral') return node.members;
  if (node.type === 'ObjectExpression') return node.properties;
  if (!isClassNode(node)) return undefined;
  const parameters = constructorsOf(node).flatMap(({ params }) => params);
  return [
    ...node.body.body.filter(
      (each) => each.type !== 'StaticBlock' && !each.static && keyOf(each) !== 'constructor',
    ),
    ...parameters.filter((each) => each.type === 'TSParameterProperty').map(patternOf),
  ];
}

function nameOf(member: Node): string | undefined {
  if (member.type === 'Identifier') return member.name;
  return 'key' in member && member.key.type === 'PrivateIdentifier'
    ? `#${member.key.name}`
    : keyOf(member);
}

/** Collects the members of `types`. If several declare the same name, the first type wins. */
function shapeOf(types: Type[]): Shape {
  const shape: Shape = { members: new Map(), isComplete: true };
  for (const type of types) {
    const declaration = inside(type);
    const code = type.thing ? declaration : type.code;
    if (type.thing?.kind === 'alias' || code?.node.type === 'TSIntersectionType') continue;
    const nodes = code && memberNodesOf(code.node);
    // A JavaScript class can add undeclared members anywhere, so its shape is never complete.
    if (!nodes || type.thing?.binding?.isMerged || !isTypeScript(code.scope.file.path))
      shape.isComplete = false;
    for (const node of nodes ?? []) {
      const name = nameOf(node);
      if (name === undefined) shape.isComplete = false;
      else if (!shape.members.has(name)) {
        const isOptional = 'optional' in node && !!node.optional;
        const member = { node, scope: (code as Code).scope };
        shape.members.set(name, {
          isOptional,
          type: () => typeOfMember(member, declaration?.generics),
        });
      }
    }
  }
  return shape;
}

/** For a class only the base classes count, because `implements` adds no members. */
const shapeOfType = (type: Type): Shape =>
  shapeOf(type.thing?.kind === 'class' ? classLine(type) : supertypes(type));

function hasNoOptionalMember(type: Type): boolean {
  const { members, isComplete } = shapeOfType(type);
  return isComplete && [...members.values()].every(({ isOptional }) => !isOptional);
}

/**
 * `Db` for `Pick<Db, 'query'>`: the type that a utility type is derived from, provided that every
 * value of that type is assignable to the utility type.
 */
function sourceOf({ thing, args: [first] }: Type): Type | undefined {
  if (thing?.kind !== 'builtin' || !first) return undefined;
  switch (thing.name) {
    case 'Pick':
    case 'Omit':
    case 'Partial':
    case 'NonNullable':
      return first;
    case 'Required':
      return hasNoOptionalMember(first) ? first : undefined;
    case 'InstanceType': {
      const { code, args } = unfolded(first);
      const value = code?.node.type === 'TSTypeQuery' ? args[0] : undefined;
      return value?.thing?.kind === 'class' ? value : undefined;
    }
    default:
      return undefined;
  }
}

/**
 * A type, followed by the types that can be passed in its place. For
 * `type Reader = Pick<Db, 'query'>`, these are `Reader`, `Pick<Db, 'query'>` and `Db`.
 */
export const standIns = (type: Type): Type[] =>
  sequence(type, (each) => aliased(each) ?? sourceOf(each));

/** True only if the type certainly has no member called `name`. */
export function lacksMember(type: Type, name: string): boolean {
  const { members, isComplete } = shapeOfType(type);
  return isComplete && !members.has(name);
}

const requiredIn = ({ members }: Shape): string[] =>
  [...members].filter(([, { isOptional }]) => !isOptional).map(([name]) => name);

/** Whether `wanted` has at least one known required member, and `given` declares all of them. */
export function looksLike(given: Type, wanted: Type): boolean {
  const needed = requiredIn(shapeOfType(standIns(wanted).at(-1) as Type));
  const { members } = shapeOfType(given);
  return !!needed.length && needed.every((name) => members.has(name));
}

/** Whether a type is `any`, or certainly has no required member. */
export function needsNothing(type: Type): boolean {
  const shape = shapeOfType(type);
  return unfolded(type).kind === 'any' || (shape.isComplete && !requiredIn(shape).length);
}

/**
 * Built-in types have no declaration in the source, so we look their members up on these values.
 */
const SAMPLES: Record<string, object> = {
  string: Object(''),
  number: Object(0),
  boolean: Object(true),
  bigint: Object(0n),
  symbol: Object(Symbol.iterator),
  array: [],
  getter: function sample(): void {},
  function: function sample(): void {},
};

function sampleOf(type: Type): object | undefined {
  const { kind, key, args } = type;
  if (isUnitType(type)) return SAMPLES.function;
  return SAMPLES[kind === 'primitive' ? key : kind === 'literal' ? (args[0] as Type).key : kind];
}

/** How deep the types of members are compared. */
const MAX_DEPTH = 2;

function lacksMembers(given: Type, wanted: Type, depth: number): boolean {
  const sample = sampleOf(given);
  const has: Shape = sample ? { members: new Map(), isComplete: true } : shapeOfType(given);
  for (const [name, needed] of shapeOfType(wanted).members) {
    const found = has.members.get(name);
    if (found && depth < MAX_DEPTH && cannotFit(found.type(), needed.type(), depth + 1))
      return true;
    if (!found && !needed.isOptional && has.isComplete && !(name in (sample ?? {}))) return true;
  }
  return false;
}

/**
 * True only if a value of `givenType` certainly cannot be passed as `wantedType`. Typing is
 * structural, so an unrelated class that has all the required members may still fit.
 */
export function cannotFit(givenType: Type, wantedType: Type, depth = 0): boolean {
  const [given, wanted] = [unfolded(givenType), unfolded(wantedType)];
  if (given.kind === 'any' || isDeclaredAs(givenType, wantedType)) return false;
  const [givenSample, wantedSample] = [sampleOf(given), sampleOf(wanted)];
  if (!wantedSample) return lacksMembers(given, wanted, depth);
  if (!givenSample) return shapeOfType(given).isComplete;
  if (givenSample.constructor !== wantedSample.constructor) return true;
  if (given.kind !== wanted.kind) return false;
  if (given.kind === 'literal') return true;
  const [a, b] = [given.args[0], wanted.args[0]];
  return !!a && !!b && depth <= MAX_DEPTH && cannotFit(a, b, depth + 1);
}
