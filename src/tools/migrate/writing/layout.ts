/** Lays the new file out in the habits of the old one. */

import { printable } from '../../../core.js';
import type { SourceFile } from '../../source/project.js';
import { braced } from '../../source/writing/statements.js';
import { Style } from '../../source/writing/text.js';

const WIDTH = 100;

/** A call in a chain. Its list, if it has one, is its last argument. */
export interface Step {
  method: string;
  argument?: string;
  list?: string[] | undefined;
  /** It stays on the line of the step before it. */
  isAttached?: boolean;
}

export class Layout {
  readonly style: Style;
  readonly indent: string;

  constructor(model: SourceFile) {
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

  #tall(items: string[], indent: string): string {
    return `\n${items.map((item) => `${indent}${this.indent}${item},\n`).join('')}${indent}`;
  }

  braces(before: string, items: string[], after: string): string {
    const line = before + braced(this.style, items) + after;
    return line.length < WIDTH ? line : `${before}{${this.#tall(items, '')}}${after}`;
  }

  /** On one line if it fits, or else with a line for each step. */
  chain(start: string, steps: Step[]): string {
    const textOf = ({ method, argument = '', list }: Step, items = list?.join(', ')): string =>
      `.${method}(${argument}${list ? `, [${items}]` : ''})`;
    const line = start + steps.map((step) => textOf(step)).join('');
    if (line.length < WIDTH) return this.statement(line);
    const lines = steps.map((step) => {
      const isLong = step.list?.length && (this.indent + textOf(step)).length >= WIDTH;
      const text = isLong ? textOf(step, this.#tall(step.list ?? [], this.indent)) : textOf(step);
      return step.isAttached ? text : `\n${this.indent}${text}`;
    });
    return this.statement(start + lines.join(''));
  }

  /** A blank line stands between two parts. */
  file(parts: string[][]): string {
    const text = parts
      .filter((lines) => lines.length)
      .map((lines) => lines.join('\n'))
      .join('\n\n');
    return `${text}\n`.replace(/\r\n?|\n/g, this.style.newline);
  }
}
