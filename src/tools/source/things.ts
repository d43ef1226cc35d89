/**
 * Resolves a name to its declaration, through imports, barrel files, aliases and object members.
 */

import { isBuiltin } from 'node:module';
import { guarded, memoized } from './collections.js';
import { barrelOf, type Export, exportsOf, libraryOf } from './exports.js';
import { DECLARATIONS, isTypeScript } from './files.js';
import { locate, type Project, type SourceFile } from './project.js';
import {
  type Binding,
  type Code,
  type Imported,
  isTypeOnly,
  lookUp,
  type Meaning,
  type Scope,
  scopeIn,
  topScope,
} from './scopes.js';
import {
  annotationOf,
  identifierIn,
  isClassNode,
  isFunctionNode,
  isMethodCall,
  keyOf,
  methodOf,
  type Node,
  requiredBy,
  stringIn,
  unwrapped,
} from './syntax.js';

/**
 * The class, function, type or value that a name finally refers to. After
 * `import { Db as Store } from './db'` and `const Alias = Store`, the names `Db`, `Store` and
 * `Alias` all lead to one `Thing` object. So things can be compared with `===`.
 */
export interface Thing {
  id: number;
  /**
   * `library` is an export of fluent-di or of another container. `builtin` is a global or comes
   * from a built-in module. `missing` comes from a module that cannot be found. `alias` is a type
   * alias, `generic` a type parameter, and `other` any other value.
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
  /** The declared name. For a string, its text. */
  name: string;
  /** For an export of a container library: that package. */
  library?: string | undefined;
  code?: Code | undefined;
  /** The type annotation of a variable, a parameter or a field. */
  annotation?: Code | undefined;
  binding?: Binding | undefined;
  /** The object, class or namespace that this is a member of: `TYPES` for `TYPES.Db`. */
  holder?: Thing | undefined;
  /** The imports that have been seen to lead to this thing. */
  routes: (Imported & { path: string | undefined })[];
}

/** The file that declares a thing. */
export const homeOf = ({ binding, code }: Thing): SourceFile | undefined =>
  (binding?.scope ?? code?.scope)?.file;

function kindOf(node: Node | undefined): Thing['kind'] | undefined {
  if (isClassNode(node)) return 'class';
  if (isFunctionNode(node)) return 'function';
  switch (node?.type) {
    case 'ObjectExpression':
    case 'TSEnumDeclaration':
      return 'object';
    case 'TSInterfaceDeclaration':
      return 'interface';
    case 'TSTypeAliasDeclaration':
      return 'alias';
    case 'TSTypeParameter':
      return 'generic';
    case 'TSModuleDeclaration':
      return 'namespace';
    default:
      return undefined;
  }
}

let count = 0;
const thingsOf = memoized((_owner: object) => new Map<string, Thing>());

type Fields = Omit<Thing, 'id' | 'routes'>;

/** Returns the `Thing` that `owner` has under `key`, and creates it from `fields` on first use. */
export function once(owner: Project | SourceFile | Thing, key: string, fields: Fields): Thing {
  const known = thingsOf(owner);
  if (!known.has(key)) known.set(key, { id: ++count, routes: [], ...fields });
  return known.get(key) as Thing;
}

/** Like `once`, for a `Thing` that is identified by a place in the source and a key. */
export const onceAt = ({ node, scope }: Code, key: string, fields: Fields): Thing =>
  once(scope.file, `${node.start} ${node.end} ${key}`, fields);

export const stringThing = (project: Project, name: string): Thing =>
  once(project, `'${name}`, { kind: 'string', name });

export const globalThing = (project: Project, name: string): Thing =>
  once(project, name, { kind: 'builtin', name });

/**
 * The `Thing` for an export of a container library. A name means the same in every entry of
 * fluent-di, except for the resolvers of `fluent-di/lite`.
 */
export function libraryThing(project: Project, name: string, specifier = 'fluent-di'): Thing {
  const isSmall = specifier === 'fluent-di/lite' && /Resolver$/.test(name);
  const library = isSmall ? specifier : libraryOf(specifier);
  return once(project, `${library}:${name}`, { kind: 'library', name, library });
}

/** The name under which fluent-di exports `thing`, or `''` if it is not one of our exports. */
export const ownExportOf = (thing: Thing | undefined): string =>
  thing?.library?.startsWith('fluent-di') ? thing.name : '';

function unfrozen(value: Node): Node {
  const node = unwrapped(value);
  const isFreeze =
    isMethodCall(node) &&
    identifierIn(node.callee.object) === 'Object' &&
    methodOf(node) === 'freeze';
  return isFreeze && node.arguments[0] ? unwrapped(node.arguments[0]) : node;
}

/**
 * Follows `const Pool: typeof pg.Pool` to the class. A declaration file has no values, so this is
 * how it gives a class a second name.
 */
function classHandedOn({ node, scope }: Code): Thing | undefined {
  if (node.type !== 'TSTypeQuery' || !DECLARATIONS.test(scope.file.path)) return undefined;
  const thing = thingAt({ node: node.exprName, scope });
  return thing?.kind === 'class' ? thing : undefined;
}

/**
 * The `Thing` for a declaration with the given value. If the value only refers to another thing, as
 * in `const A = B`, the result is that thing. Otherwise a new one is created.
 */
function defined(
  { node: owner, scope }: Code,
  value: Node | null | undefined,
  fields: Partial<Thing>,
): Thing {
  const handedOn =
    fields.annotation && guarded(owner, () => classHandedOn(fields.annotation as Code));
  if (handedOn) return handedOn;
  const node = value ? unfrozen(value) : undefined;
  const kind = kindOf(node);
  const other = node && !kind && guarded(owner, () => thingAt({ node, scope }));
  if (other && !(fields.annotation && other.kind === 'builtin')) return other;
  return onceAt({ node: owner, scope }, fields.name ?? '', {
    kind: kind ?? 'other',
    name: (node && 'id' in node && identifierIn(node.id)) || '',
    code: node && { node, scope },
    ...fields,
  });
}

function annotationAt(declaration: Node, scope: Scope): Code | undefined {
  const node = annotationOf(declaration);
  return node && { node, scope };
}

function namespaceAround({ node, parent }: Scope): Thing | undefined {
  if (node.type !== 'TSModuleBlock') return undefined;
  const binding = [...(parent?.namespaces.values() ?? [])].find(
    (each) => each.node.type === 'TSModuleDeclaration' && each.node.body === node,
  );
  return binding && thingOf(binding, 'value');
}

export function thingOf(binding: Binding, meaning: Meaning): Thing | undefined {
  binding.things[meaning] ??= findThingOf(binding, meaning);
  return binding.things[meaning];
}

function findThingOf(binding: Binding, meaning: Meaning): Thing | undefined {
  const { name, node, scope, from, key, statement } = binding;
  if (from) return imported(scope.file, from, meaning);
  if (node.type === 'TSImportEqualsDeclaration')
    return guarded(node, () => thingAt({ node: node.moduleReference, scope }, meaning));
  const fields = { name, binding, holder: namespaceAround(scope) };
  if (binding.isParameter) {
    const annotation = key === undefined ? annotationAt(node, scope) : undefined;
    return defined(binding, undefined, { ...fields, annotation });
  }
  if (node.type !== 'VariableDeclarator') return defined(binding, node, fields);

  const { init } = node;
  if (key !== undefined) {
    const whole = init ? guarded(node, () => thingAt({ node: init, scope })) : undefined;
    return (key && memberOf(whole, key, meaning)) || defined(binding, undefined, fields);
  }
  // A `let` can be reassigned, so `let a = b` does not make `a` an alias of `b`.
  const isLet = statement?.type === 'VariableDeclaration' && statement.kind === 'let';
  const mayChange = isLet && /^(Identifier|Literal|MemberExpression)$/.test(init?.type ?? '');
  const annotation = annotationAt(node.id, scope);
  return defined(binding, mayChange ? undefined : init, { ...fields, annotation });
}

/** The members of an object, an enum or an object type, or the static ones of a class. */
function membersIn(node: Node): Node[] {
  if (isClassNode(node)) return node.body.body.filter((each) => 'static' in each && each.static);
  if (node.type === 'ObjectExpression') return node.properties;
  if (node.type === 'TSEnumDeclaration') return node.body.members;
  return node.type === 'TSTypeLiteral' ? node.members : [];
}

const nameOfMember = (member: Node): string | undefined =>
  member.type === 'TSEnumMember' ? (identifierIn(member.id) ?? stringIn(member.id)) : keyOf(member);

const membersByName = memoized(
  (node: Node) => new Map(membersIn(node).map((each) => [nameOfMember(each), each])),
);

function valueOfMember(member: Node): Node | null {
  if (member.type === 'TSEnumMember')
    return stringIn(member.initializer) === undefined ? null : member.initializer;
  const isAccessor = 'kind' in member && (member.kind === 'get' || member.kind === 'set');
  const hasValue =
    member.type === 'Property' ||
    member.type === 'PropertyDefinition' ||
    member.type === 'MethodDefinition';
  return hasValue && !isAccessor ? member.value : null;
}

function inNamespace({ binding }: Thing, name: string, meaning: Meaning): Binding | undefined {
  const space = binding?.scope.namespaces.get(binding.name);
  if (space?.node.type !== 'TSModuleDeclaration' || !space.node.body) return undefined;
  const inner = scopeIn(space.node.body, space.scope);
  return inner[meaning].get(name) ?? inner.namespaces.get(name);
}

export function memberOf(
  holder: Thing | undefined,
  name: string,
  meaning: Meaning,
): Thing | undefined {
  if (!holder) return undefined;
  const { kind, library } = holder;
  if (kind === 'builtin' || kind === 'missing') return once(holder, name, { kind, name, holder });
  const code = holder.code ?? holder.annotation;
  if (!code) return library ? once(holder, name, { kind: 'builtin', name, holder }) : undefined;
  const { node } = code;
  if (kind === 'module')
    return imported(code.scope.file, { specifier: holder.name, name }, meaning);
  const declared = inNamespace(holder, name, meaning);
  if (declared) return thingOf(declared, meaning);

  const scope = scopeIn(node, code.scope);
  const member = membersByName(node).get(name);
  if (member) {
    const fields = { name, holder, annotation: annotationAt(member, scope) };
    return defined({ node: member, scope }, valueOfMember(member), fields);
  }
  for (const spread of node.type === 'ObjectExpression' ? node.properties : []) {
    if (spread.type !== 'SpreadElement') continue;
    const whole = { node: spread.argument, scope };
    const found = guarded(spread, () => memberOf(thingAt(whole), name, meaning));
    if (found) return found;
  }
  return undefined;
}

/** The `Thing` that an expression or a type name refers to. */
export function thingAt(
  { node: outer, scope }: Code,
  meaning: Meaning = 'value',
): Thing | undefined {
  const node = unwrapped(outer);
  const { project } = scope.file;
  const specifier = requiredBy(node);
  if (specifier !== undefined) return imported(scope.file, { specifier, name: '=' }, meaning);
  switch (node.type) {
    case 'Identifier':
    case 'JSXIdentifier': {
      const binding = lookUp(node.name, scope, meaning);
      return binding ? thingOf(binding, meaning) : globalThing(project, node.name);
    }
    case 'Literal':
      return typeof node.value === 'string' ? stringThing(project, node.value) : undefined;
    case 'TemplateLiteral':
      return node.expressions.length
        ? undefined
        : stringThing(project, node.quasis[0]?.value.cooked ?? '');
    case 'TSQualifiedName':
      return memberOf(thingAt({ node: node.left, scope }, meaning), node.right.name, meaning);
    case 'MemberExpression': {
      const key = node.computed ? stringIn(node.property) : node.property.name;
      if (key === undefined) return undefined;
      return memberOf(thingAt({ node: node.object, scope }, meaning), key, meaning);
    }
    case 'ClassExpression':
      return defined({ node, scope }, node, {});
    default:
      return undefined;
  }
}

/**
 * Limits the relative routes kept for a thing. Thousands of files may import a logger, but a few
 * samples are enough.
 */
const MAX_ROUTES = 20;

function noteRoute({ routes }: Thing, route: Thing['routes'][number]): void {
  const { specifier } = route;
  const hasRoom = specifier[0] !== '.' || routes.length < MAX_ROUTES;
  if (hasRoom && !routes.some((each) => each.specifier === specifier)) routes.push(route);
}

/**
 * The `Thing` that an import refers to. A namespace import is not read until a member is needed.
 */
export function imported(file: SourceFile, from: Imported, meaning: Meaning): Thing | undefined {
  const { specifier, name } = from;
  const { project } = file;
  const path = libraryOf(specifier) ? undefined : locate(file, specifier);
  let thing = path && name !== '*' ? exported(project.read(path), name, meaning) : undefined;
  if (name === '*' || name === '=' || name === 'default') {
    const code = { node: file.program, scope: topScope(file) };
    thing ??= once(file, specifier, { kind: 'module', name: specifier, code });
  } else if (libraryOf(specifier)) thing = libraryThing(project, name, specifier);
  else if (!path) {
    const kind = specifier.startsWith('node:') || isBuiltin(specifier) ? 'builtin' : 'missing';
    thing = once(project, `${specifier.replace('node:', '')}\0${name}`, { kind, name });
  }
  if (thing) noteRoute(thing, { ...from, path });
  return thing;
}

function fromEntry(
  file: SourceFile,
  { local, from, typeOnly }: Export,
  name: string,
  meaning: Meaning,
): Thing | undefined {
  if (typeOnly && meaning === 'value') return undefined;
  if (!local) return from && imported(file, from, meaning);
  const scope = topScope(file);
  if (typeof local !== 'string')
    return defined({ node: local, scope }, local, /^(=|default)$/.test(name) ? {} : { name });
  // In JavaScript, a variable that holds a class is a type as well.
  const binding =
    lookUp(local, scope, meaning) ??
    (isTypeScript(file.path) ? undefined : lookUp(local, scope, 'value'));
  if (!binding || (meaning === 'value' && isTypeOnly(binding))) return undefined;
  return thingOf(binding, meaning);
}

function ownExport(file: SourceFile, name: string, meaning: Meaning): Thing | undefined {
  for (const entry of exportsOf(file).named.get(name) ?? []) {
    const thing = guarded(entry, () => fromEntry(file, entry, name, meaning));
    if (thing) return thing;
  }
  return undefined;
}

function throughStars(file: SourceFile, name: string, meaning: Meaning): Thing | undefined {
  const barrel = barrelOf(file);
  for (const source of barrel.sourcesOf(name)) {
    if (source.typeOnly && meaning === 'value') continue;
    const thing = ownExport(source.file, name, meaning);
    if (thing) return thing;
  }
  return barrel.library ? libraryThing(file.project, name, barrel.library) : undefined;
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
