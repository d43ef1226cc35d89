/** Formats the new file in the code style of the old set-up. */

import { printable } from '../../../core.js';
import type { SourceFile } from '../../source/project.js';
import type { Code } from '../../source/scopes.js';
import { braced } from '../../source/writing/statements.js';
import { Style } from '../../source/writing/text.js';

const WIDTH = 100;

/** One call in a chain. The dependency list, if any, is its last argument. */
export interface Step {
  method: string;
  argument?: string;
  list?: string[] | undefined;
  /** The call stays on the same line as the previous one. */
  isAttached?: boolean;
}

/**
 * Whether the text may contain a multi-line string, whose value would change if we re-indented it.
 */
const hasLongString = (text: string): boolean =>
  text.includes('\\\n') || text.split(/\r?\n/).some((line) => line.split('`').length % 2 === 0);

/** Copied code, without the indentation of the line on which it began. */
export function dedented(text: string, { node, scope }: Code): string {
  if (!text.includes('\n') || hasLongString(text)) return text;
  const before = scope.file.text.slice(Math.max(0, node.start - 300), node.start);
  const [, indent = ''] = /\n([ \t]*)[^\n]*$/.exec(before) ?? [];
  return text.replaceAll(`\n${indent}`, '\n');
}

function isModule({ path, project: { settings } }: SourceFile): boolean {
  if (/\.[cm][jt]s$/.test(path)) return /\.m[jt]s$/.test(path);
  return settings.packageOf(path)?.type === 'module';
}

export class Layout {
  readonly style: Style;
  readonly indent: string;
  /** Whether the new file is an ES module, and so may use top-level `await`. */
  readonly mayAwait: boolean;

  constructor(file: SourceFile, model: SourceFile) {
    this.mayAwait = isModule(file);
    this.style = new Style(model);
    this.indent = /^(\t| {2}(?: {2})?)[^\s*]/m.exec(model.text)?.[1] ?? '  ';
  }

  quoted(text: string): string {
    return this.style.quoted(text);
  }

  statement(text: string): string {
    return text + this.style.semicolon;
  }

  comment(text: string): string {
    return `// ${printable(text)}`;
  }

  indented(text: string): string {
    if (hasLongString(text)) return this.indent + text;
    return text.replace(/^(?=.)/gm, this.indent);
  }

  #tall(items: string[], indent: string): string {
    return `\n${items.map((item) => `${indent}${this.indent}${item},\n`).join('')}${indent}`;
  }

  braces(before: string, items: string[], after: string): string {
    const line = before + braced(this.style, items) + after;
    return line.length < WIDTH ? line : `${before}{${this.#tall(items, '')}}${after}`;
  }

  /** Formats a chain on one line if it fits, and otherwise with a line for each step. */
  chain(start: string, steps: Step[]): string {
    const textOf = ({ method, argument = '', list }: Step, items = list?.join(', ')): string =>
      `.${method}(${argument}${list ? `, [${items}]` : ''})`;
    const line = start + steps.map((step) => textOf(step)).join('');
    if (line.length < WIDTH && !line.includes('\n')) return this.statement(line);
    const lines = steps.map((step) => {
      const lastLine = textOf(step).split('\n').at(-1);
      const isLong = step.list?.length && (this.indent + lastLine).length >= WIDTH;
      const text = isLong ? textOf(step, this.#tall(step.list ?? [], '')) : textOf(step);
      return step.isAttached ? text : `\n${this.indented(text)}`;
    });
    return this.statement(start + lines.join(''));
  }

  /** Joins the parts of a file, with a blank line between them. */
  file(parts: string[][]): string {
    const text = parts
      .filter((lines) => lines.length)
      .map((lines) => lines.join('\n'))
      .join('\n\n');
    return `${text}\n`.replace(/\r\n?|\n/g, this.style.newline);
  }
}
