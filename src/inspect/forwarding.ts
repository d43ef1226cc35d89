/** What a function does with the arguments that it has no names for. */

import { type Callable, type Next, readHead, skipGroup } from '../core.js';

export interface Forwarding {
  /** It has a rest parameter, or reads `arguments`. */
  takesAll: boolean;
  /** The position in its call of `super` at which it spreads its rest parameter. */
  toSuperAt: number | undefined;
}

function positionInSuper(next: Next, rest: string): number | undefined {
  let token = next();
  while (token && !(token === 'super' && next() === '(')) token = next();
  let position = 0;
  for (token = next(); token && token !== ')'; token = next()) {
    if (token === ',') position++;
    if (token === '...') {
      token = next();
      if (token === rest) return position;
    }
    skipGroup(token, next);
  }
  return undefined;
}

export function forwardingOf(fn: Callable): Forwarding {
  const { bindings, isClass, next } = readHead(Function.prototype.toString.call(fn));
  if (!bindings) return { takesAll: false, toSuperAt: undefined };
  const { rest } = bindings;
  if (rest) return { takesAll: true, toSuperAt: isClass ? positionInSuper(next, rest) : undefined };
  let takesAll = false;
  // A constructor's opening brace has been read already, and its class goes on after the closing one.
  for (let depth = 1, token = next(); token && depth > 0 && !takesAll; token = next()) {
    if (token === 'function') {
      while (token && token !== '{') token = next();
      skipGroup(token, next);
    } else if (token === '{' || token === '}') depth += token === '{' ? 1 : -1;
    takesAll = token === 'arguments';
  }
  return { takesAll, toSuperAt: undefined };
}
