import { countBelow } from '../../source/files.js';
import { type Ast, isMethodCall, type Node } from '../../source/syntax.js';
import type { Service } from '../planning/model.js';
import { dedented } from './layout.js';

/** The blank line and the comments above an old binding, to be copied above its registration. */
export function leadOf({ old: { at } }: Service): string[] {
  const { text, comments } = at.scope.file;
  const isFirstCall = at.node.type === 'CallExpression' && !isMethodCall(calleeObjectOf(at.node));
  if (!at.frame || !isFirstCall) return [];
  const lines: string[] = [];
  let start = at.node.start;
  for (
    let index = countBelow(comments, (each) => each.end <= at.node.start) - 1;
    index >= 0;
    index--
  ) {
    const comment = comments[index] as Ast.Comment;
    const isAlone = /(^|[\r\n])[ \t]*$/.test(
      text.slice(Math.max(0, comment.start - 200), comment.start),
    );
    if (text.slice(comment.end, start).trim() || !isAlone) break;
    if (!/@ts-|eslint|biome|prettier/.test(comment.value))
      lines.unshift(dedented(text.slice(comment.start, comment.end), at));
    start = comment.start;
  }
  const isAfterBlank = /\n[ \t\r]*\n[ \t]*$/.test(text.slice(Math.max(0, start - 200), start));
  return isAfterBlank ? ['', ...lines] : lines;
}

const calleeObjectOf = ({ callee }: Ast.CallExpression): Node =>
  callee.type === 'MemberExpression' ? callee.object : callee;
