/** Changes to a file's text, and the habits of style that they keep to. */

import { printable } from '../../core.js';
import { nodesOf, type SyntaxNode } from '../../plugin/syntax.js';
import type { SourceFile } from '../reading/project.js';

export interface Edit {
  start: number;
  end: number;
  text: string;
}

export const insertion = (at: number, text: string): Edit => ({ start: at, end: at, text });

/** The new text, and where each edit's own text begins in it. Edits at one place keep their order. */
export function applied(text: string, edits: Edit[]): [text: string, places: Map<Edit, number>] {
  const places = new Map<Edit, number>();
  let [result, from] = ['', 0];
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    result += text.slice(from, Math.max(from, edit.start));
    places.set(edit, result.length);
    result += edit.text;
    from = Math.max(from, edit.end);
  }
  return [result + text.slice(from), places];
}

export class Style {
  readonly file: SourceFile;
  readonly newline: string;
  readonly semicolon: string;
  readonly #quote: string;

  constructor(file: SourceFile) {
    const { text, program } = file;
    let first: SyntaxNode | undefined;
    for (const node of nodesOf(program)) {
      if (
        node.type === 'Literal' &&
        typeof node.value === 'string' &&
        node.start < (first?.start ?? Infinity)
      )
        first = node;
    }
    const statement = program.body.find((each: SyntaxNode) =>
      /^(Import|Variable|Expression)/.test((each.declaration ?? each).type),
    );
    this.file = file;
    this.newline = /\r\n?|\n/.exec(text)?.[0] ?? '\n';
    this.semicolon = (statement ? text[statement.end - 1] === ';' : /;\s*$/m.test(text)) ? ';' : '';
    this.#quote = first?.raw[0] ?? "'";
  }

  quoted(text: string): string {
    const escaped = text.replace(/[\\'"]/g, (char) =>
      char === '\\' || char === this.#quote ? `\\${char}` : char,
    );
    return this.#quote + printable(escaped) + this.#quote;
  }

  textOf({ start, end }: { start: number; end: number }): string {
    return this.file.text.slice(start, end);
  }

  /** The blanks at the start of the line that `at` is in. */
  indentAt(at: number): string {
    const { text } = this.file;
    const start = text.lastIndexOf(this.newline.at(-1) as string, at - 1) + 1;
    return /^[ \t]*/.exec(text.slice(start, Math.min(at, start + 200)))?.[0] ?? '';
  }

  /** The end of the line that `at` is in, if nothing but comments follows; or else `at`. */
  afterComments(at: number): number {
    const rest = /(?:[ \t]|\/\*(?:(?!\*\/).)*\*\/)*(?:\/\/.*)?(?=[\r\n]|$)/y;
    rest.lastIndex = at;
    return at + (rest.exec(this.file.text)?.[0].length ?? 0);
  }

  commentsIn(start: number, end: number): SyntaxNode[] {
    const { comments } = this.file;
    let [low, high] = [0, comments.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((comments[middle] as SyntaxNode).start < start) low = middle + 1;
      else high = middle;
    }
    while ((comments[high]?.end ?? Infinity) <= end) high++;
    return comments.slice(low, high);
  }
}

/** An element that is to be in a list: its text, and the node that it was, whose comments it takes along. */
export interface Element {
  text: string;
  was?: SyntaxNode | undefined;
}

/** The new inside of some brackets, laid out as the old one was. No comment is lost. */
export function relisted(
  style: Style,
  brackets: { start: number; end: number },
  old: SyntaxNode[],
  elements: Element[],
): Edit {
  const [start, end] = [brackets.start + 1, brackets.end - 1];
  const between = (from: number, to: number): string => style.textOf({ start: from, end: to });
  const withoutComments = (from: number, to: number): string =>
    applied(
      between(from, to),
      style
        .commentsIn(from, to)
        .map((each) => ({ start: each.start - from, end: each.end - from, text: '' })),
    )[0];
  const gaps = [start, ...old.map((node) => node.end)].map((from, index): [number, number] => [
    from,
    old[index]?.start ?? end,
  ]);
  const isTall = gaps.some(([from, to]) => /[\r\n]/.test(between(from, to)));

  // A comment belongs to the element that ends its line, or stands before its comma; otherwise to the next one.
  const before = new Map<SyntaxNode | undefined, string[]>();
  const after = new Map<SyntaxNode | undefined, string[]>();
  gaps.forEach(([from, to], index) => {
    for (const comment of style.commentsIn(from, to)) {
      const endsLine =
        !/[\r\n]/.test(between(from, comment.start)) && /[\r\n]/.test(between(comment.end, to));
      const trails =
        index && (endsLine || (!isTall && !withoutComments(from, comment.start).includes(',')));
      const [side, node] = trails ? [after, old[index - 1]] : [before, old[index]];
      side.set(node, [...(side.get(node) ?? []), style.textOf(comment)]);
    }
  });
  const kept = new Set(elements.map(({ was }) => was));
  const gone = old.filter((node) => !kept.has(node));
  const within = (node: SyntaxNode): string[] =>
    style.commentsIn(node.start, node.end).map((each) => style.textOf(each));
  const loose = [
    ...gone.flatMap((node) => [before.get(node) ?? [], within(node), after.get(node) ?? []].flat()),
    ...(before.get(undefined) ?? []),
  ];
  const around = (side: typeof before, { was }: Element): string[] => (was && side.get(was)) ?? [];

  if (!isTall && !loose.some((text) => text.startsWith('//'))) {
    const parts = elements.map((each) =>
      [...around(before, each), each.text, ...around(after, each)].join(' '),
    );
    const inner = [parts.join(', '), ...loose].filter(Boolean).join(' ');
    const pad = inner && between(start, end).startsWith(' ') ? ' ' : '';
    return { start, end, text: pad + inner + pad };
  }
  const outer = style.indentAt(brackets.start);
  const indent =
    old.map((node) => style.indentAt(node.start)).find((each) => each !== outer) ??
    `${outer}${outer.includes('\t') ? '\t' : '  '}`;
  const endsInComma =
    !old.length || withoutComments(...(gaps.at(-1) as [number, number])).includes(',');
  const lines = elements.flatMap((each, index) => [
    ...around(before, each),
    [
      each.text + (endsInComma || index < elements.length - 1 ? ',' : ''),
      ...around(after, each),
    ].join(' '),
  ]);
  const body = [...lines, ...loose].map((line) => style.newline + indent + line).join('');
  return { start, end, text: body && body + style.newline + outer };
}
