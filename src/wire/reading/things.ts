/** Follows names through imports, barrels, aliases and objects, to the one thing that they mean. */

import { isBuiltin } from 'node:module';
import { keyOf, type SyntaxNode, unwrapped } from '../../plugin/syntax.js';
import type { Project, SourceFile } from './project.js';
import {
  type Binding,
  type Code,
  type Export,
  exportsOf,
  type Imported,
  lookUp,
  type Meaning,
  requiredBy,
  type Scope,
  scopeIn,
  topScope,
} from './scopes.js';

/** Two names mean the same exactly if they lead to the same `Thing`. */
export interface Thing {
  id: number;
  /**
   * `library` is from this package. `builtin` is a global or from one of the runtime's modules, and `missing`
   * from a module that cannot be found. `other` is any other value.
   */
  kind:
    | 'class'
    | 'function'
    | 'object'
    | 'interface'
    | 'alias'
    | 'generic'
    | 'string'
    | 'module'
    | 'namespace'
    | 'library'
    | 'builtin'
    | 'missing'
    | 'other';
  /** For a string, its text. */
  name: string;
  code?: Code | undefined;
  /** Its declared type, if it is a variable, a parameter or a field. */
  annotation?: Code | undefined;
  binding?: Binding | undefined;
  /** The object, class or namespace that has it under its name. */
  holder?: Thing | undefined;
  /** The imports by which files have reached it. */
  routes: (Imported & { path: string | undefined })[];
}

const KINDS: [RegExp, Thing['kind']][] = [
  [/^Class/, 'class'],
  [/Function(Expression|Declaration)?$/, 'function'],
  [/^(ObjectExpression|TSEnumDeclaration)$/, 'object'],
  [/^TSInterface/, 'interface'],
  [/^TSTypeAlias/, 'alias'],
  [/^TSTypeParameter$/, 'generic'],
  [/^TSModuleDeclaration$/, 'namespace'],
];

let count = 0;
const things = new WeakMap<object, Map<string, Thing>>();

/** The one thing for a key, made on first use. */
function once(owner: object, key: string, fields: Omit<Thing, 'id' | 'routes'>): Thing {
  const known = things.get(owner) ?? new Map<string, Thing>();
  if (!known.has(key)) things.set(owner, known.set(key, { id: ++count, routes: [], ...fields }));
  return known.get(key) as Thing;
}

export const stringThing = (project: Project, name: string): Thing =>
  once(project, `'${name}`, { kind: 'string', name });

export const libraryThing = (project: Project, name: string): Thing =>
  once(project, `:${name}`, { kind: 'library', name });

export const isLibrary = (specifier: string): boolean => /^fluent-di($|\/)/.test(specifier);

/** What is being followed now. Meeting one of these again is a circle, which leads nowhere. */
const following = new Set<object>();

export function guarded<T>(step: object, follow: () => T): T | undefined {
  if (following.has(step)) return undefined;
  following.add(step);
  try {
    return follow();
  } finally {
    following.delete(step);
  }
}

/** What a declaration or an initial value comes to. Unless that is only another name, it is new here. */
function defined(
  owner: SyntaxNode,
  scope: Scope,
  value: SyntaxNode | undefined,
  fields: Partial<Thing>,
): Thing {
  let node = unwrapped(value);
  if (
    node?.type === 'CallExpression' &&
    node.callee.object?.name === 'Object' &&
    node.callee.property.name === 'freeze'
  )
    node = unwrapped(node.arguments[0]);
  const kind = KINDS.find(([pattern]) => node && pattern.test(node.type))?.[1];
  const other = node && !kind && guarded(owner, () => thingAt({ node, scope }));
  if (other && !(fields.annotation && other.kind === 'builtin')) return other;
  const code = node && { node, scope };
  return once(owner, fields.name ?? '', {
    kind: kind ?? 'other',
    name: node?.id?.name ?? '',
    code,
    ...fields,
  });
}

const annotationOf = (node: SyntaxNode, scope: Scope): Code | undefined =>
  node.typeAnnotation ? { node: node.typeAnnotation.typeAnnotation, scope } : undefined;

export function thingOf(binding: Binding, meaning: Meaning): Thing | undefined {
  const { name, node, scope, from, key } = binding;
  if (from) return imported(scope.file, from, meaning);
  if (node.type === 'TSImportEqualsDeclaration')
    return guarded(node, () => thingAt({ node: node.moduleReference, scope }, meaning));
  const space =
    scope.node.type === 'TSModuleBlock' &&
    [...(scope.parent as Scope).namespaces.values()].find((each) => each.node.body === scope.node);
  const fields = { name, binding, holder: space ? thingOf(space, 'value') : undefined };
  if (key && node.init) {
    const member = memberOf(
      guarded(node, () => thingAt({ node: node.init, scope })),
      key,
      meaning,
    );
    if (member) return member;
  }
  // What a `let` names may change.
  const mayChange = binding.statement?.kind === 'let' && node.init?.type === 'Identifier';
  if (key !== undefined || mayChange) return defined(node, scope, undefined, fields);
  if (binding.isParameter)
    return defined(node, scope, undefined, { ...fields, annotation: annotationOf(node, scope) });
  if (node.type !== 'VariableDeclarator') return defined(node, scope, node, fields);
  return defined(node, scope, node.init ?? undefined, {
    ...fields,
    annotation: annotationOf(node.id, scope),
  });
}

/** The members of an object, a class, an enum or an object type, by key. */
const memberLists = new WeakMap<SyntaxNode, Map<string | undefined, SyntaxNode>>();

function membersIn(node: SyntaxNode): Map<string | undefined, SyntaxNode> {
  let members = memberLists.get(node);
  if (!members) {
    const all: SyntaxNode[] =
      node.properties ??
      node.members ??
      node.body?.members ??
      node.body?.body?.filter?.((each: SyntaxNode) => each.static) ??
      [];
    members = new Map(all.map((each) => [each.id?.name ?? keyOf(each), each]));
    memberLists.set(node, members);
  }
  return members;
}

export function memberOf(
  holder: Thing | undefined,
  name: string,
  meaning: Meaning,
): Thing | undefined {
  if (!holder) return undefined;
  const { kind, binding } = holder;
  const code = holder.code ?? holder.annotation;
  if (kind === 'builtin' || kind === 'missing') return once(holder, name, { kind, name, holder });
  if (!code) return undefined;
  const { node, scope } = code;
  if (kind === 'module') return imported(scope.file, { specifier: holder.name, name }, meaning);
  const space = binding?.scope.namespaces.get(binding.name)?.node.body;
  const inner = space && scopeIn(space, scope);
  const found = inner && (inner[meaning].get(name) ?? inner.namespaces.get(name));
  if (found) return thingOf(found, meaning);
  const member = membersIn(node).get(name);
  if (member) {
    const value =
      member.value ??
      (typeof member.initializer?.value === 'string' ? member.initializer : undefined);
    return defined(member, scope, value, { name, holder, annotation: annotationOf(member, scope) });
  }
  for (const { argument } of node.properties?.filter((each: SyntaxNode) => each.argument) ?? []) {
    const spread = guarded(argument, () =>
      memberOf(thingAt({ node: argument, scope }), name, meaning),
    );
    if (spread) return spread;
  }
  return undefined;
}

/** What an expression, or the name of a type, stands for. */
export function thingAt(
  { node: outer, scope }: Code,
  meaning: Meaning = 'value',
): Thing | undefined {
  const node = unwrapped(outer) as SyntaxNode;
  const { project } = scope.file;
  const specifier = requiredBy(node);
  if (specifier !== undefined) return imported(scope.file, { specifier, name: '=' }, meaning);
  switch (node.type) {
    case 'Identifier': {
      const binding = lookUp(node.name, scope, meaning);
      return binding
        ? thingOf(binding, meaning)
        : once(project, node.name, { kind: 'builtin', name: node.name });
    }
    case 'Literal':
      return typeof node.value === 'string' ? stringThing(project, node.value) : undefined;
    case 'TemplateLiteral':
      return node.expressions.length
        ? undefined
        : stringThing(project, node.quasis[0].value.cooked);
    case 'TSQualifiedName':
      return memberOf(thingAt({ node: node.left, scope }, meaning), node.right.name, meaning);
    case 'MemberExpression': {
      const key = node.computed ? node.property.value : node.property.name;
      return typeof key === 'string'
        ? memberOf(thingAt({ node: node.object, scope }), key, meaning)
        : undefined;
    }
    case 'ClassExpression':
      return defined(node, scope, node, {});
    default:
      return undefined;
  }
}

/** What a module gives under a name. It is read only if a name in it is asked for. */
export function imported(file: SourceFile, from: Imported, meaning: Meaning): Thing | undefined {
  const { specifier, name } = from;
  const { project } = file;
  const isWhole = name === '*' || name === '=';
  const whole = (): Thing =>
    once(file, specifier, {
      kind: 'module',
      name: specifier,
      code: { node: file.program, scope: topScope(file) },
    });
  const path = isLibrary(specifier) ? undefined : project.locate(file.path, specifier);
  let thing: Thing | undefined;
  if (path && name !== '*') thing = exported(project.read(path), name, meaning);
  if (isWhole || (name === 'default' && !thing)) thing ??= whole();
  else if (isLibrary(specifier)) thing = libraryThing(project, name);
  else if (!path) {
    const kind = specifier.startsWith('node:') || isBuiltin(specifier) ? 'builtin' : 'missing';
    thing = once(project, `${specifier.replace('node:', '')}\0${name}`, { kind, name });
  }
  if (
    thing &&
    (specifier[0] !== '.' || thing.routes.length < MAX_ROUTES) &&
    !thing.routes.some((route) => route.specifier === specifier)
  )
    thing.routes.push({ ...from, path });
  return thing;
}

/** A logger may be imported by thousands of files, in only a few ways. */
const MAX_ROUTES = 20;

function fromEntry(
  file: SourceFile,
  entry: Export,
  name: string,
  meaning: Meaning,
): Thing | undefined {
  const { local, from, typeOnly } = entry;
  if (typeOnly && meaning === 'value') return undefined;
  if (from) return guarded(entry, () => imported(file, from, meaning));
  const [node, scope] = [local as SyntaxNode, topScope(file)];
  if (node.type !== 'Identifier')
    return defined(node, scope, node, /^(=|default)$/.test(name) ? {} : { name });
  // In JavaScript, a variable that holds a class is a type as well.
  const binding =
    lookUp(node.name, scope, meaning) ??
    (/\.[cm]?jsx?$/.test(file.path) ? lookUp(node.name, scope, 'value') : undefined);
  return binding && guarded(entry, () => thingOf(binding, meaning));
}

function ownExport(file: SourceFile, name: string, meaning: Meaning): Thing | undefined {
  for (const entry of exportsOf(file).named.get(name) ?? []) {
    const thing = fromEntry(file, entry, name, meaning);
    if (thing) return thing;
  }
  return undefined;
}

/** The files behind a barrel's stars. They are read one by one, until the name that is asked for turns up. */
interface Barrel {
  unread: { from: SourceFile; specifier: string; typeOnly?: boolean | undefined }[];
  seen: Set<string>;
  byName: Map<string, [file: SourceFile, typeOnly: boolean][]>;
}

const barrels = new WeakMap<SourceFile, Barrel>();

function throughStars(file: SourceFile, name: string, meaning: Meaning): Thing | undefined {
  const starsOf = (from: SourceFile, typeOnly?: boolean): Barrel['unread'] =>
    exportsOf(from)
      .stars.map((star) => ({
        from,
        specifier: star.specifier,
        typeOnly: typeOnly || star.typeOnly,
      }))
      .reverse();
  const barrel: Barrel = barrels.get(file) ?? {
    unread: starsOf(file),
    seen: new Set([file.path]),
    byName: new Map(),
  };
  barrels.set(file, barrel);
  for (let tried = 0; ; ) {
    const [source, typeOnly] = barrel.byName.get(name)?.[tried] ?? [];
    if (source) {
      tried++;
      const thing = typeOnly && meaning === 'value' ? undefined : ownExport(source, name, meaning);
      if (thing) return thing;
      continue;
    }
    const next = barrel.unread.pop();
    if (!next) return barrel.seen.has('fluent-di') ? libraryThing(file.project, name) : undefined;
    const path = isLibrary(next.specifier)
      ? undefined
      : file.project.locate(next.from.path, next.specifier);
    if (isLibrary(next.specifier)) barrel.seen.add('fluent-di');
    if (!path || barrel.seen.has(path)) continue;
    barrel.seen.add(path);
    const read = file.project.read(path);
    for (const each of exportsOf(read).named.keys())
      barrel.byName.set(each, [...(barrel.byName.get(each) ?? []), [read, !!next.typeOnly]]);
    for (const star of starsOf(read, next.typeOnly)) barrel.unread.push(star);
  }
}

export function exported(file: SourceFile, name: string, meaning: Meaning): Thing | undefined {
  const own = ownExport(file, name, meaning);
  if (own || name === '=') return own;
  const whole = ownExport(file, '=', meaning);
  if (name === 'default') return whole;
  return whole
    ? guarded(whole, () => memberOf(whole, name, meaning))
    : throughStars(file, name, meaning);
}
