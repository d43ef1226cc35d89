/** The second stage: what a class or a function takes. */

import { keyOf, nodesOf, type SyntaxNode } from '../plugin/syntax.js';
import { type Code, exportsOf, lookUp, patternOf, type Scope, scopeIn } from './reading/scopes.js';
import { memberOf, type Thing, thingAt } from './reading/things.js';
import { classLine, type Generics, inside, named, type Type, typeAt } from './reading/types.js';

export interface Parameter {
  /** Empty for a pattern. */
  name: string;
  /** As it is written, for messages. */
  text: string;
  type: Type;
  /** It may be left out. */
  optional: boolean;
  hasDefault: boolean;
  /** The keys of an object pattern; a computed one is `undefined`. */
  keys: (string | undefined)[] | undefined;
  /** The arguments of `@inject`, and of `@injectAll` or `@multiInject`. */
  injects: Thing | undefined;
  injectsAll: Thing | undefined;
  /** It may be given `undefined`. */
  mayLack: boolean;
}

export type Signature =
  | { kind: 'known'; parameters: Parameter[]; hasRest: boolean }
  /** It has a `$inject` list, or is not for this command for some other reason. */
  | { kind: 'skipped' }
  | { kind: 'unknown'; why: string };

/** The call of the decorator whose name matches, whatever it is imported as. */
export function decoratorOf({ node, scope }: Code, names: RegExp): Code | undefined {
  for (const { expression } of node.decorators ?? []) {
    const { callee } = expression;
    const name =
      callee?.property?.name ?? lookUp(callee?.name, scope, 'value')?.from?.name ?? callee?.name;
    if (names.test(name)) return { node: expression, scope };
  }
  return undefined;
}

function read(node: SyntaxNode, scope: Scope, outer: Scope, generics: Generics): Parameter {
  const pattern = patternOf(node);
  const holder = [node, node.parameter, pattern].find((each) => each?.decorators?.length) ?? node;
  const decorator = (names: RegExp): Code | undefined =>
    decoratorOf({ node: holder, scope: outer }, names);
  function argumentOf(names: RegExp): Thing | undefined {
    const argument = decorator(names)?.node.arguments[0];
    return argument && thingAt({ node: argument, scope: outer });
  }
  const type = typeAt(pattern.typeAnnotation && { node: pattern.typeAnnotation, scope }, generics);
  const hasDefault = (node.parameter ?? node).type === 'AssignmentPattern';
  const optional = hasDefault || !!pattern.optional;
  return {
    name: pattern.name ?? '',
    text: scope.file.text.slice(pattern.start, pattern.end).replace(/\s+/g, ' '),
    type,
    optional,
    hasDefault,
    mayLack: optional || !!type.mayLack,
    keys: pattern.properties?.filter((each: SyntaxNode) => each.type === 'Property').map(keyOf),
    injects: argumentOf(/^[iI]nject$/),
    injectsAll: argumentOf(/^(injectAll|multiInject)$/),
  };
}

function signatureAt(fn: SyntaxNode, outer: Scope, generics: Generics): Signature {
  const all: SyntaxNode[] = fn.params.filter((each: SyntaxNode) => each.name !== 'this');
  const plain = all.filter((each) => each.type !== 'RestElement');
  const parameters = plain.map((each) => read(each, scopeIn(fn, outer), outer, generics));
  return { kind: 'known', parameters, hasRest: plain.length < all.length };
}

const hasInjectList = (thing: Thing): boolean =>
  ['$inject', 'inject'].some(
    (key) => (memberOf(thing, key, 'value')?.kind ?? 'function') !== 'function',
  ) || exportsOf((thing.code as Code).scope.file).annotated.has(thing.name);

/** Whether a constructor has no parameters of its own, and hands all that it gets to its base. */
const forwards = (fn: SyntaxNode): boolean =>
  fn.params.every((each: SyntaxNode) => each.type === 'RestElement') &&
  !!fn.body &&
  [...nodesOf(fn.body)].some(
    ({ callee, arguments: args }) =>
      callee?.type === 'Super' && args.length === 1 && args[0].type === 'SpreadElement',
  );

const OVERLOADED: Signature = { kind: 'unknown', why: 'it has several signatures' };

export function signatureOf(maker: Thing): Signature {
  for (const type of classLine(named(maker))) {
    const { thing } = type;
    if (!thing) return { kind: 'unknown', why: 'its base class is not written out' };
    if (thing.kind === 'missing' || (thing.kind === 'module' && thing === maker))
      return { kind: 'unknown', why: `the module of ${thing.name} cannot be found` };
    if (thing.kind === 'other' && thing !== maker)
      return { kind: 'unknown', why: `its base class ${thing.name} is not written out` };
    if ((thing.kind !== 'class' && thing.kind !== 'function') || hasInjectList(thing))
      return { kind: 'skipped' };
    const [node, scope, generics] = inside(type);
    if (thing.kind === 'function') {
      const statements: SyntaxNode[] =
        node.type === 'TSDeclareFunction' ? (thing.code as Code).scope.node.body : [];
      const overloads = statements
        .map((each) => each.declaration ?? each)
        .filter((each) => each.type === node.type && each.id?.name === node.id?.name);
      return overloads.length > 1
        ? OVERLOADED
        : signatureAt(node, (thing.code as Code).scope, generics);
    }
    const constructors: SyntaxNode[] = node.body.body.filter(
      (each: SyntaxNode) => each.kind === 'constructor',
    );
    if (constructors.filter(({ value }) => !value.body).length > 1) return OVERLOADED;
    if (constructors[0] && !forwards(constructors[0].value))
      return signatureAt(constructors[0].value, scope, generics);
  }
  return { kind: 'known', parameters: [], hasRest: false };
}
