/** Finds a place for a new import in a file, such that the program still loads the same way. */

import { wayBack } from '../circles.js';
import { memoized } from '../collections.js';
import { shown } from '../files.js';
import { LoadOrder } from '../load-order.js';
import { Loading } from '../loading.js';
import { ownFileAt } from '../own.js';
import type { SourceFile } from '../project.js';
import { topScope } from '../scopes.js';
import type { Node } from '../syntax.js';

/** The statement to insert an import after. `undefined` means the top of the file. */
export type Place = Node | undefined;

/** The end of a file's *head*: the last of the directives and imports that the file begins with. */
export const headOf = memoized((file: SourceFile): Place => {
  const { body } = file.program;
  const bindings = [...topScope(file).value.values()];
  const imports = new Set(bindings.map(({ from, statement }) => from && statement));
  const isHead = (each: Node): boolean =>
    ('directive' in each && !!each.directive) ||
    each.type === 'ImportDeclaration' ||
    imports.has(each);
  return body[body.findIndex((each) => !isHead(each)) - 1];
});

export class Places {
  readonly #file: SourceFile;
  readonly #head: Place;
  readonly #loading: Loading;
  readonly #order: LoadOrder;

  /** `hoists` is true for a file with `import` statements. */
  constructor(file: SourceFile, hoists: boolean) {
    this.#file = file;
    this.#head = headOf(file);
    this.#loading = new Loading(file);
    this.#order = new LoadOrder(file, hoists);
  }

  /**
   * Explains why `specifier` cannot be imported at `place`, with advice. `use` needs the import.
   */
  #obstacleAt(place: Place, specifier: string, use: Node): string | undefined {
    const offset = place?.end ?? 0;
    const target = ownFileAt(this.#file, specifier);
    const way = target && wayBack(target, this.#file);
    const circle = way
      ? `${shown(target.path)} ${way}`
      : target && this.#loading.riskOf(target, offset);
    if (circle)
      return `could break loading: ${circle}. Break that circle, or write the item by hand.`;
    const risk = this.#order.riskOf(specifier, offset, use);
    return (
      risk &&
      `could change what the program does: ${risk}. Put the set-up code in a module that is imported first, or write the item by hand.`
    );
  }

  /**
   * Returns the first safe place among: the existing import `statement`, the end of the file's
   * head, and the line after the last import or set-up code above `use`.
   */
  find(specifier: string, use: Node, statement?: Node): { place: Place } | { obstacle: string } {
    const last = this.#order.lastStepAbove(use);
    const isLower = last && last.end > (this.#head?.end ?? 0);
    let obstacle: string | undefined;
    for (const place of [
      ...(statement ? [statement] : []),
      this.#head,
      ...(isLower ? [last] : []),
    ]) {
      obstacle = this.#obstacleAt(place, specifier, use);
      if (!obstacle) return { place };
    }
    return { obstacle: obstacle as string };
  }

  /** Whether removing `statement` would make set-up code run later, or never. */
  loadsSetUp(statement: Node): boolean {
    return this.#order.loadsSetUp(statement);
  }
}
