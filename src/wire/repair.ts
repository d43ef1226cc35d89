/** Works out which parameter each item of an existing list is for, after the parameters have changed. */

import { type SyntaxNode, unwrapped } from '../plugin/syntax.js';
import type { Catalogue, Item } from './items.js';
import type { Parameter } from './parameters.js';
import type { Scope } from './reading/scopes.js';
import { type Thing, thingAt } from './reading/things.js';
import {
  ANY,
  agree,
  simple,
  supertypes,
  type Type,
  typeOfValue,
  unfolded,
} from './reading/types.js';

/** An item as it stands in the source. */
export interface Written {
  node: SyntaxNode;
  wrapper: Item['wrapper'] | 'value';
  /** The item without its wrapper, what that names, and the type of that. */
  inner: SyntaxNode;
  name: Thing | undefined;
  type: Type;
}

export function readItem(node: SyntaxNode, scope: Scope, catalogue: Catalogue): Written {
  const call = unwrapped(node) as SyntaxNode;
  const callee =
    call.type === 'CallExpression' && call.arguments[0] && thingAt({ node: call.callee, scope });
  const wrapper =
    callee && callee.kind === 'library' && /^(value|optional|lazy|tagged)$/.test(callee.name)
      ? callee.name
      : undefined;
  const inner = wrapper ? call.arguments[0] : node;
  if (wrapper === 'value')
    return { node, wrapper, inner, name: undefined, type: typeOfValue({ node: inner, scope }) };
  const name = thingAt({ node: inner, scope });
  const type =
    name?.name === '$consumer' ? simple('primitive', 'string') : name && catalogue.typeOf(name);
  return { node, wrapper, inner, name, type: type ?? ANY };
}

/** How well an item suits a parameter. */
const [NO, POSSIBLE, TYPED, CHOSEN, NAMED] = [0, 1, 2, 3, 4];

function typeFit(given: Type, wanted: Type, isClass: boolean): number {
  const [a, b] = [unfolded(given), unfolded(wanted)];
  const bases = supertypes(given);
  if ([wanted, b].some((type) => type.thing && bases.some((base) => agree(base, type))))
    return TYPED;
  const isVague = ({ kind, thing }: Type): boolean =>
    kind === 'any' ||
    kind === 'other' ||
    /^(object|builtin|missing|library)$/.test(thing?.kind ?? '');
  if (a.kind === 'any' || b.kind === 'any') return POSSIBLE;
  if (a.kind === 'primitive' || b.kind === 'primitive') {
    const other = a.kind === 'primitive' ? b : a;
    return a.key === b.key ||
      (isVague(other) &&
        other.key[0] !== '{' &&
        !/^(builtin|library)$/.test(other.thing?.kind ?? ''))
      ? POSSIBLE
      : NO;
  }
  if (isVague(b) || (isVague(a) && !isClass)) return POSSIBLE;
  if (a.kind === 'named' || b.kind === 'named') return NO;
  if ((a.kind === 'array') !== (b.kind === 'array')) return NO;
  return a.kind === b.kind && a.args[0] && b.args[0]
    ? typeFit(a.args[0], b.args[0], false)
    : POSSIBLE;
}

/** The wrapper that an item needs for a parameter: its own, unless the parameter has changed its form. */
export function wrapperFor(item: Written, parameter: Parameter): Written['wrapper'] {
  const { kind, args } = unfolded(parameter.type);
  const { wrapper, type } = item;
  if (
    wrapper === 'value' ||
    wrapper === 'tagged' ||
    kind === 'any' ||
    kind === 'other' ||
    kind === 'function'
  )
    return wrapper;
  if (kind === 'getter') return typeFit(type, args[0] as Type, false) === TYPED ? 'lazy' : wrapper;
  if (wrapper === 'lazy' && typeFit(type, parameter.type, false) !== TYPED) return wrapper;
  return wrapper && parameter.mayLack ? 'optional' : undefined;
}

function fitOf(item: Written, parameter: Parameter, answers: Item[]): number {
  const { name, type, inner } = item;
  const wrapper = wrapperFor(item, parameter);
  const wanted = unfolded(parameter.type);
  if (wrapper === 'value' && inner.name === 'undefined')
    return parameter.mayLack || wanted.kind === 'any' ? POSSIBLE : NO;
  const given =
    wrapper === 'lazy'
      ? simple('getter', '()', type)
      : wrapper === 'tagged'
        ? simple('array', '[]', type)
        : type;
  const isClass = name?.kind === 'class' && given === type;
  const fit = typeFit(given, parameter.type, isClass);
  const isAnswer = answers.some((answer) => answer.name === name);
  const isNamesake =
    name?.kind === 'string'
      ? name.name === parameter.name
      : wanted.kind === 'any' && name?.name.toLowerCase() === parameter.name.toLowerCase();
  if (isNamesake && (fit || isAnswer)) return NAMED;
  if (isAnswer) return answers.length === 1 ? CHOSEN : TYPED;
  // Only the compiler can tell whether two types of different names fit. Where there is no better item, it decides.
  return (
    fit ||
    (!isClass && !answers.length && given.kind === 'named' && wanted.kind === 'named'
      ? POSSIBLE
      : NO)
  );
}

/** For each parameter its item, if it has one; or else the item whose place is unclear, and where it might go. */
export type Placement =
  { placed: (Written | undefined)[] } | { unclear: Written; places: Parameter[] };

export function place(items: Written[], parameters: Parameter[], answers: Item[][]): Placement {
  const fits = items.map((item) =>
    parameters.map((parameter, at) => fitOf(item, parameter, answers[at] as Item[])),
  );
  const fit = (item: number, at: number): number => fits[item]?.[at] ?? NO;
  const [all, positions] = [[...items.keys()], [...parameters.keys()]];

  // A list that fits as it stands is left so, unless its names say that two have changed places.
  const hasMoved = (item: number): boolean =>
    fit(item, item) < NAMED && !!fits[item]?.includes(NAMED);
  if (
    items.length === parameters.length &&
    all.every((item) => fit(item, item) >= TYPED) &&
    all.filter(hasMoved).length < 2
  )
    return { placed: items };

  const owners = new Map<number, number>();
  const left = new Set(all);
  const placesFor = (item: number, least: number): number[] =>
    positions.filter((at) => !owners.has(at) && fit(item, at) >= least);
  function assign(item: number, at: number): void {
    owners.set(at, item);
    left.delete(item);
  }
  /** Places the items that have only one place, or as many places as they are. Says whether there were any. */
  function settle(least: number): boolean {
    for (const item of left) {
      const places = placesFor(item, least);
      const rivals = [...left].filter((other) => places.some((at) => fit(other, at) >= least));
      const inOrder =
        places.length === rivals.length &&
        rivals.every((other, index) => fit(other, places[index] as number) >= least);
      if (!places.length || !inOrder) continue;
      for (const [index, other] of rivals.entries()) assign(other, places[index] as number);
      return true;
    }
    return false;
  }
  while ([NAMED, CHOSEN, TYPED, POSSIBLE].some(settle));

  const isChosen = (item: number): boolean => Math.max(...(fits[item] as number[])) >= CHOSEN;
  for (const item of [...left].sort((a, b) => +isChosen(a) - +isChosen(b))) {
    // An item that would be written anyway may go anywhere. One that was chosen by hand must not be guessed at.
    const [free] = placesFor(item, CHOSEN);
    if (free !== undefined) assign(item, free);
    const places = positions.filter((at) =>
      owners.has(at)
        ? fit(item, at) >= TYPED && fit(owners.get(at) as number, at) < NAMED
        : fit(item, at),
    );
    if (!isChosen(item) && places.length)
      return {
        unclear: items[item] as Written,
        places: places.map((at) => parameters[at] as Parameter),
      };
  }
  return { placed: positions.map((at) => items[owners.get(at) ?? -1]) };
}
