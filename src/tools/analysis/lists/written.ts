/** Reads the existing items of a list, and checks which parameters each of them could fill. */

import { cannotFit, isDeclaredAs, looksLike, needsNothing } from '../../source/fitting.js';
import type { Parameter } from '../../source/parameters.js';
import type { Scope } from '../../source/scopes.js';
import { type Ast, identifierIn, type Node, unwrapped } from '../../source/syntax.js';
import { globalThing, ownExportOf, stringThing, type Thing, thingAt } from '../../source/things.js';
import {
  ANY,
  isCast,
  named,
  simple,
  type Type,
  typeOfValue,
  unfolded,
  unfoldings,
} from '../../source/types.js';
import type { Catalogue, Item } from './items.js';
import { elementsOf, takesUnit } from './units.js';

export type Wrapper = Item['wrapper'] | 'value' | 'unitOfWork';

/** An item as it is written in the source, such as `lazy(Db)`. */
export interface Written {
  node: Node;
  wrapper: Wrapper;
  /**
   * The item without its wrapper: `Db` in `lazy(Db)`. `name` and `type` describe this inner part.
   */
  inner: Node;
  name: Thing | undefined;
  type: Type;
  isRegistered: boolean;
  /** The arguments of `unitOfWork(…)`. */
  members?: Written[] | undefined;
}

/**
 * A call without a spread, a cast or type arguments, so that its arguments alone decide its type.
 */
const isPlainCall = (node: Node): node is Ast.CallExpression =>
  node.type === 'CallExpression' &&
  !node.typeArguments &&
  node.arguments.every(({ type }) => type !== 'SpreadElement');

function typeOfName(name: Thing, { file: { project } }: Scope, catalogue: Catalogue): Type {
  const type = catalogue.typeOf(name);
  const isSignal = type === ANY && name === stringThing(project, '$signal');
  return isSignal ? named(globalThing(project, 'AbortSignal')) : type;
}

export function readItem(node: Node, scope: Scope, catalogue: Catalogue): Written {
  const call = unwrapped(node);
  const helper =
    call.type === 'CallExpression' ? ownExportOf(thingAt({ node: call.callee, scope })) : '';
  if (helper === 'unitOfWork' && isPlainCall(node)) {
    return {
      node,
      wrapper: helper,
      inner: node,
      name: undefined,
      type: simple('function', helper),
      isRegistered: false,
      members: node.arguments.map((each) => readItem(each, scope, catalogue)),
    };
  }
  const argument =
    /^(value|optional|lazy|tagged)$/.test(helper) &&
    call.type === 'CallExpression' &&
    call.arguments[0];
  const [wrapper, inner] = argument ? [helper as Wrapper, argument] : [undefined, node];
  const name = wrapper === 'value' ? undefined : thingAt({ node: inner, scope });
  const type =
    wrapper === 'value'
      ? typeOfValue({ node: inner, scope })
      : name && typeOfName(name, scope, catalogue);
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

/**
 * The wrapper that an item needs for a parameter. It keeps its own, unless the parameter has
 * changed, for example from `Db` to `() => Db`.
 */
export function wrapperFor(item: Written, parameter: Parameter): Wrapper {
  const { wrapper, type } = item;
  const wanted = unfolded(parameter.type);
  if (wrapper === 'value' || wrapper === 'tagged' || wrapper === 'unitOfWork' || parameter.unit)
    return wrapper;
  if (wanted.kind === 'any' || type.kind === 'any') return wrapper;
  const [result] = wanted.kind === 'getter' ? wanted.args : [];
  if (result)
    return result.kind !== 'any' && isDeclaredAs(type, result) && cannotFit(type, wanted)
      ? 'lazy'
      : wrapper;
  if (!isDeclaredAs(type, parameter.type)) return wrapper;
  if (wrapper === 'lazy') return cannotFit(passedBy(item, wrapper), wanted) ? undefined : wrapper;
  return item.isRegistered && !parameter.mayLack ? undefined : wrapper;
}

function refusesUndefined(parameter: Parameter): boolean {
  const { mayLack, type, scope } = parameter;
  const { file } = scope;
  const options = file.project.settings.compilerOptionsFor(file.path);
  const isStrict = !options || (options.strictNullChecks ?? options.strict);
  const { kind, thing } = unfolded(type);
  const isDefinite = thing
    ? /class|interface/.test(thing.kind) || takesUnit(parameter)
    : kind !== 'any' && kind !== 'other';
  return !!isStrict && isDefinite && !mayLack && !unfoldings(type).some((each) => each.mayLack);
}

/**
 * The type that the item's service must have: `Db` for a parameter `Db` or `() => Db`, and also for
 * `Db[]` if the item is `tagged`.
 */
function wantedOf({ wrapper }: Written, parameter: Parameter): Type {
  const { kind, args } = unfolded(parameter.type);
  const isWrapped = wrapper === 'tagged' ? kind === 'array' : kind === 'getter' && !parameter.unit;
  return isWrapped ? (args[0] ?? ANY) : parameter.type;
}

/** Whether an item's service is declared to be of the type that a parameter wants. */
export function isMeantFor(item: Written, parameter: Parameter): boolean {
  const wanted = wantedOf(item, parameter);
  return unfolded(wanted).kind !== 'any' && isDeclaredAs(item.type, wanted);
}

/**
 * Whether there is evidence that an item fits, from its declared type or its members. `mayFit` only
 * checks that there is no evidence against it.
 */
export const isSeenToFit = (item: Written, parameter: Parameter): boolean =>
  isMeantFor(item, parameter) || looksLike(item.type, wantedOf(item, parameter));

/** Whether the item `isSeenToFit`, or the parameter accepts anything. */
export const isSafeFor = (item: Written, parameter: Parameter): boolean =>
  isSeenToFit(item, parameter) || needsNothing(wantedOf(item, parameter));

/**
 * Whether a `unitOfWork(…)` item fits. Extra names are fine: the compiler accepts them, and they
 * may be listed for their hooks.
 */
function unitFits(unit: Written, parameter: Parameter): boolean {
  const names = namesIn(unit);
  const elements = elementsOf(parameter);
  if (elements) return elements.every((each, at) => !!names[at] && mayStay(names[at], each));
  // A getter is called without arguments, but a unit of work needs a callback.
  if (unfolded(parameter.type).kind === 'getter') return false;
  return (
    !cannotFit(unit.type, parameter.type) && !names.some((name) => isMeantFor(name, parameter))
  );
}

/**
 * Whether an item clearly cannot be a unit of work: it is `lazy`, a class instance, or one of the
 * unit's own services.
 */
const isNoUnit = (item: Written, parameter: Parameter): boolean =>
  item.wrapper === 'lazy' ||
  unfolded(item.type).thing?.kind === 'class' ||
  !!elementsOf(parameter)?.some((each) => isMeantFor(item, each));

export function mayFit(item: Written, parameter: Parameter): boolean {
  if (item.members) return unitFits(item, parameter);
  if (takesUnit(parameter) && isNoUnit(item, parameter)) return false;
  if (item.wrapper === 'value' && identifierIn(item.inner) === 'undefined')
    return !refusesUndefined(parameter);
  return !cannotFit(passedBy(item, wrapperFor(item, parameter)), parameter.type);
}

/** Whether an item can stay unchanged for a parameter, because nothing proves it wrong. */
export const mayStay = (item: Written, parameter: Parameter): boolean =>
  wrapperFor(item, parameter) === item.wrapper && mayFit(item, parameter);

/** Whether a `unitOfWork(…)` item has fewer arguments than the parameter's type lists. */
export const lacksNames = ({ members }: Written, parameter: Parameter): boolean =>
  !!members && members.length < (elementsOf(parameter)?.length ?? 0);

/** The services that an item names, each as a plain item: `A` and `B` for `unitOfWork(A, B)`. */
export function namesIn(item: Written): Written[] {
  const { members, wrapper, inner } = item;
  if (members) return members;
  return wrapper === 'value' || wrapper === 'tagged'
    ? []
    : [{ ...item, node: inner, wrapper: undefined }];
}

/**
 * Whether an item fits a parameter, or would if a `unitOfWork(…)` were changed, added or removed.
 */
export function mayAdapt(item: Written, parameter: Parameter): boolean {
  if (mayFit(item, parameter)) return true;
  const elements = elementsOf(parameter);
  if (!elements && !item.members) return false;
  const suits = (name: Written, wanted: Parameter): boolean =>
    elements && item.members ? mayFit(name, wanted) : isMeantFor(name, wanted);
  return namesIn(item).some((name) => (elements ?? [parameter]).some((each) => suits(name, each)));
}
