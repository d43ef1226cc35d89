/** How a function uses the arguments beyond its named parameters. */

import { type Callable, type Next, readHead, skipGroup } from '../core.js';

export interface Forwarding {
  /** The function has a rest parameter, or reads `arguments`. */
  takesAll: boolean;
  /** The position at which the constructor spreads its rest parameter in its `super(...)` call. */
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
  // The constructor's opening brace has been read already. Stop at its closing brace, because the
  // rest of the class follows.
  for (let depth = 1, token = next(); token && depth > 0 && !takesAll; token = next()) {
    if (token === 'function') {
      while (token && token !== '{') token = next();
      skipGroup(token, next);
    } else if (token === '{' || token === '}') depth += token === '{' ? 1 : -1;
    takesAll = token === 'arguments';
  }
  return { takesAll, toSuperAt: undefined };
}
