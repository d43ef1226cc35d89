/** Copies expressions and types of the old set-up, so that each name in them means what it did. */

import { dirname } from 'node:path';
import { type Frame, type Source, Unclear } from '../../analysis/old-containers/model.js';
import { argumentFor, excerptOf, USES_CONTAINER } from '../../analysis/old-containers/sources.js';
import { isHandle, type Variables } from '../../analysis/old-containers/values.js';
import { exportsOf, libraryOf } from '../../source/exports.js';
import { attempt, isInstalled } from '../../source/files.js';
import { locate, placeOf, type SourceFile, textOf } from '../../source/project.js';
import {
  type Binding,
  enclosing,
  type Imported,
  lookUp,
  type Meaning,
} from '../../source/scopes.js';
import {
  annotationOf,
  identifierIn,
  isClassNode,
  isFunctionNode,
  type Node,
  type Range,
  stringIn,
  unwrapped,
} from '../../source/syntax.js';
import { thingOf } from '../../source/things.js';
import {
  isMention,
  type Mention,
  meaningOf,
  type Visit,
  visitsOf,
  walk,
} from '../../source/walking.js';
import { applied, type Edit } from '../../source/writing/text.js';
import type { Layout } from './layout.js';
import type { Names } from './names.js';

const contains = (outer: Range, inner: Range): boolean =>
  outer.start <= inner.start && inner.end <= outer.end;

function isBelow(visit: Visit, test: (node: Node) => boolean): boolean {
  for (let at = visit.parent; at; at = at.parent) if (test(at.node)) return true;
  return false;
}

/** Whether it means something else in another function. */
function isBoundToCaller(visit: Visit): boolean {
  const hasOwnThis = (node: Node): boolean =>
    isClassNode(node) || node.type === 'FunctionExpression';
  if (/^(ThisExpression|TSThisType|Super)$/.test(visit.node.type))
    return !isBelow(visit, hasOwnThis);
  return visit.node.type === 'AwaitExpression' && !isBelow(visit, isFunctionNode);
}

/** Whether it means something else in another folder. */
const isBoundToFolder = ({ node, key, parent }: Visit): boolean =>
  node.type === 'MetaProperty' ||
  /^__(dir|file)name$/.test(identifierIn(node) ?? '') ||
  (!!stringIn(node)?.startsWith('.') &&
    (key === 'source' ||
      (parent?.node.type === 'CallExpression' && identifierIn(parent.node.callee) === 'require')));

/** The call that a variable belongs to. */
function frameOf({ scope }: Binding, from: Frame | undefined): Frame | undefined {
  const fn = enclosing(scope, isFunctionNode)?.node;
  let frame = fn && from;
  while (frame && frame.fn !== fn) frame = frame.caller;
  return frame;
}

export class Copier {
  /** The constants and functions that had to come along. */
  readonly declarations: string[] = [];
  /** The files that code which runs was copied from. */
  readonly origins = new Set<SourceFile>();
  readonly #file: SourceFile;
  readonly #names: Names;
  readonly #layout: Layout;
  readonly #variables: Variables;
  readonly #locals = new Map<Binding, Map<Frame | undefined, string>>();
  readonly #copied = new Set<Node>();

  constructor(file: SourceFile, names: Names, layout: Layout, variables: Variables) {
    this.#file = file;
    this.#names = names;
    this.#layout = layout;
    this.#variables = variables;
  }

  /** `edits` are further changes, at the offsets of the old file. */
  copy(source: Source, meaning: Meaning, edits: Edit[] = []): string {
    const {
      node,
      scope: { file },
    } = source;
    const all = [...edits];
    const isMoved = dirname(file.path) !== dirname(this.#file.path);
    if (meaning === 'value') this.origins.add(file);
    for (const visit of walk(source, meaning === 'type')) {
      if (edits.some((edit) => contains(edit, visit.node))) continue;
      if (isBoundToCaller(visit) || (isMoved && isBoundToFolder(visit)))
        throw new Unclear(
          visit,
          `${excerptOf(visit)} would mean something else in the new file. Move this by hand.`,
        );
      if (!isMention(visit)) continue;
      this.#copied.add(visit.node);
      const { name, start } = visit.node;
      const text = this.#respell(visit, source);
      const isShorthand = visit.parent?.node.type === 'Property' && visit.parent.node.shorthand;
      if (text !== name)
        all.push({
          start,
          end: start + name.length,
          text: isShorthand ? `${name}: ${text}` : text,
        });
    }
    const shifted = all.map(({ start, end, text }) => ({
      start: start - node.start,
      end: end - node.start,
      text,
    }));
    return applied(textOf(file, node), shifted)[0];
  }

  #respell(mention: Mention, source: Source): string {
    const { name } = mention.node;
    const meaning = meaningOf(mention);
    const binding = lookUp(name, mention.scope, meaning);
    if (!binding) return name === 'const' ? name : this.#names.global(name);
    if (contains(source.node, binding.node)) return name;
    const isForeign =
      binding.from && isInstalled(locate(binding.scope.file, binding.from.specifier) ?? '');
    const thing =
      isForeign && !libraryOf(binding.from?.specifier ?? '')
        ? undefined
        : attempt(() => thingOf(binding, meaning));
    if (isHandle(this.#variables.get(thing))) throw new Unclear(mention, `this ${USES_CONTAINER}`);
    const use = mention.isInType ? 'type' : 'value';
    if (thing?.kind === 'class') return this.#names.of(thing, use, mention);
    if (binding.from) return this.#names.import(this.#reimported(binding, mention), name, use);
    if (binding.isParameter) return this.#argument(argumentFor(thing, source.frame), mention);
    return this.#exported(binding, use) ?? this.#local(binding, mention, source.frame);
  }

  #reimported({ from, scope, name }: Binding, at: Mention): Imported {
    const { specifier: old, name: exported } = from as Imported;
    const path = libraryOf(old) ? undefined : locate(scope.file, old);
    const isKept = old[0] !== '.' || dirname(scope.file.path) === dirname(this.#file.path);
    const specifier = (path && this.#names.specifiers.specifierFor(path)) || (isKept && old);
    if (specifier) return { specifier, name: exported };
    throw new Unclear(at, `${name} cannot be imported from the new file. Move this by hand.`);
  }

  /** Only what is the same each time that it is read may stand in for a parameter. */
  #argument(argument: Source | undefined, at: Mention): string {
    if (argument && /^(Identifier|Literal|MemberExpression)$/.test(unwrapped(argument.node).type))
      return this.copy({ ...argument, node: unwrapped(argument.node) }, 'value');
    throw new Unclear(
      at,
      `the parameter ${at.node.name} is known only when it runs. Register this by hand.`,
    );
  }

  #exported({ name, scope }: Binding, use: Meaning): string | undefined {
    const entries = scope.parent ? [] : [...exportsOf(scope.file).named];
    const found = entries.find(([, list]) => list.some(({ local }) => local === name));
    const specifier = found && this.#names.specifiers.specifierFor(scope.file.path);
    return specifier && this.#names.import({ specifier, name: found[0] }, name, use);
  }

  /** A declaration that is not exported comes along, once for each time that it would run. */
  #local(binding: Binding, at: Mention, from: Frame | undefined): string {
    const frame = frameOf(binding, from);
    const known = this.#locals.get(binding) ?? new Map<Frame | undefined, string>();
    this.#locals.set(binding, known);
    if (known.has(frame)) return known.get(frame) as string;
    const { node, statement } = binding;
    const isConstant =
      statement?.type === 'VariableDeclaration' && statement.kind === 'const' && binding.key !== '';
    if (at.isInType || !(isConstant || node.type === 'FunctionDeclaration'))
      throw new Unclear(
        at,
        `${binding.name} cannot be imported. Export it from the top of its file.`,
      );
    const name = this.#names.declare(binding.name);
    known.set(frame, name);
    try {
      this.declarations.push(this.#declaration(binding, name, frame));
    } catch (error) {
      known.delete(frame);
      throw error;
    }
    return name;
  }

  #declaration({ node, scope, key }: Binding, name: string, frame: Frame | undefined): string {
    const copy = (part: Node, meaning: Meaning = 'value'): string =>
      this.copy({ node: part, scope, frame }, meaning);
    if (node.type !== 'VariableDeclarator')
      return isFunctionNode(node) && node.id?.name === name
        ? copy(node)
        : this.#layout.statement(`const ${name} = ${copy(node)}`);
    const init = node.init as Node;
    if (key && !/^(Identifier|MemberExpression)$/.test(init.type))
      throw new Unclear(
        { node, scope },
        `${name} cannot be imported. Export it from the top of its file.`,
      );
    const type = key ? undefined : annotationOf(node.id);
    const value = copy(init) + (key ? this.#layout.style.access(key) : '');
    return this.#layout.statement(
      `const ${name}${type ? `: ${copy(type, 'type')}` : ''} = ${value}`,
    );
  }

  /** A constant that other code uses too would exist twice, and the copy would miss what that does to it. */
  sharedConstants(): Unclear[] {
    return [...this.#locals].flatMap(([binding, copies]) => {
      const { node, scope, name } = binding;
      const isPlain =
        node.type !== 'VariableDeclarator' || /Literal$/.test(node.init?.type ?? '') || binding.key;
      const isOther = (visit: Mention): boolean =>
        visit.node.name === name &&
        !visit.isInType &&
        !this.#copied.has(visit.node) &&
        !contains(node, visit.node) &&
        lookUp(name, visit.scope, 'value') === binding;
      const other = !isPlain && copies.size && visitsOf(scope.file).filter(isMention).find(isOther);
      if (!other) return [];
      const place = placeOf(scope.file, other.node.start);
      return new Unclear(
        binding,
        `${name} is copied, but ${place} uses it too. Export it, so that there is only one.`,
      );
    });
  }
}
