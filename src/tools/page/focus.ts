/** Chooses what is shown around one service, so that only that much is laid out. */

import { type Arrow, arrowsBy, type Box, type Picture } from '../drawing/picture.js';

/** The services on one side of the selected service: its dependencies, or its dependents. */
export interface Side {
  /** The labels of its direct neighbours. */
  direct: string[];
  /** How many there are at any distance. */
  count: number;
}

export interface Focus extends Picture {
  needs: Side;
  neededBy: Side;
  /** How many of the services on both sides are not drawn. */
  leftOut: number;
}

interface Walk {
  found: Set<number>;
  drawn: Set<number>;
  /** How many neighbours of a drawn box are not drawn. */
  cutAt(index: number): number;
  side: Side;
}

/**
 * Walks breadth-first from `start` in one direction, and picks the nearest `most` boxes to draw.
 */
function walk(picture: Picture, start: number, end: 'from' | 'to', most: number): Walk {
  const arrows = arrowsBy(end === 'to' ? 'from' : 'to', picture);
  const neighboursOf = (index: number): number[] => [
    ...new Set((arrows[index] as Arrow[]).map((arrow) => arrow[end])),
  ];
  const found = new Set([start]);
  for (const index of found) for (const arrow of arrows[index] as Arrow[]) found.add(arrow[end]);
  const drawn = new Set([...found].slice(0, most + 1));
  const direct = neighboursOf(start).map((index) => (picture.boxes[index] as Box).label);
  const cutAt = (index: number): number =>
    drawn.has(index) ? neighboursOf(index).filter((each) => !drawn.has(each)).length : 0;
  return { found, drawn, cutAt, side: { direct, count: found.size - 1 } };
}

/** The selected service is box 0 of the result, which has up to `most` boxes on each side of it. */
export function focusOn(picture: Picture, index: number, most: number): Focus {
  const below = walk(picture, index, 'to', most);
  const above = walk(picture, index, 'from', most);
  const drawn = [...new Set([...below.drawn, ...above.drawn])];
  const places = new Map(drawn.map((box, place) => [box, place]));
  // Leave out arrows that go directly from a dependent to a dependency. They bypass the selected
  // service, and say nothing about it.
  const arrows = picture.arrows
    .filter(({ from, to }) => [below, above].some(({ drawn }) => drawn.has(from) && drawn.has(to)))
    .map((arrow) => ({
      ...arrow,
      from: places.get(arrow.from) as number,
      to: places.get(arrow.to) as number,
    }));
  const boxes = drawn.map((each): Box => {
    const [needs, users] = [below.cutAt(each), above.cutAt(each)];
    const cuts = [needs && `needs ${needs} more`, users && `needed by ${users} more`].filter(
      Boolean,
    );
    return {
      ...(picture.boxes[each] as Box),
      cut: cuts.length ? `… ${cuts.join(', ')}` : undefined,
    };
  });
  const leftOut = new Set([...below.found, ...above.found]).size - drawn.length;
  return { boxes, arrows, needs: below.side, neededBy: above.side, leftOut };
}
