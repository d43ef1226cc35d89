import type { Fault } from '../errors.js';
import type { Slot } from '../registration/records.js';
import type { Signature } from '../signature/signature.js';
import { renamingHint, unknownMember } from './faults.js';

/** A function's parameter names. A destructured parameter contributes the names of its keys. */
const parameterNames = ({ parameters }: Signature): unknown[] =>
  parameters.flatMap((parameter) => parameter.keys ?? parameter).map(({ name }) => name);

/**
 * Returns the argument position that each `param()` fills. `param('db')` and `param(1)` fill the
 * position that they name, and a bare `param()` fills the lowest position that is still free. A key
 * of a destructured parameter gives that parameter's position.
 */
export function positionsOf(slots: Slot[], signature: () => Signature): number[] | Fault {
  const positions: number[] = [];
  for (const { key } of slots) {
    let position = typeof key === 'number' ? key : -1;
    if (typeof key === 'string') {
      const { parameters } = signature();
      position = parameters.findIndex(({ name }) => name === key);
      if (position < 0) {
        position = parameters.findIndex(({ keys }) => keys?.some(({ name }) => name === key));
      }
      if (position < 0) {
        const names = parameterNames(signature());
        const fault = unknownMember('parameter', key, names);
        fault.reason += renamingHint(names, (name) => name === key);
        return fault;
      }
    }
    positions.push(position);
  }
  const named = new Set(positions);
  let free = 0;
  return positions.map((position) => {
    while (position < 0 && named.has(free)) free++;
    return position < 0 ? free++ : position;
  });
}

/** Whether a slot at this position fills one key of a destructured parameter, not all of it. */
export const fillsKey = ({ key }: Slot, position: number, signature: () => Signature): boolean =>
  typeof key === 'string' && signature().parameters[position]?.name !== key;
