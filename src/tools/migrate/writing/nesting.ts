/** Puts the items of the new file into their `if` statements, and under their headings. */

import type { Arm } from '../../analysis/old-containers/model.js';
import type { Body, Item } from './body.js';
import type { Layout } from './layout.js';
import type { Question } from './questions.js';

/** Splits `items` into groups of consecutive items with the same key. */
function runsOf<T>(items: T[], keyOf: (item: T) => unknown): T[][] {
  const runs: T[][] = [];
  for (const item of items) {
    const last = runs.at(-1);
    if (last && keyOf(last[0] as T) === keyOf(item)) last.push(item);
    else runs.push([item]);
  }
  return runs;
}

const trimmed = (lines: string[]): string[] => (lines[0] === '' ? lines.slice(1) : lines);

/** Gives the lines of each section. */
export function sectionsOf(
  { items, tests }: Body,
  layout: Layout,
  todo: (question: Question) => string[],
): string[][] {
  // A condition is written only if there is code under it.
  const armAt = ({ arms }: Item, depth: number): Arm | undefined =>
    arms.filter(({ test }) => tests.has(test))[depth];

  function linesOf(run: Item[], depth: number): string[] {
    const arm = armAt(run[0] as Item, depth);
    if (!arm)
      return run.flatMap(({ lines }) =>
        lines.flatMap((line) => (typeof line === 'string' ? line : todo(line))),
      );
    const block = (isElse: boolean): string[] => {
      const side = run.filter((item) => armAt(item, depth)?.isElse === isElse);
      const lines = runsOf(side, (item) => armAt(item, depth + 1)?.test).flatMap((each) =>
        linesOf(each, depth + 1),
      );
      return trimmed(lines).map((line) => layout.indented(line));
    };
    const [then, otherwise, test] = [block(false), block(true), tests.get(arm.test)];
    if (!then.length) return [`if (!(${test})) {`, ...otherwise, '}'];
    return [
      `if (${test}) {`,
      ...then,
      ...(otherwise.length ? ['} else {', ...otherwise] : []),
      '}',
    ];
  }

  const blocks = runsOf(items, (item) => armAt(item, 0)?.test ?? item);
  const titleOf = ([item]: Item[]): string => {
    const { title } = item as Item;
    return armAt(item as Item, 0)?.test.frame?.title ?? title;
  };
  const sections = runsOf(blocks, titleOf);
  const hasHeadings = sections.filter(([block]) => titleOf(block as Item[])).length > 1;
  return sections.map((section) => {
    const title = titleOf(section[0] as Item[]);
    const lines = trimmed(section.flatMap((block) => linesOf(block, 0)));
    return hasHeadings && title ? [layout.comment(title), ...lines] : lines;
  });
}
