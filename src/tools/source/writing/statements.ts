/** Edits and adds the statements that import. */

import { groupBy } from '../collections.js';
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
import { type Edit, insertion, type Style } from './text.js';

export type Form = 'import' | 'require' | 'import-require';

export type Addition = Imported & { local: string };

interface Changes {
  added: Addition[];
  /** Imported as a type so far. */
  promoted: Set<Binding>;
  unused: Set<Binding>;
  /** An import that only types use loads nothing so far. Says whether its module may load that early. */
  mayLoadAt(binding: Binding): boolean;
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

/** The name that an entry between those braces declares. */
function localOf(entry: Node): string | undefined {
  if (entry.type === 'ImportSpecifier') return entry.local.name;
  return entry.type === 'Property' ? identifierIn(entry.value) : undefined;
}

const importsTypes = (node: Node | undefined): boolean =>
  !!node && 'importKind' in node && node.importKind === 'type';

function editStatement(
  style: Style,
  form: Form,
  bindings: Binding[],
  more: Addition[],
  { promoted, unused }: Changes,
): Edit[] {
  const first = bindings[0] as Binding;
  const statement = first.statement as Node;
  const isAlone =
    (statement.type !== 'VariableDeclaration' || statement.declarations.length === 1) &&
    !style.commentsIn(statement.start, statement.end).length;
  if (!more.length && isAlone && bindings.every((each) => unused.has(each))) {
    const endsLine = style.file.text.startsWith(style.newline, statement.end);
    return [
      {
        start: statement.start,
        end: statement.end + (endsLine ? style.newline.length : 0),
        text: '',
      },
    ];
  }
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
  const extra = more.map((each) => ({ text: entryText(each, form) }));
  if (!braces) {
    const texts = extra.map(({ text }) => text);
    return extra.length ? [insertion(first.node.end, `, ${braced(style, texts)}`)] : edits;
  }

  const byName = new Map(bindings.map((each) => [each.name, each]));
  const elements = old.flatMap((was) => {
    const binding = byName.get(localOf(was) as string) as Binding;
    const text = style.textOf(was);
    if (unused.has(binding)) return [];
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
  return clauses.map((clause) =>
    form === 'import' ? `import ${clause} from ${from}` : `const ${clause} = require(${from})`,
  );
}

/** New imports go after those at the head of the file, or else below whatever has to come first. */
function newPlace(style: Style, imports: Set<Node | undefined>, lines: string[]): Edit {
  const { body } = style.file.program;
  const text = lines.map((line) => line + style.semicolon).join(style.newline);
  const isHead = (each: Node): boolean =>
    ('directive' in each && !!each.directive) ||
    each.type === 'ImportDeclaration' ||
    imports.has(each);
  const last = body[body.findIndex((each) => !isHead(each)) - 1];
  if (last) {
    const at = style.afterComments(last.end);
    return insertion(
      at,
      style.newline + text + (/[\r\n]/.test(style.file.text[at] ?? '\n') ? '' : style.newline),
    );
  }
  const first = body[0] as Node;
  const declared = declaredBy(first);
  const decorators: Ast.Decorator[] = isClassNode(declared) ? declared.decorators : [];
  const start = Math.min(first.start, ...decorators.map((each) => each.start));
  const comment = style.commentsIn(0, start).at(-1);
  const documents =
    comment?.value[0] === '*' && style.textOf({ start: comment.end, end: start }) === style.newline;
  return insertion(documents ? comment.start : start, text + style.newline.repeat(2));
}

/** Whether more names can go into the statement that has these. */
export function takesMore(bindings: Binding[], form: Form): boolean {
  const [{ node, statement }] = bindings as [Binding];
  if (statement?.type === 'ImportDeclaration') {
    const isWholeModule = bindings.some(({ from }) => from?.name === '*');
    return form === 'import' && !isWholeModule && !importsTypes(statement);
  }
  if (node.type !== 'VariableDeclarator' || node.id.type !== 'ObjectPattern') return false;
  return form === 'require' && node.id.properties.every(({ type }) => type === 'Property');
}

export function importEdits(style: Style, form: Form, changes: Changes): Edit[] {
  const bySpecifier = groupBy(changes.added, ({ specifier }) => specifier);
  const groups = groupBy(
    [...topScope(style.file).value.values()].filter(({ from }) => from),
    ({ node, statement }) => (node.type === 'VariableDeclarator' ? node : statement),
  );

  const edits: Edit[] = [];
  for (const bindings of groups.values()) {
    const { specifier } = (bindings[0] as Binding).from as Imported;
    const isOpen =
      bySpecifier.has(specifier) &&
      takesMore(bindings, form) &&
      changes.mayLoadAt(bindings[0] as Binding);
    const waiting = (isOpen && bySpecifier.get(specifier)) || [];
    const more = waiting.filter((each) => !isWhole(each, form));
    if (more.length)
      bySpecifier.set(
        specifier,
        waiting.filter((each) => isWhole(each, form)),
      );
    edits.push(...editStatement(style, form, bindings, more, changes));
  }
  const lines = [...bySpecifier].flatMap(([specifier, additions]) =>
    newStatements(style, form, specifier, additions),
  );
  if (!lines.length) return edits;
  const edit = newPlace(
    style,
    new Set([...groups.values()].map(([first]) => first?.statement)),
    lines,
  );
  // If the last import goes, the new ones take its line.
  const removal = edits.find(
    ({ start, end, text }) => !text && start < edit.start && edit.start < end,
  );
  return [
    ...edits,
    removal ? insertion(removal.end, edit.text.slice(style.newline.length) + style.newline) : edit,
  ];
}
