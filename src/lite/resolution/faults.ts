/** The faults that lite words differently from `planning/faults.ts`. The codes are the full resolver's. */

import type { Fault } from '../../errors.js';
import { type Name, quote } from '../../names.js';
import { endingOf } from '../../planning/faults.js';
import { type Container, find } from '../container.js';

export const CYCLE: Fault = { code: 'ERR_CYCLE', reason: 'this is a cycle. Break it with lazy().' };

export const NO_LIST: Fault = {
  code: 'ERR_INVALID_ARGUMENT',
  reason: 'it needs a list, since fluent-di/lite reads neither parameters nor $inject.',
};

export const EMPTY_SLOT: Fault = {
  code: 'ERR_CHAIN_ORDER',
  reason: 'param() and prop() must be followed by val() or ref().',
};

export const noMethod = (hook: Name): Fault => ({
  code: 'ERR_UNKNOWN_MEMBER',
  reason: `it has no method ${quote(hook)}. Check the name.`,
});

export function notRegistered(container: Container, name: Name): Fault {
  let disposed: Container | undefined = container;
  while (disposed && !disposed.disposed) disposed = disposed.parent;
  let advice = 'Register it first.';
  if (find(container, name))
    advice =
      'It is declared with fromScope(): register it in the child that asks, or pass it in values.';
  else if (disposed) advice = `The resolver was disposed, because ${endingOf(disposed)}`;
  return { code: 'ERR_NOT_REGISTERED', reason: `${quote(name)} is not registered. ${advice}` };
}
