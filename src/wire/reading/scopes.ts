/** What each part of a file declares, and what the file exports. No other file is looked at. */

import { isFunctionNode, keyOf, nodesOf, type SyntaxNode, unwrapped } from '../../plugin/syntax.js';
import type { SourceFile } from './project.js';

export type Meaning = 'value' | 'type';

/** An export of another module. `*` is the namespace, and `=` what `require` gives. */
export interface Imported {
  specifier: string;
  name: string;
}

export interface Binding {
  name: string;
  /** The declaration, the declarator, the parameter or the import's specifier. */
  node: SyntaxNode;
  scope: Scope;
  isParameter?: boolean;
  /** For a name in a pattern: the key that it takes, or `''` if that is not a plain one. */
  key?: string | undefined;
  from?: Imported | undefined;
  /** The statement that imports it. */
  statement?: SyntaxNode;
}

export interface Scope {
  file: SourceFile;
  node: SyntaxNode;
  parent: Scope | undefined;
  value: Map<string, Binding>;
  type: Map<string, Binding>;
  /** A namespace may share its name with a class or a function. */
  namespaces: Map<string, Binding>;
}

/** An expression or a type, and where its names are looked up. */
export interface Code {
  node: SyntaxNode;
  scope: Scope;
}

export const nameIn = (node: SyntaxNode): string => node.name ?? node.value;

/** The specifier, if this is a call of `require`. */
export const requiredBy = (node: SyntaxNode | undefined): string | undefined =>
  node?.type === 'CallExpression' &&
  node.callee.name === 'require' &&
  typeof node.arguments[0]?.value === 'string'
    ? node.arguments[0].value
    : undefined;

/** A parameter without its modifiers and its default. */
export function patternOf(parameter: SyntaxNode): SyntaxNode {
  const inner = parameter.parameter ?? parameter;
  return inner.type === 'AssignmentPattern' ? inner.left : inner;
}

const DECLARES: Record<string, Meaning[]> = {
  ClassDeclaration: ['value', 'type'],
  TSEnumDeclaration: ['value', 'type'],
  FunctionDeclaration: ['value'],
  TSDeclareFunction: ['value'],
  TSInterfaceDeclaration: ['type'],
  TSTypeAliasDeclaration: ['type'],
};

function bindingsIn(pattern: SyntaxNode): [name: string, key?: string][] {
  if (pattern.type === 'Identifier') return [[pattern.name]];
  const parts: SyntaxNode[] = pattern.properties ??
    pattern.elements ?? [pattern.argument ?? pattern.left];
  return parts
    .filter(Boolean)
    .flatMap((part) =>
      bindingsIn(part.type === 'Property' ? part.value : part).map(([name]): [string, string] => [
        name,
        (part.value?.type === 'Identifier' && keyOf(part)) || '',
      ]),
    );
}

/** Adds what a statement declares to a scope, and gives the names. */
function declare(scope: Scope, statement: SyntaxNode): string[] {
  const node: SyntaxNode = statement.declaration ?? statement;
  const names: string[] = [];
  function add(meanings: Meaning[], name: string, more: Partial<Binding> = {}): void {
    const binding = { name, node, scope, ...more };
    names.push(name);
    // An interface only adds to a class of its name, and the first overload stands for a function.
    for (const meaning of meanings) {
      if (!scope[meaning].has(name) || node.type === 'ClassDeclaration')
        scope[meaning].set(name, binding);
    }
  }
  const both: Meaning[] = ['value', 'type'];
  if (node.type === 'ImportDeclaration') {
    for (const each of node.specifiers) {
      const name = each.imported
        ? nameIn(each.imported)
        : each.type === 'ImportDefaultSpecifier'
          ? 'default'
          : '*';
      add(both, each.local.name, {
        node: each,
        statement,
        from: { specifier: node.source.value, name },
      });
    }
  } else if (node.type === 'TSImportEqualsDeclaration') {
    const specifier = node.moduleReference.expression?.value;
    add(both, node.id.name, { statement, from: specifier && { specifier, name: '=' } });
  } else if (node.type === 'VariableDeclaration') {
    for (const each of node.declarations) {
      const specifier = requiredBy(unwrapped(each.init));
      for (const [name, key] of bindingsIn(each.id)) {
        const from =
          specifier === undefined || key === '' ? undefined : { specifier, name: key ?? '=' };
        add(['value'], name, { node: each, key, statement, from });
      }
    }
  } else if (node.type === 'TSModuleDeclaration' && node.id.name) {
    scope.namespaces.set(node.id.name, { name: node.id.name, node, scope });
    names.push(node.id.name);
  } else if (node.id && DECLARES[node.type]) add(DECLARES[node.type] as Meaning[], node.id.name);
  return names;
}

const OPENS_SCOPE =
  /^(Program|BlockStatement|StaticBlock|TSModuleBlock|SwitchStatement|CatchClause|For\w*Statement|Class(Declaration|Expression))$/;

const scopes = new WeakMap<SyntaxNode, Scope>();

function create(node: SyntaxNode, file: SourceFile, parent?: Scope): Scope {
  let scope = scopes.get(node);
  if (scope) return scope;
  scope = { file, node, parent, value: new Map(), type: new Map(), namespaces: new Map() };
  scopes.set(node, scope);
  for (const each of node.typeParameters?.params ?? [])
    scope.type.set(each.name.name, { name: each.name.name, node: each, scope });
  for (const parameter of node.params ?? (node.param ? [node.param] : [])) {
    for (const [name, key] of bindingsIn(patternOf(parameter)))
      scope.value.set(name, { name, node: patternOf(parameter), scope, key, isParameter: true });
  }
  const statements = Array.isArray(node.body)
    ? node.body
    : (node.cases?.flatMap((each: SyntaxNode) => each.consequent) ?? [node.init ?? node.left]);
  for (const statement of statements) if (statement) declare(scope, statement);
  return scope;
}

export const topScope = (file: SourceFile): Scope => create(file.program, file);

/** The scope inside a node, which is `outer` itself unless the node declares something. */
export const scopeIn = (node: SyntaxNode, outer: Scope): Scope =>
  node.params || node.typeParameters || OPENS_SCOPE.test(node.type)
    ? create(node, outer.file, outer)
    : outer;

export function lookUp(name: string, from: Scope, meaning: Meaning): Binding | undefined {
  for (let scope: Scope | undefined = from; scope; scope = scope.parent) {
    const binding = scope[meaning].get(name) ?? scope.namespaces.get(name);
    if (binding) return binding;
  }
  return undefined;
}

/** Whether code in `inner` runs only when a function is called that `outer` encloses. */
export function isDeferred(inner: Scope, outer?: Scope): boolean {
  for (let scope: Scope | undefined = inner; scope && scope !== outer; scope = scope.parent) {
    if (isFunctionNode(scope.node)) return true;
  }
  return false;
}

/** What a function returns, leaving out the functions inside it. */
export function resultsOf({ node, scope }: Code): Code[] {
  const inner = scopeIn(node, scope);
  if (node.body?.type !== 'BlockStatement')
    return node.body ? [{ node: node.body, scope: inner }] : [];
  return node.body.body
    .filter((each: SyntaxNode) => each.type === 'ReturnStatement' && each.argument)
    .map((each: SyntaxNode) => ({ node: each.argument, scope: scopeIn(node.body, inner) }));
}

export interface Export {
  /** A name of the file's own, or an expression. */
  local?: SyntaxNode;
  from?: Imported;
  typeOnly?: boolean;
}

export interface Exports {
  named: Map<string, Export[]>;
  stars: { specifier: string; typeOnly?: boolean }[];
  /** The names that are assigned a `$inject` or `inject` list. */
  annotated: Set<string>;
}

/** `a.b.c` as text, if that is all that the expression is. */
function pathOf(node: SyntaxNode): string {
  if (node.type !== 'MemberExpression') return node.name ?? '?';
  return `${pathOf(node.object)}.${node.computed ? node.property.value : node.property.name}`;
}

const allExports = new WeakMap<SourceFile, Exports>();

export function exportsOf(file: SourceFile): Exports {
  const known = allExports.get(file);
  if (known) return known;
  const exports: Exports = { named: new Map(), stars: [], annotated: new Set() };
  allExports.set(file, exports);
  const add = (name: string, entry: Export): unknown =>
    exports.named.set(name, [...(exports.named.get(name) ?? []), entry]);

  function assign(target: string, value: SyntaxNode): void {
    const [, name] = /^(?:module\.)?exports\.([^.]+)$/.exec(target) ?? [];
    if (name) add(name, { local: value });
    else if (/^[^.]+\.\$?inject$/.test(target))
      exports.annotated.add(target.split('.')[0] as string);
    else if (target === 'module.exports' && value.type !== 'ObjectExpression')
      add('=', { local: value });
    else if (target === 'module.exports') {
      for (const property of value.properties) {
        const [specifier, key] = [requiredBy(property.argument), keyOf(property)];
        if (specifier) exports.stars.push({ specifier });
        else if (key) add(key, { local: property.value });
      }
    }
  }

  for (const statement of file.program.body) {
    const { type, declaration, source, exported, expression } = statement;
    const typeOnly = statement.exportKind === 'type';
    if (type === 'ExportDefaultDeclaration')
      add('default', { local: declaration.id ?? declaration });
    else if (type === 'TSExportAssignment') assign('module.exports', expression);
    else if (type === 'ExportAllDeclaration' && !exported)
      exports.stars.push({ specifier: source.value, typeOnly });
    else if (type === 'ExportAllDeclaration')
      add(nameIn(exported), { from: { specifier: source.value, name: '*' }, typeOnly });
    else if (type === 'ExportNamedDeclaration') {
      const scratch = create({ type: 'Nothing', start: 0, end: 0 }, file);
      for (const name of declaration ? declare(scratch, statement) : [])
        add(name, { local: { type: 'Identifier', name, start: 0, end: 0 } });
      for (const each of statement.specifiers) {
        const where = source
          ? { from: { specifier: source.value, name: nameIn(each.local) } }
          : { local: each.local };
        add(nameIn(each.exported), { ...where, typeOnly: typeOnly || each.exportKind === 'type' });
      }
    }
    const targets: string[] = [];
    let value: SyntaxNode | undefined = expression;
    for (; value?.type === 'AssignmentExpression'; value = value.right)
      targets.push(pathOf(value.left));
    for (const target of targets) assign(target, value as SyntaxNode);
  }
  return exports;
}

/** How often each name is mentioned in some code, other than as the key of a property. */
export function mentionsIn(root: SyntaxNode): Map<string, number> {
  const keys = new Set<SyntaxNode>();
  const counts = new Map<string, number>();
  for (const node of nodesOf(root)) {
    if (!node.computed)
      keys.add(
        node.key ??
          node.property ??
          node.imported ??
          node.qualifier ??
          (node.type === 'TSQualifiedName' && node.right),
      );
    if (/^(JSX)?Identifier$/.test(node.type) && !keys.has(node))
      counts.set(node.name, (counts.get(node.name) ?? 0) + 1);
  }
  return counts;
}
