/**
 * Finds the modules that a file loads at run time, and checks whether a new import would break
 * loading because of an import cycle.
 */

import { memoized } from './collections.js';
import { decoratorsOf } from './decorators.js';
import { attempt, isTypeScript, shown } from './files.js';
import { ownFileAt } from './own.js';
import type { SourceFile } from './project.js';
import { type Binding, isTypeOnly, lookUp, topScope } from './scopes.js';
import { type Ast, isClassNode, isFunctionNode, type Node, requiredBy } from './syntax.js';
import { homeOf, thingOf } from './things.js';
import { isMention, type Mention, type Visit, visitsOf } from './walking.js';

/** Whether `emitDecoratorMetadata` makes the compiler emit this type name as a run-time value. */
function isMetadata({ parent: reference, scope }: Mention): boolean {
  if (reference?.parent?.node.type !== 'TSTypeAnnotation') return false;
  const { project, path } = scope.file;
  if (!project.settings.compilerOptionsFor(path)?.emitDecoratorMetadata) return false;
  for (let at: Visit | undefined = reference; at && at.key !== 'body'; at = at.parent) {
    if (decoratorsOf(at).length) return true;
    const member = at.parent;
    const isConstructor =
      member?.node.type === 'MethodDefinition' && member.node.kind === 'constructor';
    const owner = member?.parent?.parent;
    if (isConstructor && owner && isClassNode(owner.node) && owner.node.decorators.length)
      return true;
  }
  return false;
}

const isValue = (binding: Binding): boolean =>
  !isTypeOnly(binding) && attempt(() => thingOf(binding, 'value'))?.kind === 'class';

/**
 * The imports that remain after types are erased. Each maps to true if the import is read while the
 * file loads, and to false if it is only read later or re-exported.
 */
export const usedImportsOf = memoized((file: SourceFile): Map<Binding, boolean> => {
  const used = new Map<Binding, boolean>();
  const imports = [...topScope(file).value.values()].filter(
    (each) => each.from && !isTypeOnly(each),
  );
  if (!imports.length) return used;
  for (const visit of visitsOf(file).filter(isMention)) {
    const binding = lookUp(visit.node.name, visit.scope, 'value');
    if (!binding?.from || visit.parent?.node === binding.node) continue;
    if (visit.isInType && !(isMetadata(visit) && isValue(binding))) continue;
    const isRead =
      visit.isInType || (!visit.isDeferred && visit.parent?.node.type !== 'ExportSpecifier');
    used.set(binding, isRead || !!used.get(binding));
  }
  return used;
});

function survives(file: SourceFile, statement: Ast.ImportDeclaration): boolean {
  if (statement.importKind === 'type') return false;
  const options = file.project.settings.compilerOptionsFor(file.path);
  if (!statement.specifiers.length || !isTypeScript(file.path) || options?.verbatimModuleSyntax)
    return true;
  const { value } = topScope(file);
  return statement.specifiers.some(({ local }) =>
    usedImportsOf(file).has(value.get(local.name) as Binding),
  );
}

function exportsOnlyTypes(
  { project, path }: SourceFile,
  statement: Ast.ExportAllDeclaration | Ast.ExportNamedDeclaration,
): boolean {
  if (statement.exportKind === 'type') return true;
  const names = 'specifiers' in statement ? statement.specifiers : [];
  if (!names.length || names.some(({ exportKind }) => exportKind !== 'type')) return false;
  return !project.settings.compilerOptionsFor(path)?.verbatimModuleSyntax;
}

/** The modules that a statement at the top of a file loads. */
function specifiersOf(file: SourceFile, statement: Node): (string | undefined)[] {
  switch (statement.type) {
    case 'ImportDeclaration':
      return survives(file, statement) ? [statement.source.value] : [];
    case 'ExportAllDeclaration':
    case 'ExportNamedDeclaration':
      return exportsOnlyTypes(file, statement) ? [] : [statement.source?.value];
    case 'TSImportEqualsDeclaration': {
      const binding = topScope(file).value.get(statement.id.name);
      return binding && usedImportsOf(file).has(binding) ? [binding.from?.specifier] : [];
    }
    case 'VariableDeclaration':
      return statement.declarations.map(({ init }) => (init ? requiredBy(init) : undefined));
    case 'ExpressionStatement':
      return [requiredBy(statement.expression)];
    default:
      return [];
  }
}

export interface Load {
  specifier: string;
  statement: Node;
  /** The loaded file. `undefined` if it belongs to a package or cannot be read. */
  file: SourceFile | undefined;
}

export const loadsOf = memoized((from: SourceFile): Load[] =>
  from.program.body.flatMap((statement) =>
    specifiersOf(from, statement).flatMap((specifier) =>
      specifier ? { specifier, statement, file: ownFileAt(from, specifier) } : [],
    ),
  ),
);

export const loadingStatementsOf = memoized(
  (file: SourceFile) => new Set(loadsOf(file).map(({ statement }) => statement)),
);

export const filesLoadedBy = memoized((from: SourceFile) =>
  loadsOf(from).flatMap(({ file }) => file ?? []),
);

/**
 * The files that run when `first` is loaded, in order, without those for which `isLoaded` is true.
 */
export function runOrder(first: SourceFile, isLoaded: (file: SourceFile) => boolean): SourceFile[] {
  const order: SourceFile[] = [];
  const begun = new Set<SourceFile>();
  const stack: { file: SourceFile; waiting: SourceFile[] }[] = [];
  function begin(file: SourceFile): void {
    if (begun.has(file) || isLoaded(file)) return;
    begun.add(file);
    stack.push({ file, waiting: filesLoadedBy(file).toReversed() });
  }
  begin(first);
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const next = top.waiting.pop();
    if (next) begin(next);
    else {
      order.push(top.file);
      stack.pop();
    }
  }
  return order;
}

/**
 * The files that must have finished running before `file` runs. An imported function declaration
 * does not count, because it is hoisted.
 */
const prerequisitesOf = memoized((file: SourceFile): SourceFile[] =>
  [...usedImportsOf(file)].flatMap(([binding, isRead]) => {
    const isRequired = binding.node.type === 'VariableDeclarator';
    if (!isRead && !isRequired) return [];
    const thing = attempt(() => thingOf(binding, 'value'));
    if (!isRequired && isFunctionNode(thing?.binding?.node)) return [];
    return (thing && homeOf(thing)) ?? ownFileAt(file, binding.from?.specifier as string) ?? [];
  }),
);

/**
 * Describes the first file in `order` that would run before a file that it needs, if there is one.
 */
export function faultIn(order: SourceFile[]): string | undefined {
  const waiting = new Set(order);
  for (const file of order) {
    waiting.delete(file);
    const late = prerequisitesOf(file).find((each) => waiting.has(each));
    if (late)
      return `${shown(file.path)} would run before ${shown(late.path)}, which it needs, as they import each other`;
  }
  return undefined;
}

/**
 * Checks whether a new import in one file would enter an import cycle among other files at the
 * wrong point, so that one of them reads an export that is not initialised yet.
 */
export class Loading {
  /** For each file that is loaded already, the end offset of the import that loads it. */
  readonly #loadedAt = new Map<SourceFile, number>();
  /** Files from which no import cycle can be reached. */
  readonly #harmless = new Set<SourceFile>();

  constructor(file: SourceFile) {
    for (const { statement, file: first } of loadsOf(file)) {
      const isLoaded = (each: SourceFile): boolean => each === file || this.#loadedAt.has(each);
      for (const each of first ? runOrder(first, isLoaded) : [])
        this.#loadedAt.set(each, statement.end);
    }
  }

  /**
   * Describes why importing `target` at `offset` is unsafe, or returns `undefined` if it is safe.
   */
  riskOf(target: SourceFile, offset: number): string | undefined {
    const hasRun = (file: SourceFile): boolean =>
      this.#harmless.has(file) || (this.#loadedAt.get(file) ?? Number.NaN) <= offset;
    const order = runOrder(target, hasRun);
    for (const file of order) {
      if (filesLoadedBy(file).every((each) => this.#harmless.has(each))) this.#harmless.add(file);
    }
    return faultIn(order.filter((file) => !this.#harmless.has(file)));
  }
}
