/** The path in an error: the services from the first `resolve` down to the one that failed. */

import { cannotResolve, type Fault } from '../../errors.js';
import type { Name } from '../../names.js';
import type { Asker } from './build.js';

/** An asker and all its parents, the outermost first. */
export function askersTo(asker: Asker | undefined): Asker[] {
  const askers: Asker[] = [];
  for (let at = asker; at; at = at.parent) askers.push(at);
  return askers.reverse();
}

/** The error for a fault that `asker` has met. `further` continues the path below `asker`. */
export function faultAt(asker: Asker | undefined, fault: Fault, ...further: Name[]): Error {
  const names = askersTo(asker).flatMap(({ registration }) => registration?.name ?? []);
  return cannotResolve(fault, [...names, ...further]);
}
