/** Text edits, and the file's code style (quotes, semicolons, line breaks) for edits to follow. */

import { printable } from '../../../core.js';
import { countBelow } from '../files.js';
import { type SourceFile, textOf } from '../project.js';
import { type Ast, declaredBy, isIdentifier, type Range, stringIn } from '../syntax.js';
import { visitsOf } from '../walking.js';

export interface Edit {
  start: number;
  end: number;
  text: string;
}

export const insertion = (at: number, text: string): Edit => ({ start: at, end: at, text });

/**
 * Applies `edits`. Returns the new text, and the offset of each edit's text in it. Edits at the
 * same offset keep their order.
 */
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

/** Whether a comment tells a compiler or a linter something about the next line of code. */
export const isDirective = ({ value }: Ast.Comment): boolean =>
  /^[\s/*]*(@ts-(expect-error|ignore)|(es|ox)lint-disable-next-line|(biome|prettier)-ignore\s)/.test(
    value,
  );

export class Style {
  readonly file: SourceFile;
  readonly newline: string;
  readonly semicolon: string;
  readonly #quote: string;

  constructor(file: SourceFile) {
    const { text, program } = file;
    const first = visitsOf(file).find(({ node }) => stringIn(node) !== undefined)?.node;
    const statement = program.body.find((each) =>
      /^(Import|Variable|Expression)/.test(declaredBy(each).type),
    );
    this.file = file;
    this.newline = /\r\n?|\n/.exec(text)?.[0] ?? '\n';
    this.semicolon = (statement ? text[statement.end - 1] === ';' : /;\s*$/m.test(text)) ? ';' : '';
    this.#quote = (first && text[first.start]) ?? "'";
  }

  quoted(text: string): string {
    const escaped = text.replace(/[\\'"]/g, (char) =>
      char === '\\' || char === this.#quote ? `\\${char}` : char,
    );
    return this.#quote + printable(escaped) + this.#quote;
  }

  /** The text of a property access: `.key`, or `['some key']`. */
  access(key: string): string {
    return isIdentifier(key) ? `.${key}` : `[${this.quoted(key)}]`;
  }

  textOf(range: Range): string {
    return textOf(this.file, range);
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

  /** The comments on the lines between `at` and the code before it. */
  commentsAbove(at: number): Ast.Comment[] {
    const { comments, text } = this.file;
    const last = countBelow(comments, (comment) => comment.end <= at);
    let first = last;
    for (let start = at; first > 0; first--) {
      const comment = comments[first - 1] as Ast.Comment;
      let before = comment.start;
      while (text[before - 1] === ' ' || text[before - 1] === '\t') before--;
      const beginsLine = /[\r\n\uFEFF]/.test(text[before - 1] ?? '\n');
      if (!beginsLine || text.slice(comment.end, start).trim()) break;
      start = comment.start;
    }
    return comments.slice(first, last);
  }

  commentsIn(start: number, end: number): Ast.Comment[] {
    const { comments } = this.file;
    return comments.slice(
      countBelow(comments, (comment) => comment.start < start),
      countBelow(comments, (comment) => comment.end <= end),
    );
  }
}
