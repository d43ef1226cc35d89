/** Lexical scopes: which names each part of a file declares. No other file is read. */

import { memoized } from './collections.js';
import type { SourceFile } from './project.js';
import {
  type Ast,
  declaredBy,
  type FunctionNode,
  identifierIn,
  isClassNode,
  isFunctionNode,
  keyOf,
  type Node,
  nameIn,
  patternOf,
  requiredBy,
  unwrapped,
} from './syntax.js';
import type { Thing } from './things.js';

/** TypeScript keeps values and types apart, so one name can have a different meaning as each. */
export type Meaning = 'value' | 'type';

/**
 * An export of another module. The name `*` means the namespace, and `=` the result of `require`.
 */
export interface Imported {
  specifier: string;
  name: string;
}

/** One declared name in a scope, such as `db` in `const db = …`. Not a container's binding. */
export interface Binding {
  name: string;
  /** The declaration, the declarator, the parameter or the import's specifier. */
  node: Node;
  scope: Scope;
  isParameter?: boolean;
  /** The name has several declarations, such as overloads or a class and an interface. */
  isMerged?: boolean;
  /**
   * For a destructured name, its key: `a` in `const { a: b } = c`. `''` if it is not a plain key.
   */
  key?: string | undefined;
  from?: Imported | undefined;
  /** The import statement or variable declaration that contains `node`. */
  statement?: Node | undefined;
  /** The cache of `thingOf`. */
  things: Partial<Record<Meaning, Thing | undefined>>;
}

export interface Scope {
  file: SourceFile;
  node: Node;
  parent: Scope | undefined;
  value: Map<string, Binding>;
  type: Map<string, Binding>;
  /** A namespace may share its name with a class or a function. */
  namespaces: Map<string, Binding>;
}

/**
 * A syntax node, such as an expression or a type, with the scope in which its names are looked up.
 */
export interface Code<N extends Node = Node> {
  node: N;
  scope: Scope;
}

export const isTypeOnly = ({ node, statement }: Binding): boolean =>
  [node, statement].some((each) => each && 'importKind' in each && each.importKind === 'type');

function namesIn(pattern: Node | null): string[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern.name];
    case 'ObjectPattern':
      return pattern.properties.flatMap(namesIn);
    case 'ArrayPattern':
      return pattern.elements.flatMap(namesIn);
    case 'Property':
      return namesIn(pattern.value);
    case 'RestElement':
      return namesIn(pattern.argument);
    case 'AssignmentPattern':
      return namesIn(pattern.left);
    default:
      return [];
  }
}

function keyedNamesIn(pattern: Node): [name: string, key?: string][] {
  if (pattern.type === 'Identifier') return [[pattern.name]];
  const parts: Node[] = pattern.type === 'ObjectPattern' ? pattern.properties : [pattern];
  return parts.flatMap((part) => {
    const isPlain = part.type === 'Property' && part.value.type === 'Identifier';
    return namesIn(part).map((name): [string, string] => [name, (isPlain && keyOf(part)) || '']);
  });
}

function importedName(specifier: Ast.ImportDeclarationSpecifier): string {
  if (specifier.type === 'ImportSpecifier') return nameIn(specifier.imported);
  return specifier.type === 'ImportDefaultSpecifier' ? 'default' : '*';
}

type Declared = Omit<Binding, 'scope' | 'things'> & { as: (Meaning | 'namespaces')[] };

function variablesIn(statement: Ast.VariableDeclaration): Declared[] {
  return statement.declarations.flatMap((node) => {
    const specifier = node.init ? requiredBy(unwrapped(node.init)) : undefined;
    return keyedNamesIn(node.id).map(([name, key]): Declared => {
      const from =
        specifier === undefined || key === '' ? undefined : { specifier, name: key ?? '=' };
      return { as: ['value'], name, node, key, statement, from };
    });
  });
}

export function declarationsIn(statement: Node): Declared[] {
  const node = declaredBy(statement);
  const name = 'id' in node ? identifierIn(node.id) : undefined;
  const declares = (...as: Declared['as']): Declared[] => (name ? [{ as, name, node }] : []);
  switch (node.type) {
    case 'ImportDeclaration':
      return node.specifiers.map((each) => ({
        as: ['value', 'type'],
        name: each.local.name,
        node: each,
        statement,
        from: { specifier: node.source.value, name: importedName(each) },
      }));
    case 'TSImportEqualsDeclaration': {
      const { moduleReference: source } = node;
      const from =
        source.type === 'TSExternalModuleReference'
          ? { specifier: source.expression.value, name: '=' }
          : undefined;
      return [{ as: ['value', 'type'], name: node.id.name, node, statement, from }];
    }
    case 'VariableDeclaration':
      return variablesIn(node);
    case 'ClassDeclaration':
    case 'TSEnumDeclaration':
      return declares('value', 'type');
    case 'FunctionDeclaration':
    case 'TSDeclareFunction':
      return declares('value');
    case 'TSInterfaceDeclaration':
    case 'TSTypeAliasDeclaration':
      return declares('type');
    case 'TSModuleDeclaration':
      return declares('namespaces');
    default:
      return [];
  }
}

function declare(scope: Scope, declared: Declared): void {
  const { as, name, node, isParameter = false, key, from, statement } = declared;
  const binding: Binding = { name, node, scope, isParameter, key, from, statement, things: {} };
  for (const meaning of as) {
    const earlier = scope[meaning].get(binding.name);
    // A class wins over an interface of the same name. Otherwise the first declaration or overload
    // wins.
    const kept = earlier && !isClassNode(binding.node) ? earlier : binding;
    if (earlier) kept.isMerged = true;
    scope[meaning].set(binding.name, kept);
  }
}

/**
 * The statements that can declare names in the scope of `node`. `undefined` if it is not a block.
 */
function statementsOf(node: Node): Node[] | undefined {
  switch (node.type) {
    case 'Program':
    case 'BlockStatement':
    case 'StaticBlock':
    case 'TSModuleBlock':
      return node.body;
    case 'SwitchStatement':
      return node.cases.flatMap((each) => each.consequent);
    case 'ForStatement':
      return node.init ? [node.init] : [];
    case 'ForInStatement':
    case 'ForOfStatement':
      return [node.left];
    default:
      return undefined;
  }
}

function parametersOf(node: Node): Ast.ParamPattern[] | undefined {
  if (node.type === 'CatchClause') return node.param ? [node.param] : [];
  const isList =
    node.type === 'TSTypeParameterDeclaration' || node.type === 'TSTypeParameterInstantiation';
  return 'params' in node && !isList ? node.params : undefined;
}

const typeParametersOf = (node: Node): Ast.TSTypeParameter[] | undefined =>
  'typeParameters' in node ? node.typeParameters?.params : undefined;

const scopesOf = memoized((_file: SourceFile) => new Map<Node, Scope>());

function scopeFor(node: Node, file: SourceFile, parent?: Scope): Scope {
  const scopes = scopesOf(file);
  const known = scopes.get(node);
  if (known) return known;
  const scope = { file, node, parent, value: new Map(), type: new Map(), namespaces: new Map() };
  scopes.set(node, scope);
  for (const each of typeParametersOf(node) ?? [])
    declare(scope, { as: ['type'], name: each.name.name, node: each });
  for (const pattern of parametersOf(node)?.map(patternOf) ?? []) {
    for (const [name, key] of keyedNamesIn(pattern))
      declare(scope, { as: ['value'], name, node: pattern, key, isParameter: true });
  }
  for (const each of statementsOf(node)?.flatMap(declarationsIn) ?? []) declare(scope, each);
  return scope;
}

export const topScope = (file: SourceFile): Scope => scopeFor(file.program, file);

/** The scope inside a node, which is `outer` itself unless the node declares something. */
export function scopeIn(node: Node, outer: Scope): Scope {
  const declares = statementsOf(node) ?? parametersOf(node) ?? typeParametersOf(node);
  return declares || isClassNode(node) ? scopeFor(node, outer.file, outer) : outer;
}

export function lookUp(name: string, from: Scope, meaning: Meaning): Binding | undefined {
  for (let scope: Scope | undefined = from; scope; scope = scope.parent) {
    const binding = scope[meaning].get(name) ?? scope.namespaces.get(name);
    if (binding) return binding;
  }
  return undefined;
}

/** The nearest scope around some code whose node passes a test. */
export function enclosing<N extends Node>(
  from: Scope,
  test: (node: Node) => node is N,
): (Scope & { node: N }) | undefined {
  let scope: Scope | undefined = from;
  while (scope && !test(scope.node)) scope = scope.parent;
  return scope as (Scope & { node: N }) | undefined;
}

/**
 * Whether `inner` is in a function nested in `outer`, so that its code runs only on a later call.
 */
export const isDeferred = (inner: Scope, outer: Scope): boolean =>
  enclosing(inner, isFunctionNode) !== enclosing(outer, isFunctionNode);

/** The expressions that a function returns. A `return` inside a nested block is not included. */
export function resultsOf({ node, scope }: Code<FunctionNode>): Code[] {
  const { body } = node;
  const inner = scopeIn(node, scope);
  if (body?.type !== 'BlockStatement') return body ? [{ node: body, scope: inner }] : [];
  return body.body.flatMap((each) =>
    each.type === 'ReturnStatement' && each.argument
      ? { node: each.argument, scope: scopeIn(body, inner) }
      : [],
  );
}
