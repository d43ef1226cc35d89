/** The list item `unitOfWork()`, and the choice of the scope that each call runs in. */

import { badArgument, checkName, checkOptions, misuse } from '../errors.js';
import type { Name } from '../names.js';
import { checkPairs, NO_PAIRS, type Pairs } from '../pairs.js';
import type { Place } from '../protocol.js';
import { listItem } from '../registration/lists.js';
import type { AnyResolver } from '../resolver/types/common.js';
import type { Key } from '../resolver/types/names.js';
import type { UnitItem } from '../resolver/types/unit.js';
import { type Callable, isFunction, peek } from '../values.js';
import { type Context, placeOf, scopeBehind, storage } from './open-scope.js';
import { isHook, isUnit, UnitScope } from './unit-scope.js';

/**
 * Returns `resolver`, unless it is a scope that no longer accepts units of work. In that case,
 * returns its nearest ancestor that does.
 */
function nearestOpen(resolver: AnyResolver, context: Context | undefined): AnyResolver {
  const scope = scopeBehind(resolver);
  return !scope || scope.takesUnitsFrom(context) ? resolver : nearestOpen(scope.parent, context);
}

function isAtOrBelow(resolver: AnyResolver, ancestor: AnyResolver): boolean {
  const wanted = placeOf(ancestor);
  let place: Place | undefined = placeOf(resolver);
  while (place && place !== wanted) place = place.parent;
  return !!place;
}

/** The innermost context whose scope is at or below `home`. Another application's scope does not count. */
function contextBelow(home: AnyResolver): Context | undefined {
  let context = storage.getStore();
  while (context && !isAtOrBelow(nearestOpen(context.scope.resolver, context), home))
    context = context.scope.outer;
  return context;
}

function checkWork(work: unknown): asserts work is Callable {
  if (!isFunction(work))
    throw badArgument('unitOfWork', 'a function to run, as in run((orders) => …)', work);
  const kind = peek(work, Symbol.toStringTag);
  if (kind === 'GeneratorFunction' || kind === 'AsyncGeneratorFunction') {
    const reason =
      'cannot run a generator, whose body would start after the commit. Read the stream inside an async function.';
    throw misuse('unitOfWork', undefined, reason);
  }
}

function valuesIn(options: unknown): Pairs {
  if (options === undefined) return NO_PAIRS;
  checkOptions('unitOfWork', options, ['values']);
  const { values = NO_PAIRS } = options as { values?: Pairs };
  checkPairs('unitOfWork', values);
  return values;
}

function run(
  holder: AnyResolver,
  names: readonly Name[],
  work: unknown,
  options: unknown,
): Promise<unknown> {
  checkWork(work);
  const values = valuesIn(options);
  const home = nearestOpen(holder, storage.getStore());
  const context = contextBelow(home);
  if (context && isUnit(context.scope)) context.scope.throwIfFailed(context);
  const parent = context ? nearestOpen(context.scope.resolver, context) : home;

  const outer = scopeBehind(parent);
  if (!isUnit(outer)) {
    // A unit that a hook starts is awaited by the hook's scope, which may still hold a transaction.
    // So that scope counts as the one around the unit.
    const around = context && isHook(context) ? context.scope.resolver : parent;
    return new UnitScope(parent, values, placeOf(around)).perform(names, work);
  }
  if (values.length) {
    const reason =
      'cannot take values inside another unit of work, whose scope it joins. Give them to the outer call.';
    throw misuse('unitOfWork', undefined, reason);
  }
  return outer.join(names, work);
}

/**
 * An item for a dependency list, which injects a function `run(work)`. Each call of `run` creates a
 * scope and calls `work` with the named services, resolved from that scope. The scope is committed
 * if `work` succeeds, and is disposed before the promise of `run` settles.
 */
// This has to be an arrow function. If a list has `unitOfWork` without the call, a `function` would
// be mistaken for a class, and so for a service name.
export const unitOfWork = <const Names extends readonly Key[]>(...keys: Names): UnitItem<Names> => {
  const names = keys.map((key) => checkName('unitOfWork', key));
  const bindTo =
    (holder: unknown) =>
    (work: unknown, options?: unknown): Promise<unknown> => {
      // Not an async function, which would cost each unit three more microtasks.
      try {
        return run(holder as AnyResolver, names, work, options);
      } catch (error) {
        return Promise.reject(error);
      }
    };
  return listItem({ kind: 'bound', names, bindTo }) as never;
};
