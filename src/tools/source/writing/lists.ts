/** Rewrites a comma-separated list in brackets, and keeps its layout and its comments. */

import type { Node, Range } from '../syntax.js';
import { applied, type Edit, isDirective, type Style } from './text.js';

/**
 * An element of the new list. `was` is the old node that it replaces, and whose comments it keeps.
 */
export interface Element {
  text: string;
  was?: Node | undefined;
}

/**
 * The edit that replaces the `old` elements between `brackets` with `elements`, in the same layout.
 * All comments are kept, except a directive such as `@ts-ignore` for a removed element.
 */
export function relisted(style: Style, brackets: Range, old: Node[], elements: Element[]): Edit {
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

  const kept = new Set(elements.map(({ was }) => was));
  // A comment belongs to the element that ends its line, or stands before its comma; otherwise to the next one.
  const before = new Map<Node | undefined, string[]>();
  const after = new Map<Node | undefined, string[]>();
  gaps.forEach(([from, to], index) => {
    for (const comment of style.commentsIn(from, to)) {
      const endsLine =
        !/[\r\n]/.test(between(from, comment.start)) && /[\r\n]/.test(between(comment.end, to));
      const trails =
        index && (endsLine || (!isTall && !withoutComments(from, comment.start).includes(',')));
      const [side, node] = trails ? [after, old[index - 1]] : [before, old[index]];
      if (node && !kept.has(node) && !trails && isDirective(comment)) continue;
      side.set(node, [...(side.get(node) ?? []), style.textOf(comment)]);
    }
  });
  const gone = old.filter((node) => !kept.has(node));
  const within = (node: Node): string[] =>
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
