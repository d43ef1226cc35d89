/** Edits and adds the statements that import. */

import type { SyntaxNode } from '../../plugin/syntax.js';
import { type Binding, type Imported, topScope } from '../reading/scopes.js';
import { type Edit, insertion, relisted, type Style } from './text.js';

export type Form = 'import' | 'require' | 'import-require';

type Addition = Imported & { local: string };

interface Changes {
  added: Addition[];
  /** Imported as a type so far. */
  promoted: Set<Binding>;
  unused: Set<Binding>;
}

const isWhole = ({ name }: Imported, form: Form): boolean =>
  name === '=' || (name === 'default' && form === 'import');

const entryText = ({ name, local }: Addition, form: Form): string =>
  name === local ? name : form === 'import' ? `${name} as ${local}` : `${name}: ${local}`;

/** The braces of an import or of a destructured `require`, and what is in them. */
function bracesOf(
  style: Style,
  { node, statement }: Binding,
): [{ start: number; end: number }, SyntaxNode[]] | undefined {
  if (node.id) return node.id.properties && [node.id, node.id.properties];
  const { specifiers, source, start } = statement as SyntaxNode;
  const named: SyntaxNode[] = specifiers.filter((each: SyntaxNode) => each.imported);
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

function editStatement(
  style: Style,
  form: Form,
  bindings: Binding[],
  more: Addition[],
  { promoted, unused }: Changes,
): Edit[] {
  const first = bindings[0] as Binding;
  const statement = first.statement as SyntaxNode;
  const isAlone =
    (statement.declarations?.length ?? 1) === 1 &&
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
  const opens = statement.importKind === 'type' && bindings.some((each) => promoted.has(each));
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
  if (!braces)
    return extra.length
      ? [
          insertion(
            first.node.end,
            `, ${braced(
              style,
              extra.map(({ text }) => text),
            )}`,
          ),
        ]
      : edits;

  const byName = new Map(bindings.map((each) => [each.name, each]));
  const elements = old.flatMap((was) => {
    const binding = byName.get((was.local ?? was.value)?.name) as Binding;
    const text = style.textOf(was);
    if (unused.has(binding)) return [];
    if (promoted.has(binding))
      return { was, text: was.importKind === 'type' ? text.replace(/^type\s*/, '') : text };
    return { was, text: opens ? `type ${text}` : text };
  });
  const isSame =
    !extra.length &&
    elements.length === old.length &&
    elements.every(({ was, text }) => text === style.textOf(was));
  return isSame ? edits : [...edits, relisted(style, braces, old, [...elements, ...extra])];
}

function braced(style: Style, entries: string[]): string {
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
function newPlace(style: Style, imports: Set<SyntaxNode | undefined>, lines: string[]): Edit {
  const { body } = style.file.program;
  const text = lines.map((line) => line + style.semicolon).join(style.newline);
  const isHead = (each: SyntaxNode): boolean =>
    each.directive || each.type === 'ImportDeclaration' || imports.has(each);
  const last = body[body.findIndex((each: SyntaxNode) => !isHead(each)) - 1];
  if (last) {
    const at = style.afterComments(last.end);
    return insertion(
      at,
      style.newline + text + (/[\r\n]/.test(style.file.text[at] ?? '\n') ? '' : style.newline),
    );
  }
  const start = Math.min(body[0].start, body[0].declaration?.decorators?.[0]?.start ?? Infinity);
  const comment = style.commentsIn(0, start).at(-1);
  const documents =
    comment?.value[0] === '*' && style.textOf({ start: comment.end, end: start }) === style.newline;
  return insertion(documents ? comment.start : start, text + style.newline.repeat(2));
}

export function importEdits(style: Style, form: Form, changes: Changes): Edit[] {
  const bySpecifier = new Map<string, Addition[]>();
  for (const each of changes.added)
    if (!bySpecifier.get(each.specifier)?.push(each)) bySpecifier.set(each.specifier, [each]);
  const groups = new Map<SyntaxNode, Binding[]>();
  for (const binding of topScope(style.file).value.values()) {
    const key = binding.node.id ? binding.node : binding.statement;
    if (binding.from && key && !groups.get(key)?.push(binding)) groups.set(key, [binding]);
  }

  const edits: Edit[] = [];
  for (const bindings of groups.values()) {
    const first = bindings[0] as Binding;
    const { specifier } = first.from as Imported;
    const isImport = first.statement?.type === 'ImportDeclaration';
    const takesMore = isImport
      ? form === 'import' &&
        first.statement?.importKind !== 'type' &&
        bindings.every(({ from }) => from?.name !== '*')
      : form === 'require' &&
        !!first.node.id.properties?.every(({ type }: SyntaxNode) => type === 'Property');
    const waiting = (takesMore && bySpecifier.get(specifier)) || [];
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
