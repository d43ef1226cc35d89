/**
 * For a list that no longer matches its constructor, finds the ways to assign its items to the
 * parameters.
 */

import type { Parameter } from '../../source/parameters.js';
import { isNamesake, isSpecific } from './items.js';
import { isMeantFor, isSafeFor, isSeenToFit, mayAdapt, mayFit, type Written } from './written.js';

/** For each item, the indexes of the parameters that it could go to. */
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

/**
 * The largest number of items that can each have their own parameter (a maximum bipartite
 * matching).
 */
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

/** For each item, the index of its parameter, or `undefined` if the item is dropped. */
type Positions = (number | undefined)[];

/** Stops the search for a pathological list. Real lists need far fewer steps. */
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

/**
 * Narrows the places of each item whose declared type matches a parameter to those that pass
 * `passes`.
 */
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

/**
 * Tries each of `choices` in turn for assignments that keep the items in order. If there are none,
 * returns the assignments that reorder them.
 */
function bestPositions(choices: [number[][], ...number[][][]], drops: number): Positions[] {
  for (const places of choices) {
    const ordered = positionsFor(places, drops, true);
    if (ordered?.length !== 0) return ordered ?? [];
  }
  return positionsFor(choices[0], drops, false) ?? [];
}

/** All the best assignments. Each is an array with the item, if any, for each parameter. */
export function placements(items: Written[], parameters: Parameter[]): (Written | undefined)[][] {
  const asTheyAre = placesFor(items, parameters, mayFit);
  const adapted = placesFor(items, parameters, mayAdapt);
  // Add, change or remove a `unitOfWork(…)` only if that saves an item from being dropped.
  const places = mostPlaced(adapted) > mostPlaced(asTheyAre) ? adapted : asTheyAre;
  const drops = items.length - mostPlaced(places);
  // If an item's declared type matches a parameter, allow it only where it visibly fits, provided
  // that the other items still find a place. To keep the list's order, it may also go to a
  // parameter such as `spy: any`.
  const meant = narrowed(places, items, parameters, isSeenToFit);
  const hasRoom = mostPlaced(meant) === places.filter((each) => each.length).length;
  const all = hasRoom
    ? bestPositions([meant, narrowed(places, items, parameters, isSafeFor)], drops)
    : bestPositions([places], drops);
  return all.map((positions) => parameters.map((_, at) => items[positions.indexOf(at)]));
}
