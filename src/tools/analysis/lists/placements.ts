/** The ways in which the items of a broken list can be given to the parameters. */

import type { Parameter } from '../../source/parameters.js';
import { isNamesake, isSpecific } from './items.js';
import { isMeantFor, isSafeFor, isSeenToFit, mayAdapt, mayFit, type Written } from './written.js';

/** For each item, the positions that it may have. */
function placesFor(items: Written[], parameters: Parameter[], fits: typeof mayFit): number[][] {
  const anchors = items.map((item, at) => {
    const parameter = parameters[at];
    return !!parameter && !!item.name && isNamesake(item.name, parameter) && fits(item, parameter);
  });
  return items.map((item, own) => {
    if (anchors[own]) return [own];
    return parameters.flatMap((parameter, at) => (!anchors[at] && fits(item, parameter) ? at : []));
  });
}

/** How many items can have a place at once. */
function mostPlaced(places: number[][]): number {
  const owners = new Map<number, number>();
  function seat(item: number, tried: Set<number>): boolean {
    for (const at of places[item] as number[]) {
      if (tried.has(at)) continue;
      tried.add(at);
      const owner = owners.get(at);
      if (owner !== undefined && !seat(owner, tried)) continue;
      owners.set(at, item);
      return true;
    }
    return false;
  }
  for (const item of places.keys()) seat(item, new Set());
  return owners.size;
}

/** For each item its position, if it has one. */
type Positions = (number | undefined)[];

/** Far more than any real list needs, and an end to the search for one that is made to be hard. */
const MAX_STEPS = 100_000;

function positionsFor(
  places: number[][],
  drops: number,
  inOrder: boolean,
): Positions[] | undefined {
  const found: Positions[] = [];
  let steps = 0;
  function extend(chosen: Positions, dropsLeft: number): void {
    steps++;
    if (steps > MAX_STEPS) return;
    const next = places[chosen.length];
    if (!next) found.push(chosen);
    const last = chosen.findLast((at) => at !== undefined) ?? -1;
    for (const at of next ?? []) {
      if (inOrder ? at > last : !chosen.includes(at)) extend([...chosen, at], dropsLeft);
    }
    if (next && dropsLeft) extend([...chosen, undefined], dropsLeft - 1);
  }
  extend([], drops);
  return steps > MAX_STEPS ? undefined : found;
}

/** Leaves each item that is meant for one of its places with only the places that pass a test. */
function narrowed(
  places: number[][],
  items: Written[],
  parameters: Parameter[],
  passes: typeof mayFit,
): number[][] {
  return items.map((item, own) => {
    const all = places[own] as number[];
    const where = (test: typeof mayFit): number[] =>
      all.filter((at) => test(item, parameters[at] as Parameter));
    return isSpecific(item.type) && where(isMeantFor).length ? where(passes) : all;
  });
}

/** The ways that keep the order of the items, among the first set of places that has any; else the other ways. */
function bestPositions(choices: [number[][], ...number[][][]], drops: number): Positions[] {
  for (const places of choices) {
    const ordered = positionsFor(places, drops, true);
    if (ordered?.length !== 0) return ordered ?? [];
  }
  return positionsFor(choices[0], drops, false) ?? [];
}

/** Each way to give the items to the parameters: for each parameter, its item if it has one. */
export function placements(items: Written[], parameters: Parameter[]): (Written | undefined)[][] {
  const asTheyAre = placesFor(items, parameters, mayFit);
  const adapted = placesFor(items, parameters, mayAdapt);
  // A unit of work is changed only if that saves an item from being dropped.
  const places = mostPlaced(adapted) > mostPlaced(asTheyAre) ? adapted : asTheyAre;
  const drops = items.length - mostPlaced(places);
  // An item that is declared to be of one parameter's type goes only where it is seen to fit, if that leaves room
  // for the other items. To keep the order of the list, it may also go to a parameter such as `spy: any`.
  const meant = narrowed(places, items, parameters, isSeenToFit);
  const hasRoom = mostPlaced(meant) === places.filter((each) => each.length).length;
  const all = hasRoom
    ? bestPositions([meant, narrowed(places, items, parameters, isSafeFor)], drops)
    : bestPositions([places], drops);
  return all.map((positions) => parameters.map((_, at) => items[positions.indexOf(at)]));
}
