/**
 * Repairs a list that no longer matches its constructor, by working out which parameter each item
 * is for. An item is dropped only if no parameter takes it, and the order changes only if it must.
 * If several results remain, the user is asked. The arguments of `unitOfWork(…)` are repaired in
 * the same way.
 */

import { distinct } from '../../source/collections.js';
import type { Parameter } from '../../source/parameters.js';
import { type Entry, flattened, kept, keyOf, originOf, type Slots } from './entries.js';
import { placements } from './placements.js';
import { elementsOf } from './units.js';
import { mayFit, namesIn, type Written, wrapperFor } from './written.js';

/** An existing item that could belong to several parameters. */
export interface Doubt {
  item: Written;
  places: Parameter[];
}

/**
 * One way to repair a list. `doubts` holds the ambiguous items, including those in a
 * `unitOfWork(…)`.
 */
interface Repair {
  slots: Slots;
  doubts: Doubt[];
}

/** Returns the entry that a parameter would get in a new list. */
type Answer = (parameter: Parameter) => Entry | undefined;

/**
 * Adapts an item to its parameter, for example by wrapping it in `lazy`. The result has one slot.
 */
function adapted(was: Written, parameter: Parameter, answer: Answer): Repair {
  if (mayFit(was, parameter))
    return { slots: [{ ...kept(was), wrapper: wrapperFor(was, parameter) }], doubts: [] };
  const elements = elementsOf(parameter);
  const { slots, doubts } = repaired(namesIn(was), elements ?? [parameter], false, answer);
  const origin = elements && was.members ? { was } : { replaces: was };
  const entry: Entry | undefined = elements
    ? { name: undefined, wrapper: 'unitOfWork', members: slots }
    : slots[0];
  return { slots: [entry && { ...entry, ...origin }], doubts };
}

function filled(placed: (Written | undefined)[], parameters: Parameter[], answer: Answer): Repair {
  // Add no items for trailing optional parameters, since the author may have left them out on
  // purpose.
  const count = parameters.findLastIndex(({ optional }, at) => placed[at] || !optional) + 1;
  const parts = parameters.slice(0, count).map((parameter, at): Repair => {
    const was = placed[at];
    return was ? adapted(was, parameter, answer) : { slots: [answer(parameter)], doubts: [] };
  });
  return {
    slots: parts.flatMap(({ slots }) => slots),
    doubts: parts.flatMap(({ doubts }) => doubts),
  };
}

const placeOf = (item: Written, { slots }: Repair): number =>
  slots.findIndex((entry) => originOf(entry) === item);

/** The repaired list. Use its `slots` only if `doubts` is empty. */
export function repaired(
  written: Written[],
  parameters: Parameter[],
  hasRest: boolean,
  answer: Answer,
): Repair {
  const results = placements(written, parameters).map((each) => filled(each, parameters, answer));
  const [result] = results;
  const isOne = distinct(results.map(({ slots }) => keyOf(slots))).length === 1;
  // An item without a parameter may be meant for the rest parameter, so ask rather than drop it.
  const stray = hasRest && result && written.find((item) => placeOf(item, result) < 0);
  if (result && isOne && !stray) return result;

  const placesOf = (item: Written): number[] =>
    distinct(results.map((each) => placeOf(item, each))).sort((a, b) => a - b);
  const moving = written.filter((each) => placesOf(each).length > 1);
  const usual = flattened(parameters.map(answer)).map(({ name }) => name);
  const isByHand = (item: Written): boolean =>
    flattened([kept(item)]).some(({ name }) => !usual.includes(name));
  const item = (stray || (moving.find(isByHand) ?? moving[0] ?? written[0])) as Written;
  const places = placesOf(item).flatMap((at) => parameters[at] ?? []);
  return { slots: [], doubts: [{ item, places }] };
}
