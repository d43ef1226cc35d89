/**
 * Works out which parameter each item of a broken list is for. An item goes only if it has no place, the order
 * changes only if it must, and if that leaves more than one result, the user is asked.
 */

import { cannotFit, isDeclaredAs } from '../source/fitting.js';
import type { Parameter } from '../source/parameters.js';
import type { Scope } from '../source/scopes.js';
import { identifierIn, type Node, unwrapped } from '../source/syntax.js';
import { ownExportOf, type Thing, thingAt } from '../source/things.js';
import {
  ANY,
  isCast,
  simple,
  type Type,
  typeOfValue,
  unfolded,
  unfoldings,
} from '../source/types.js';
import { type Catalogue, type Item, isNamesake } from './items.js';

export type Wrapper = Item['wrapper'] | 'value';

/** An item as it stands in the source. */
export interface Written {
  node: Node;
  wrapper: Wrapper;
  /** The item without its wrapper, what that names, and the type of that. */
  inner: Node;
  name: Thing | undefined;
  type: Type;
  isRegistered: boolean;
}

export function readItem(node: Node, scope: Scope, catalogue: Catalogue): Written {
  const call = unwrapped(node);
  const helper =
    call.type === 'CallExpression' ? ownExportOf(thingAt({ node: call.callee, scope })) : '';
  const argument =
    /^(value|optional|lazy|tagged)$/.test(helper) &&
    call.type === 'CallExpression' &&
    call.arguments[0];
  const [wrapper, inner] = argument ? [helper as Wrapper, argument] : [undefined, node];
  const name = wrapper === 'value' ? undefined : thingAt({ node: inner, scope });
  const type =
    wrapper === 'value' ? typeOfValue({ node: inner, scope }) : name && catalogue.typeOf(name);
  const isKnown = type && !isCast(node) && !isCast(inner);
  return {
    node,
    wrapper,
    inner,
    name,
    type: isKnown ? type : ANY,
    isRegistered: !!name && catalogue.has(name),
  };
}

function passedBy({ type }: Written, wrapper: Wrapper): Type {
  if (wrapper === 'lazy') return simple('getter', '()', type);
  return wrapper === 'tagged' ? simple('array', '[]', type) : type;
}

/** The wrapper that an item needs for a parameter: its own, unless the parameter has changed its form. */
export function wrapperFor(item: Written, parameter: Parameter): Wrapper {
  const { wrapper, type } = item;
  const wanted = unfolded(parameter.type);
  if (wrapper === 'value' || wrapper === 'tagged' || wanted.kind === 'any' || type.kind === 'any')
    return wrapper;
  const [result] = wanted.kind === 'getter' ? wanted.args : [];
  if (result)
    return result.kind !== 'any' && isDeclaredAs(type, result) && cannotFit(type, wanted)
      ? 'lazy'
      : wrapper;
  if (!isDeclaredAs(type, parameter.type)) return wrapper;
  if (wrapper === 'lazy') return cannotFit(passedBy(item, wrapper), wanted) ? undefined : wrapper;
  return item.isRegistered && !parameter.mayLack ? undefined : wrapper;
}

function refusesUndefined({ mayLack, type, scope: { file } }: Parameter): boolean {
  const options = file.project.settings.compilerOptionsFor(file.path);
  const isStrict = !options || (options.strictNullChecks ?? options.strict);
  const { kind, thing } = unfolded(type);
  const isDefinite = thing
    ? /class|interface/.test(thing.kind)
    : kind !== 'any' && kind !== 'other';
  return !!isStrict && isDefinite && !mayLack && !unfoldings(type).some((each) => each.mayLack);
}

function mayFit(item: Written, parameter: Parameter): boolean {
  if (item.wrapper === 'value' && identifierIn(item.inner) === 'undefined')
    return !refusesUndefined(parameter);
  return !cannotFit(passedBy(item, wrapperFor(item, parameter)), parameter.type);
}

/** Whether nothing shows an item to be wrong where it stands. */
export const mayStay = (item: Written, parameter: Parameter): boolean =>
  wrapperFor(item, parameter) === item.wrapper && mayFit(item, parameter);

/** For each item, the positions that it may have. */
function placesFor(items: Written[], parameters: Parameter[]): number[][] {
  const anchors = items.map((item, at) => {
    const parameter = parameters[at];
    return (
      !!parameter && !!item.name && isNamesake(item.name, parameter) && mayFit(item, parameter)
    );
  });
  return items.map((item, own) => {
    if (anchors[own]) return [own];
    return parameters.flatMap((parameter, at) =>
      !anchors[at] && mayFit(item, parameter) ? at : [],
    );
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

/** Each way to give the items to the parameters: for each parameter, its item if it has one. */
export function placements(items: Written[], parameters: Parameter[]): (Written | undefined)[][] {
  const places = placesFor(items, parameters);
  const drops = items.length - mostPlaced(places);
  const ordered = positionsFor(places, drops, true);
  const all = ordered?.length === 0 ? positionsFor(places, drops, false) : ordered;
  return (all ?? []).map((positions) => parameters.map((_, at) => items[positions.indexOf(at)]));
}
