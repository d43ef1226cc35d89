/**
 * Copies expressions, statements and types from the old set-up into the new file. Names are
 * imported, renamed or declared as needed, so that each keeps its meaning.
 */

import { dirname } from 'node:path';
import type { OldContainer } from '../../analysis/old-containers/index.js';
import {
  type Frame,
  orUnclear,
  type Source,
  Unclear,
} from '../../analysis/old-containers/model.js';
import { ancestry, contains } from '../../analysis/old-containers/references.js';
import { argumentFor, excerptOf } from '../../analysis/old-containers/sources.js';
import { exportsOf, libraryOf } from '../../source/exports.js';
import { keyIn } from '../../source/fields.js';
import { attempt, isInstalled } from '../../source/files.js';
import { locate, type SourceFile, textOf } from '../../source/project.js';
import { type Binding, type Imported, lookUp, type Meaning } from '../../source/scopes.js';
import {
  identifierIn,
  isClassNode,
  isFunctionNode,
  type Node,
  stringIn,
  unwrapped,
} from '../../source/syntax.js';
import { thingOf } from '../../source/things.js';
import { isMention, type Mention, meaningOf, type Visit, walk } from '../../source/walking.js';
import { applied, type Edit } from '../../source/writing/text.js';
import { dedented, type Layout } from './layout.js';
import type { Names } from './names.js';
import { PerFrame } from './variables.js';

const isBelow = (visit: Visit, test: (node: Node) => boolean): boolean =>
  [...ancestry(visit)].some(({ node }) => test(node));

/** Whether a node is a `this` or `super` that belongs to a function outside the copied code. */
const isOuterThis = (visit: Visit): boolean =>
  /^(ThisExpression|TSThisType|Super)$/.test(visit.node.type) &&
  !isBelow(
    visit,
    (node) => isClassNode(node) || /^Function(Expression|Declaration)$/.test(node.type),
  );

/** Whether a node, such as `__filename`, would mean something else in another file. */
const isBoundToFile = ({ node }: Visit): boolean =>
  identifierIn(node) === '__filename' ||
  (node.type === 'MemberExpression' &&
    node.object.type === 'MetaProperty' &&
    identifierIn(node.property) === 'filename');

/**
 * Whether a node, such as `__dirname` or `require('./a')`, would mean something else in another
 * folder.
 */
const isBoundToFolder = ({ node, key, parent }: Visit): boolean =>
  node.type === 'MetaProperty' ||
  identifierIn(node) === '__dirname' ||
  (!!stringIn(node)?.startsWith('.') &&
    (key === 'source' ||
      (parent?.node.type === 'CallExpression' && identifierIn(parent.node.callee) === 'require')));

function isShorthand({ parent, key }: Visit): boolean {
  const holder = key === 'left' ? parent?.parent : parent;
  return holder?.node.type === 'Property' && holder.node.shorthand;
}

/** A statement that has been copied to the new file. */
export interface Copy {
  text: string;
}

/** A placeholder variable for a value that cannot be copied, and that the user has to fill in. */
export interface Blank {
  name: string;
  doubt: Unclear;
}

export interface CopyOptions {
  /** Additional edits to apply, with offsets in the old file. */
  edits?: Edit[];
  /** The code is a function's body in the new file too, so it may use `await`. */
  isBody?: boolean;
}

export class Copier {
  readonly statements = new PerFrame<Node, Copy>();
  /** The new name of each copied variable. */
  readonly variables = new PerFrame<Binding, string>();
  readonly blanks = new Map<unknown, Blank>();
  /** The identifiers in the old set-up that have been copied. */
  readonly copied = new Set<Node>();
  /** The files whose exported variables the copies import. */
  readonly variableHomes = new Set<SourceFile>();
  readonly #arguments = new PerFrame<Node, string>();
  readonly #file: SourceFile;
  readonly #names: Names;
  readonly #layout: Layout;
  readonly #old: OldContainer;

  constructor(file: SourceFile, names: Names, layout: Layout, old: OldContainer) {
    this.#file = file;
    this.#names = names;
    this.#layout = layout;
    this.#old = old;
  }

  copy(source: Source, meaning: Meaning, { edits = [], isBody = false }: CopyOptions = {}): string {
    const { node, scope } = source;
    const isType = meaning === 'type' || /^TS(Interface|TypeAlias)Declaration$/.test(node.type);
    const visits = walk(source, isType).filter(
      (visit) => !edits.some((edit) => contains(edit, visit.node)),
    );
    for (const visit of visits) this.#refuseIfBound(visit, isBody, edits.length > 0);
    const all = [...edits, ...visits.flatMap((visit) => this.#editFor(visit, source, meaning))];
    for (const visit of visits.filter(isMention)) this.copied.add(visit.node);
    const shifted = all.map(({ start, end, text }) => ({
      start: start - node.start,
      end: end - node.start,
      text,
    }));
    return dedented(applied(textOf(scope.file, node), shifted)[0], source);
  }

  /**
   * Like `copy`, but if the code cannot be copied, returns the name of a `Blank` for the user to
   * fill in.
   */
  copyOrAsk(source: Source, wish: string): string {
    const text = orUnclear(() => this.copy(source, 'value'));
    return text instanceof Unclear ? this.#blank(source.node, wish, text) : text;
  }

  /** Copies a statement to its place in the new file. */
  bring(source: Source): void {
    if (this.statements.get(source.node, source)) return;
    const copy = { text: '' };
    this.statements.set(source.node, source, copy);
    copy.text = this.copy(source, 'value');
  }

  #refuseIfBound(visit: Visit, isBody: boolean, hasEdits: boolean): void {
    const { node, scope, parent } = visit;
    if (this.#old.isContainer(node) || (!visit.isDeferred && this.#old.callsContainer(visit)))
      throw new Unclear(
        visit,
        'this uses the container, or calls a function that does. Ask `app` in its place.',
      );
    const isMoved = dirname(scope.file.path) !== dirname(this.#file.path);
    const isField =
      parent?.node.type === 'MemberExpression' &&
      !parent.node.computed &&
      node.type === 'ThisExpression';
    const isAwait = node.type === 'AwaitExpression' && !isBody && !isBelow(visit, isFunctionNode);
    if (isAwait && (!this.#layout.mayAwait || hasEdits))
      throw new Unclear(
        visit,
        'this awaits, which the new file cannot do at this place. Make it an async service with asFunction().',
      );
    if (
      (isOuterThis(visit) && !isField) ||
      isBoundToFile(visit) ||
      (isMoved && isBoundToFolder(visit))
    )
      throw new Unclear(
        visit,
        `${excerptOf(visit)} would mean something else in the new file. Move this by hand.`,
      );
  }

  #editFor(visit: Visit, source: Source, meaning: Meaning): Edit[] {
    const member = visit.parent;
    if (isOuterThis(visit) && member?.node.type === 'MemberExpression' && !member.node.computed) {
      const { start, end } = member.node;
      const doubt = new Unclear(
        member,
        'this field of `this` would mean something else in the new file, which has no such object. Declare its value here.',
      );
      return [
        {
          start,
          end,
          text: this.#blank(textOf(visit.scope.file, member.node), keyIn(member.node), doubt),
        },
      ];
    }
    if (!isMention(visit)) return [];
    const { name, start } = visit.node;
    const text = this.#respell(visit, source, meaning);
    const inner = text !== name && lookUp(/^[\w$]*/.exec(text)?.[0] ?? '', visit.scope, 'value');
    if (
      inner &&
      inner.scope !== source.scope &&
      inner.scope.file === source.scope.file &&
      contains(source.node, inner.node)
    )
      throw new Unclear(
        visit,
        `two things would be called ${inner.name} in the new file. Rename one.`,
      );
    return text === name
      ? []
      : [{ start, end: start + name.length, text: isShorthand(visit) ? `${name}: ${text}` : text }];
  }

  #blank(key: unknown, wish: string, doubt: Unclear, name?: string): string {
    if (!this.blanks.has(key))
      this.blanks.set(key, { name: name ?? this.#names.declare(wish), doubt });
    return (this.blanks.get(key) as Blank).name;
  }

  #respell(mention: Mention, source: Source, copied: Meaning): string {
    const { name } = mention.node;
    const meaning = meaningOf(mention);
    const binding = lookUp(name, mention.scope, meaning);
    const isOnlyLabel = mention.isInType && (name === 'const' || mention.key === 'params');
    if (isOnlyLabel) return name;
    if (!binding) return this.#names.global(name);
    if (binding.scope !== source.scope && contains(source.node, binding.node)) return name;
    const isForeign =
      binding.from && isInstalled(locate(binding.scope.file, binding.from.specifier) ?? '');
    const thing =
      isForeign && !libraryOf(binding.from?.specifier ?? '')
        ? undefined
        : attempt(() => thingOf(binding, meaning));
    const use = mention.isInType ? 'type' : 'value';
    if (binding.from && thing?.kind !== 'class')
      return this.#names.import(this.#reimported(binding, mention), name, use);
    if (thing?.kind === 'class' && binding.node.type !== 'VariableDeclarator')
      return this.#names.of(thing, use, mention);
    const argument = argumentFor(thing?.binding === binding ? thing : undefined, source.frame);
    if (argument) return this.#argument(argument, mention);
    const exported = this.#exported(binding, use);
    if (exported && use === 'value') this.variableHomes.add(binding.scope.file);
    if (exported) return exported;
    const isCopyable = /^(VariableDeclarator|(Function|TSInterface|TSTypeAlias)Declaration)$/.test(
      binding.node.type,
    );
    if (copied === 'type' || !(isCopyable || binding.isParameter))
      throw new Unclear(mention, `${name} cannot be imported. Export it from the top of its file.`);
    return this.#variable(binding, source.frame);
  }

  #reimported({ from, scope, name }: Binding, at: Mention): Imported {
    const { specifier: old, name: exported } = from as Imported;
    const path = libraryOf(old) ? undefined : locate(scope.file, old);
    const isKept = old[0] !== '.' || dirname(scope.file.path) === dirname(this.#file.path);
    const specifier = (path && this.#names.specifiers.specifierFor(path)) || (isKept && old);
    if (specifier) return { specifier, name: exported };
    throw new Unclear(at, `${name} cannot be imported from the new file. Move this by hand.`);
  }

  /**
   * The text for a parameter. A name or a literal argument is inlined. Any other gets a variable,
   * so that it is evaluated once.
   */
  #argument(argument: Source, { node: { name }, key }: Mention): string {
    const { type } = unwrapped(argument.node);
    if (
      type === 'Identifier' ||
      type === 'MemberExpression' ||
      (type === 'Literal' && key !== 'object')
    )
      return this.copy({ ...argument, node: unwrapped(argument.node) }, 'value');
    const known = this.#arguments.get(argument.node, argument);
    if (known) return known;
    const value = this.copy(argument, 'value');
    const variable = this.#names.declare(name);
    this.#arguments.set(argument.node, argument, variable);
    this.statements.set(argument.node, argument, {
      text: this.#layout.statement(`const ${variable} = ${value}`),
    });
    return variable;
  }

  #exported({ name, scope }: Binding, use: Meaning): string | undefined {
    const entries = scope.parent ? [] : [...exportsOf(scope.file).named];
    const found = entries.find(([, list]) => list.some(({ local }) => local === name));
    const specifier = found && this.#names.specifiers.specifierFor(scope.file.path);
    return specifier && this.#names.import({ specifier, name: found[0] }, name, use);
  }

  /**
   * Copies the declaration of a variable that is not exported. If that fails, the variable becomes
   * a `Blank`.
   */
  #variable(binding: Binding, frame: Frame | undefined): string {
    const { scope } = binding;
    const declaration = { node: binding.statement ?? binding.node, scope, frame };
    const known = this.variables.get(binding, declaration);
    if (known) return known;
    const name = this.#names.declare(binding.name);
    this.variables.set(binding, declaration, name);
    const isGiven = binding.isParameter || /^For/.test(scope.node.type);
    const doubt = isGiven
      ? new Unclear(
          binding,
          `the parameter ${binding.name} is known only when the set-up runs. Declare it here.`,
        )
      : orUnclear(() => this.bring(declaration));
    return doubt instanceof Unclear ? this.#blank(name, name, doubt, name) : name;
  }
}
