/** Chooses what is shown around one service, so that only that much is laid out. */

import { type Arrow, arrowsBy, type Box, type Picture } from '../drawing/picture.js';

/** How many boxes are drawn on each side. A picture with more is too small to read. */
const MAX_PER_SIDE = 24;

export interface Focus extends Picture {
  /** How many it needs and how many need it, at any distance. */
  needs: number;
  neededBy: number;
  /** Some of those are left out. */
  partial: boolean;
}

/** The boxes that can be reached from `start`, itself first and the nearest next. */
function reached(start: number, arrows: Arrow[][], end: 'from' | 'to'): number[] {
  const found = new Set([start]);
  for (const index of found) for (const arrow of arrows[index] as Arrow[]) found.add(arrow[end]);
  return [...found];
}

/** The selected service is box 0 of the result. */
export function focusOn(picture: Picture, index: number): Focus {
  const below = reached(index, arrowsBy('from', picture), 'to');
  const above = reached(index, arrowsBy('to', picture), 'from');
  const sides = [below, above].map((side) => new Set(side.slice(0, MAX_PER_SIDE + 1)));
  const places = new Map(
    [...new Set(sides.flatMap((side) => [...side]))].map((box, place) => [box, place]),
  );
  // An arrow from one side to the other passes the service by, and says nothing about it.
  const arrows = picture.arrows
    .filter(({ from, to }) => sides.some((side) => side.has(from) && side.has(to)))
    .map((arrow) => ({
      ...arrow,
      from: places.get(arrow.from) as number,
      to: places.get(arrow.to) as number,
    }));
  return {
    boxes: [...places.keys()].map((box) => picture.boxes[box] as Box),
    arrows,
    needs: below.length - 1,
    neededBy: above.length - 1,
    partial: Math.max(below.length, above.length) > MAX_PER_SIDE + 1,
  };
}
