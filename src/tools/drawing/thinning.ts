/** Decides which arrows are not worth their line, and are named in their box instead. */

import { type Arrow, arrowsBy, type Picture } from './picture.js';

/** A service that this many need is named. Half as many will do where they are most, or in a focus. */
const MANY = 12;

/** The layout's time goes by how many columns its lines cross. */
const MAX_CROSSED_COLUMNS = 2500;

/** Each box's column, counted from those that need nothing. A cycle is cut where it is met. */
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

/** The arrows to name. One that is faulty always has its line, and so has one to `focus`. */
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
