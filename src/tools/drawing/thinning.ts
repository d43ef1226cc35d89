/**
 * Decides which arrows would clutter the picture. Such an arrow is "named": it is not drawn, and
 * the dependent's box lists the name of the dependency instead.
 */

import { type Arrow, arrowsBy, type Picture } from './picture.js';

/**
 * Arrows to a service with this many dependents are named. Half as many are enough if they are more
 * than half of all boxes, or if the picture is focused on one service.
 */
const MANY = 12;

/**
 * A limit on the columns that all lines cross in total, which determines how long the layout takes.
 */
const MAX_CROSSED_COLUMNS = 2500;

/**
 * Each box's column, where services without dependencies are in column 0. The edge that closes a
 * cycle is not followed.
 */
function columnsOf(picture: Picture): number[] {
  const needs = arrowsBy('from', picture);
  const columns: number[] = [];
  const columnOf = (index: number): number => {
    if (columns[index] === undefined) {
      columns[index] = 0;
      columns[index] = (needs[index] as Arrow[]).reduce(
        (most, { to }) => Math.max(most, columnOf(to) + 1),
        0,
      );
    }
    return columns[index];
  };
  return picture.boxes.map((_, index) => columnOf(index));
}

/** The arrows to name instead of drawing. Faulty arrows and arrows to `focus` are always drawn. */
export function arrowsToName(picture: Picture, focus?: number): Set<Arrow> {
  const { boxes, arrows } = picture;
  const mayName = ({ faulty, to }: Arrow): boolean => !faulty && to !== focus;
  const isCommon = ({ length }: Arrow[]): boolean =>
    length >= MANY || (length >= MANY / 2 && (focus !== undefined || length * 2 > boxes.length));
  const named = new Set(arrowsBy('to', picture).filter(isCommon).flat().filter(mayName));

  const drawn = arrows.filter((arrow) => !named.has(arrow));
  const columns = columnsOf({ boxes, arrows: drawn });
  const lengthOf = ({ from, to }: Arrow): number =>
    Math.abs((columns[from] as number) - (columns[to] as number));
  let crossed = 0;
  for (const arrow of drawn.sort((a, b) => lengthOf(a) - lengthOf(b))) {
    crossed += lengthOf(arrow);
    if (crossed > MAX_CROSSED_COLUMNS && mayName(arrow)) named.add(arrow);
  }
  return named;
}
