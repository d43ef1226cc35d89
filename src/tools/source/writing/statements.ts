/** Adds, edits and removes `import` and `require` statements. */

import { addTo, groupBy } from '../collections.js';
import { libraryOf } from '../exports.js';
import { linesOfFile } from '../project.js';
import { type Binding, type Imported, topScope } from '../scopes.js';
import {
  type Ast,
  declaredBy,
  identifierIn,
  isClassNode,
  type Node,
  type Range,
} from '../syntax.js';
import { relisted } from './lists.js';
import type { Place } from './places.js';
import { applied, type Edit, insertion, isDirective, type Style } from './text.js';

/**
 * How a file imports: `import { a } from`, `const { a } = require()`, or `import a = require()`.
 */
export type Form = 'import' | 'require' | 'import-require';

export type Addition = Imported & { local: string };

interface Changes {
  added: Addition[];
  /** Names that are imported only as types, and have to become value imports. */
  promoted: Set<Binding>;
  unused: Set<Binding>;
  /**
   * Import statements that the compiler erases today, but that will load their module after the
   * edits.
   */
  revived: Set<Node>;
  /** Where to import `specifier`. Returns `statement` itself if that is a safe place. */
  placeOf(specifier: string, statement?: Node): Place;
  loadsSetUp(statement: Node): boolean;
}

const isWhole = ({ name }: Imported, form: Form): boolean =>
  name === '=' || (name === 'default' && form === 'import');

const entryText = ({ name, local }: Addition, form: Form): string =>
  name === local ? name : form === 'import' ? `${name} as ${local}` : `${name}: ${local}`;

/** The braces of an import or of a destructured `require`, and what is in them. */
function bracesOf(style: Style, { node, statement }: Binding): [Range, Node[]] | undefined {
  if (node.type === 'VariableDeclarator')
    return node.id.type === 'ObjectPattern' ? [node.id, node.id.properties] : undefined;
  if (statement?.type !== 'ImportDeclaration') return undefined;
  const { specifiers, source, start } = statement;
  const named = specifiers.filter((each) => each.type === 'ImportSpecifier');
  const outsideComments = (char: string, from: number): number => {
    const at = style.file.text.indexOf(char, from);
    const comment = style
      .commentsIn(start, source.start)
      .find((each) => each.start <= at && at < each.end);
    return comment ? outsideComments(char, comment.end) : at;
  };
  const last = named.at(-1);
  return (
    last && [{ start: outsideComments('{', start), end: outsideComments('}', last.end) + 1 }, named]
  );
}

/** The local name of an entry in an import's braces: `b` for `a as b`. */
function localOf(entry: Node): string | undefined {
  if (entry.type === 'ImportSpecifier') return entry.local.name;
  return entry.type === 'Property' ? identifierIn(entry.value) : undefined;
}

const importsTypes = (node: Node | undefined): boolean =>
  !!node && 'importKind' in node && node.importKind === 'type';

/** The edit that removes a range, together with a line break that directly follows it. */
function removal(style: Style, { start, end }: Range): Edit {
  const endsLine = style.file.text.startsWith(style.newline, end);
  return { start, end: end + (endsLine ? style.newline.length : 0), text: '' };
}

const directivesAbove = (style: Style, at: number): Ast.Comment[] =>
  style.commentsAbove(at).filter(isDirective);

/**
 * The edits that remove an unused import, or `undefined` if it has to stay. Directive comments
 * above it are removed too, because they would otherwise apply to the next line.
 */
function removeStatement(
  style: Style,
  { from, statement }: Binding,
  changes: Changes,
): Edit[] | undefined {
  const { start, end } = statement as Node;
  const isShared = statement?.type === 'VariableDeclaration' && statement.declarations.length > 1;
  if (isShared || !style.commentsIn(start, end).every(isDirective)) return undefined;
  const directives = directivesAbove(style, start).map((each) => removal(style, each));
  const specifier = (from as Imported).specifier;
  if (libraryOf(specifier) || !changes.loadsSetUp(statement as Node))
    return [...directives, removal(style, { start, end })];
  const quoted = style.quoted(specifier);
  const bare = statement?.type === 'ImportDeclaration' ? `import ${quoted}` : `require(${quoted})`;
  return [...directives, { start, end, text: bare + style.semicolon }];
}

/**
 * In an import with a `@ts-expect-error` comment, the names that share a line with other code. Any
 * of them may cause the expected error, so they must not be removed.
 */
function underExpectedError(style: Style, statement: Node, entries: Node[]): Node[] {
  const lineOf = linesOfFile(style.file);
  const comments = [
    ...style.commentsAbove(statement.start),
    ...style.commentsIn(statement.start, statement.end),
  ];
  if (!comments.some(({ value }) => value.includes('@ts-expect-error'))) return [];
  const lines = groupBy([statement, ...entries], ({ start }) => lineOf(start));
  return [...lines.values()].filter((line) => line.length > 1).flat();
}

function editStatement(
  style: Style,
  form: Form,
  bindings: Binding[],
  more: Addition[],
  changes: Changes,
): Edit[] {
  const { promoted, unused } = changes;
  const first = bindings[0] as Binding;
  const statement = first.statement as Node;
  const isUnused = !more.length && bindings.every((each) => unused.has(each));
  const removed = isUnused && removeStatement(style, first, changes);
  if (removed) return removed;
  const edits: Edit[] = [];
  const opens = importsTypes(statement) && bindings.some((each) => promoted.has(each));
  if (opens) {
    const { 0: keyword = '', index = 0 } =
      /(?<=^import\b(?:\s|\/\*.*?\*\/)*)type\s*/s.exec(style.textOf(statement)) ?? {};
    edits.push({
      start: statement.start + index,
      end: statement.start + index + keyword.length,
      text: '',
    });
  }
  const [braces, old = []] = bracesOf(style, first) ?? [];
  const extra = more
    .filter((each) => !isWhole(each, form))
    .map((each) => ({ text: entryText(each, form) }));
  if (!braces) {
    const texts = extra.map(({ text }) => text);
    if (extra.length) edits.push(insertion(first.node.end, `, ${braced(style, texts)}`));
    return edits;
  }
  const whole = more.find((each) => isWhole(each, form));
  if (whole) edits.push(insertion(braces.start, `${whole.local}, `));

  const byName = new Map(bindings.map((each) => [each.name, each]));
  const kept = new Set(
    bindings.some((each) => unused.has(each)) ? underExpectedError(style, statement, old) : [],
  );
  const elements = old.flatMap((was) => {
    const binding = byName.get(localOf(was) as string) as Binding;
    const text = style.textOf(was);
    if (unused.has(binding) && !kept.has(was)) return [];
    if (promoted.has(binding))
      return { was, text: importsTypes(was) ? text.replace(/^type\s*/, '') : text };
    return { was, text: opens ? `type ${text}` : text };
  });
  const isSame =
    !extra.length &&
    elements.length === old.length &&
    elements.every(({ was, text }) => text === style.textOf(was));
  return isSame ? edits : [...edits, relisted(style, braces, old, [...elements, ...extra])];
}

export function braced(style: Style, entries: string[]): string {
  const pad = /^\uFEFF?(import (type )?|const )\{\w/m.test(style.file.text.slice(0, 2000))
    ? ''
    : ' ';
  return `{${pad}${entries.join(', ')}${pad}}`;
}

function newStatements(
  style: Style,
  form: Form,
  specifier: string,
  additions: Addition[],
): string[] {
  const from = style.quoted(specifier);
  if (form === 'import-require')
    return additions.map(({ local }) => `import ${local} = require(${from})`);
  const named = additions
    .filter((each) => !isWhole(each, form))
    .map((each) => entryText(each, form));
  const clauses = [
    ...additions.filter((each) => isWhole(each, form)).map(({ local }) => local),
    ...(named.length ? [braced(style, named)] : []),
  ];
  if (form === 'import') return [`import ${clauses.join(', ')} from ${from}`];
  return clauses.map((clause) => `const ${clause} = require(${from})`);
}

/**
 * Inserts `lines` after `place`. Without a place, inserts them above the file's first statement and
 * that statement's comments.
 */
function insertedAt(style: Style, place: Place, lines: string[], removals: Edit[]): Edit {
  const text = lines.join(style.newline);
  if (place) {
    const at = style.afterComments(place.end);
    // If the statement at `place` is being removed, the new statements take over its line.
    const gone = removals.find(({ start, end }) => start < at && at < end);
    if (gone) return insertion(gone.end, text + style.newline);
    const endsLine = /[\r\n]/.test(style.file.text[at] ?? '\n');
    return insertion(at, style.newline + text + (endsLine ? '' : style.newline));
  }
  const first = style.file.program.body[0] as Node;
  const declared = declaredBy(first);
  const decorators: Ast.Decorator[] = isClassNode(declared) ? declared.decorators : [];
  const code = Math.min(first.start, ...decorators.map((each) => each.start));
  const start = directivesAbove(style, code)[0]?.start ?? code;
  const comment = style.commentsIn(0, start).at(-1);
  const documents =
    comment?.value[0] === '*' && style.textOf({ start: comment.end, end: start }) === style.newline;
  return insertion(documents ? comment.start : start, text + style.newline.repeat(2));
}

/** Whether more names can be added to the import statement that declares `bindings`. */
export function takesMore(bindings: Binding[], form: Form, promoted?: Set<Binding>): boolean {
  const [{ node, statement }] = bindings as [Binding];
  if (statement?.type === 'ImportDeclaration') {
    const isWholeModule = bindings.some(({ from }) => from?.name === '*');
    const hasValues = !importsTypes(statement) || bindings.some((each) => promoted?.has(each));
    return form === 'import' && !isWholeModule && hasValues;
  }
  if (node.type !== 'VariableDeclarator' || node.id.type !== 'ObjectPattern') return false;
  return form === 'require' && node.id.properties.every(({ type }) => type === 'Property');
}

/**
 * Whether `addition` can join a statement. A default import can only join an `import` that has
 * none.
 */
const fits = (addition: Addition, bindings: Binding[], form: Form): boolean =>
  !isWhole(addition, form) ||
  (form === 'import' && bindings.every(({ node }) => node.type === 'ImportSpecifier'));

/**
 * For moving a statement: the edit that removes it, and its text with `edits` applied. The
 * directives above it and the comments after it move too.
 */
function cutOut(style: Style, statement: Node, edits: Edit[]): [removal: Edit, text: string] {
  const start = directivesAbove(style, statement.start)[0]?.start ?? statement.start;
  const range = { start, end: style.afterComments(statement.end) };
  const shifted = edits.map((each) => ({
    ...each,
    start: each.start - start,
    end: each.end - start,
  }));
  return [removal(style, range), applied(style.textOf(range), shifted)[0]];
}

export function importEdits(style: Style, form: Form, changes: Changes): Edit[] {
  const bySpecifier = groupBy(changes.added, ({ specifier }) => specifier);
  const groups = groupBy(
    [...topScope(style.file).value.values()].filter(({ from }) => from),
    ({ node, statement }) => (node.type === 'VariableDeclarator' ? node : statement),
  );

  const edits: Edit[] = [];
  const linesAt = new Map<Place, string[]>();
  for (const bindings of groups.values()) {
    const { from, statement } = bindings[0] as Binding & { from: Imported; statement: Node };
    const waiting = bySpecifier.get(from.specifier) ?? [];
    const mayJoin = waiting.length > 0 && takesMore(bindings, form, changes.promoted);
    const isRevived = changes.revived.has(statement);
    const place = isRevived || mayJoin ? changes.placeOf(from.specifier, statement) : statement;
    // An import that was erased until now can safely be moved, together with the names added to it.
    const moves = isRevived && place !== statement;
    const joins = mayJoin && (moves || place === statement);
    const parts = groupBy(joins ? waiting : [], (each) => fits(each, bindings, form));
    if (joins) bySpecifier.set(from.specifier, parts.get(false) ?? []);
    const own = editStatement(style, form, bindings, parts.get(true) ?? [], changes);
    if (moves) {
      const [edit, text] = cutOut(style, statement, own);
      edits.push(edit);
      addTo(linesAt, place, text);
    } else edits.push(...own);
  }
  for (const [specifier, additions] of bySpecifier) {
    for (const line of additions.length ? newStatements(style, form, specifier, additions) : [])
      addTo(linesAt, changes.placeOf(specifier), line + style.semicolon);
  }
  const removals = edits.filter(({ text }) => !text);
  return [
    ...edits,
    ...[...linesAt].map(([place, lines]) => insertedAt(style, place, lines, removals)),
  ];
}
