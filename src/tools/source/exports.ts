/** What a file exports, as an ES module or as CommonJS. */

import { addTo, memoized } from './collections.js';
import { locate, type SourceFile } from './project.js';
import { declarationsIn, type Imported, isTypeOnly, topScope } from './scopes.js';
import {
  type Ast,
  identifierIn,
  keyOf,
  type Node,
  nameIn,
  requiredBy,
  stringIn,
} from './syntax.js';

export interface Export {
  /** The local name that is exported, or the exported expression. */
  local?: string | Node;
  from?: Imported;
  typeOnly?: boolean;
}

interface Star {
  specifier: string;
  typeOnly: boolean;
}

export interface Exports {
  named: Map<string, Export[]>;
  stars: Star[];
  /** The names that are given a list by `Car.$inject = […]` or `Car.inject = […]`. */
  annotated: Set<string>;
}

/** A chain of property accesses as text, such as `module.exports.Db`. */
function pathOf(node: Node): string {
  if (node.type !== 'MemberExpression') return identifierIn(node) ?? '?';
  return `${pathOf(node.object)}.${node.computed ? stringIn(node.property) : node.property.name}`;
}

const localOf = (node: Node): string | Node => identifierIn(node) ?? node;

function noteAssignment(exports: Exports, target: string, value: Node): void {
  const [, name] = /^(?:module\.)?exports\.([^.]+)$/.exec(target) ?? [];
  const [, annotated] = /^([^.]+)\.\$?inject$/.exec(target) ?? [];
  if (name) addTo(exports.named, name, { local: localOf(value) });
  else if (annotated) exports.annotated.add(annotated);
  if (target !== 'module.exports') return;
  if (value.type !== 'ObjectExpression') {
    addTo(exports.named, '=', { local: localOf(value) });
    return;
  }
  for (const property of value.properties) {
    const key = keyOf(property);
    const specifier = property.type === 'SpreadElement' && requiredBy(property.argument);
    if (specifier) exports.stars.push({ specifier, typeOnly: false });
    else if (key && property.type === 'Property')
      addTo(exports.named, key, { local: localOf(property.value) });
  }
}

function noteAssignments(exports: Exports, expression: Node): void {
  const targets: string[] = [];
  let value = expression;
  for (; value.type === 'AssignmentExpression'; value = value.right)
    targets.push(pathOf(value.left));
  for (const target of targets) noteAssignment(exports, target, value);
}

function noteNamed({ named }: Exports, statement: Ast.ExportNamedDeclaration): void {
  for (const { name } of declarationsIn(statement)) addTo(named, name, { local: name });
  for (const { local, exported, exportKind } of statement.specifiers) {
    const typeOnly = statement.exportKind === 'type' || exportKind === 'type';
    const [name, specifier] = [nameIn(local), statement.source?.value];
    const entry = specifier ? { from: { specifier, name } } : { local: name };
    addTo(named, nameIn(exported), { ...entry, typeOnly });
  }
}

function note(exports: Exports, statement: Node): void {
  switch (statement.type) {
    case 'ExportNamedDeclaration':
      noteNamed(exports, statement);
      break;
    case 'ExportDefaultDeclaration': {
      const local = declarationsIn(statement)[0]?.name ?? localOf(statement.declaration);
      addTo(exports.named, 'default', { local });
      break;
    }
    case 'ExportAllDeclaration': {
      const [specifier, typeOnly] = [statement.source.value, statement.exportKind === 'type'];
      const from = { specifier, name: '*' };
      if (statement.exported) addTo(exports.named, nameIn(statement.exported), { from, typeOnly });
      else exports.stars.push({ specifier, typeOnly });
      break;
    }
    case 'TSExportAssignment':
      noteAssignment(exports, 'module.exports', statement.expression);
      break;
    case 'ExpressionStatement':
      noteAssignments(exports, statement.expression);
      break;
  }
}

export const exportsOf = memoized((file: SourceFile): Exports => {
  const exports: Exports = { named: new Map(), stars: [], annotated: new Set() };
  for (const statement of file.program.body) note(exports, statement);
  // After `import type { Db }`, the compiler erases `export { Db }` as well.
  for (const entry of [...exports.named.values()].flat()) {
    const binding = typeof entry.local === 'string' && topScope(file).value.get(entry.local);
    if (binding && isTypeOnly(binding)) entry.typeOnly = true;
  }
  return exports;
});

/**
 * The package name, if a specifier refers to fluent-di, tsyringe or InversifyJS. The tools
 * recognise the exports of these libraries by name, and never read their source.
 */
export const libraryOf = (specifier: string): string | undefined =>
  /^(fluent-di|tsyringe|inversify)(?=$|\/)/.exec(specifier)?.[0];

interface Source {
  file: SourceFile;
  typeOnly: boolean;
}

/**
 * The files that a barrel file re-exports with `export *`. They are read one at a time, and only
 * until the requested name is found.
 */
class Barrel {
  /**
   * The specifier of a container library that is re-exported, as by `export * from 'fluent-di'`.
   */
  library: string | undefined;
  readonly #unread: (Star & { from: SourceFile })[] = [];
  readonly #seen: Set<string>;
  readonly #byName = new Map<string, Source[]>();

  constructor(file: SourceFile) {
    this.#seen = new Set([file.path]);
    this.#queue({ file, typeOnly: false });
  }

  *sourcesOf(name: string): Iterable<Source> {
    let given = 0;
    while (true) {
      const source = this.#byName.get(name)?.[given];
      if (source) {
        given++;
        yield source;
      } else if (this.#unread.length) this.#readNext();
      else return;
    }
  }

  #queue({ file, typeOnly }: Source): void {
    for (const star of exportsOf(file).stars.toReversed())
      this.#unread.push({ ...star, from: file, typeOnly: typeOnly || star.typeOnly });
  }

  #readNext(): void {
    const { from, specifier, typeOnly } = this.#unread.pop() as Star & { from: SourceFile };
    if (libraryOf(specifier)) {
      this.library = specifier;
      return;
    }
    const path = locate(from, specifier);
    if (!path || this.#seen.has(path)) return;
    this.#seen.add(path);
    const source = { file: from.project.read(path), typeOnly };
    for (const name of exportsOf(source.file).named.keys()) addTo(this.#byName, name, source);
    this.#queue(source);
  }
}

export const barrelOf = memoized((file: SourceFile) => new Barrel(file));
